using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using CsCheck;
using Hato.Configuration;
using Hato.Scheme;
using Hato.Scheme.Libraries;

namespace Hato.Scripting.Tests;

/// <summary>What holds for the (hato ...) libraries as a whole. Each one's own tests run the binary.</summary>
public class MailLibraryTests : FilterTest
{
    private static readonly string[] Names =
    [
        "archive", "base64", "config", "daemon", "date", "db", "dns", "domain-keys", "filter", "html-parser", "i3db",
        "imap", "lru-cache", "mime", "nntp", "pop", "prob", "quoted-printable", "rfc3028", "smtp", "spf", "uri",
        "user-env",
    ];

    private static readonly string ImportAll = $"(import {string.Concat(Names.Select(name => $"(hato {name})"))})";

    public static TheoryData<string> Libraries => [.. Names];

    [Theory]
    [MemberData(nameof(Libraries))]
    public void The_reference_lists_what_a_library_exports(string name)
    {
        var sections = File.ReadAllText($"{Shell.Repository}/docs/mail-libraries.md").Split("\n## ");
        var own = sections.Single(section => section.StartsWith($"(hato {name})\n"));
        var connections = sections.Single(section => section.StartsWith("Connections\n"));
        var exports = ExportsOf($"hato/{name}").Except(name == "filter" ? ExportsOf("hato/internal/mail/language") : [])
            .ToLookup(export => export.EndsWith(':'));

        var firstCells = string.Concat(Regex.Matches(own, @"(?m)^\| `\(.*?` \|"));
        Assert.Equal(exports[false].Order(), Regex.Matches(firstCells, @"`\(([^ )]+)").Select(Captured).Order());
        Assert.All(exports[true], keyword =>
            Assert.Contains($"`{keyword}`", own + connections, StringComparison.OrdinalIgnoreCase));
        Assert.Empty(Regex.Matches(own, @"`([^` ]+:)`").Select(Captured).Except(exports[true]));

        static string Captured(Match match) => match.Groups[1].Value;
    }

    [Fact]
    public void Every_export_is_defined_and_no_two_libraries_disagree_on_a_name()
    {
        var bindings = Names.SelectMany(name => MailLibraries.Catalog.Find(new LibraryName($"hato/{name}")).Exports)
            .ToLookup(export => export.Key.Text, export => DeferredBinding.Force(export.Value));

        Assert.All(bindings, sameName => Assert.Single(sameName.Distinct()));
    }

    [Fact]
    public void A_filter_can_import_them_all_and_use_what_needs_no_capability() => Assert.Equal(
        ["aGVsbG8= body host 1"],
        Sort(
            ImportAll + """
            (define cache (make-lru-cache size-limit: 1))
            (define draft (open-output-string))
            (smtp-write-message draft From: "a@example.org" Subject: (base64-encode-string (Subject)))
            (db-set! (open-db "own") "key" 1)
            (list (with-mail (get-output-string draft) Subject)
                  (string-trim-both (last (mime-message->sxml (current-mail))))
                  (uri-host (lru-ref! cache "imap://host" string->uri))
                  (number->string (db-ref (open-db "own") "key")))
            """,
            Plain));

    [Fact]
    public void A_filter_can_use_nothing_else()
    {
        Assert.Equal(["inbox"], Sort("(import (hato archive)) (mail-archive->list \"/\") \"read\"", Plain));
        Assert.Contains("this needs the FileRead capability", Log);
    }

    [Theory]
    [InlineData(Capabilities.FileRead, """(mail-archive->list "x")""")]
    [InlineData(Capabilities.FileRead, """(mail-archive-format "x")""")]
    [InlineData(Capabilities.FileWrite, """(mail-archive-add "x" "")""")]
    [InlineData(Capabilities.FileWrite, """(mail-archive-remove "x" '())""")]
    [InlineData(Capabilities.FileWrite, """(create-maildir "x")""")]
    [InlineData(Capabilities.Environment, "(generate-maildir-name)")]
    [InlineData(Capabilities.FileRead, """(conf-load "x")""")]
    [InlineData(Capabilities.FileRead, """(conf-load-cascaded '(".") "x")""")]
    [InlineData(Capabilities.FileRead, """(conf-load-table "x")""")]
    [InlineData(Capabilities.Process, "(daemonize foreground?: #t)")]
    [InlineData(Capabilities.FileWrite, """(daemonize foreground?: #t pid-file: "x")""")]
    [InlineData(Capabilities.Network, "(daemonize foreground?: #t tcp-port: 0 tcp-handler: list)")]
    [InlineData(Capabilities.Process, """(daemon-kill "x")""")]
    [InlineData(Capabilities.Process, "(running-process-id? 1)")]
    [InlineData(Capabilities.FileRead, """(open-db "x")""")]
    [InlineData(Capabilities.FileWrite, """(db-set! (open-db "x") "a" 1)""")]
    [InlineData(Capabilities.FileRead, """(dkim-sign "" "x")""")]
    [InlineData(Capabilities.FileRead, """(domain-key-sign "" "x")""")]
    [InlineData(Capabilities.FileRead, """(domain-key-signature "" "x")""")]
    [InlineData(Capabilities.Network, """(domain-key-verify "")""")]
    [InlineData(Capabilities.Network, """(with-mail "" spf-result)""")]
    [InlineData(Capabilities.Network, """(run-filter dkim-result "")""")]
    [InlineData(Capabilities.FileRead, """(white-list? "a")""")]
    [InlineData(Capabilities.FileWrite, """(white-list "a")""")]
    [InlineData(Capabilities.FileRead, """(folder-exists? "x")""")]
    [InlineData(Capabilities.FileRead, """(mail-stats (make-mail ""))""")]
    [InlineData(Capabilities.FileWrite, """(with-mail "" train-spam)""")]
    [InlineData(Capabilities.Network, """(load-filter "x")""")]
    [InlineData(Capabilities.FileRead, """(i3db-open "x" 1 1)""")]
    [InlineData(Capabilities.FileWrite, """(i3db-open "x" 1 1 #t)""")]
    [InlineData(Capabilities.FileRead, """(feature-fold "x" db-file: "x")""")]
    [InlineData(Capabilities.FileWrite, """(feature-fold "x" db-file: "x" spam?: #t)""")]
    [InlineData(Capabilities.Environment, "(i3db-file-name 1 1)")]
    [InlineData(Capabilities.FileRead, """(imap-open "localhost" ca-file: "x")""")]
    [InlineData(Capabilities.Process, """(imap-open "localhost" token-command: "true")""")]
    [InlineData(Capabilities.FileRead, """(smtp-write-message (open-output-string) From: "a@b" File: "x")""")]
    [InlineData(Capabilities.Environment, "(smtp-write-message (open-output-string))")]
    [InlineData(Capabilities.Process, """(make-user-environment "nobody")""")]
    [InlineData(Capabilities.FileWrite, """(touch-file "x" 0 0)""")]
    public void What_touches_the_outside_checks_its_capability(Capabilities needed, string code)
    {
        using var engine = Script(new SchemeOptions { Capabilities = Capabilities.All & ~needed });
        code = code.Replace("\"x\"", $"\"{Home["x"]}\"");

        var denial = Assert.Throws<CapabilityDeniedException>(() => engine.Eval(code));

        Assert.Equal(needed, denial.Missing);
        Assert.Empty(Directory.GetFileSystemEntries(Home.Root));
    }

    [Fact]
    public void Every_primitive_of_a_protocol_needs_the_network()
    {
        string[] protocols = ["dns", "imap", "nntp", "pop", "smtp"];

        var exempt = protocols.SelectMany(name => PrimitiveTable.CreateGroup($"mail/{name}"))
            .Where(primitive => !primitive.Needs.HasFlag(Capabilities.Network))
            .Select(primitive => primitive.Name);

        Assert.Equal(
            [
                "dns-server-parameter", "mime-encode-header", "smtp-generate-msgid", "smtp-message", "smtp-status",
                "smtp-write-message",
            ],
            exempt.Order());
    }

    [Theory]
    [InlineData("""(imap-connect "127.0.0.1" "me" "secret" port: PORT)""")]
    [InlineData("""(pop3-connect "127.0.0.1" "me" "secret" port: PORT)""")]
    [InlineData("""(nntp-connect "127.0.0.1" port: PORT)""")]
    [InlineData("""(send-mail Host: "127.0.0.1" Port: PORT From: "a@example.org" To: "b@example.org")""")]
    public void A_wait_for_a_silent_server_ends_at_the_time_limit_or_on_cancelling(string code)
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        code = $"(guard (any (#t #f)) {code.Replace("PORT", $"{((IPEndPoint)silent.LocalEndpoint).Port}")})";
        var options = new SchemeOptions { Capabilities = Capabilities.Network };
        using var limited = Script(options with { TimeLimit = TimeSpan.FromSeconds(0.5) });
        using var unlimited = Script(options);
        using var cancel = new CancellationTokenSource(TimeSpan.FromSeconds(0.3));

        Assert.ThrowsAny<OperationCanceledException>(() => unlimited.Eval(code, cancel.Token));
        Assert.Throws<TimeLimitException>(() => limited.Eval(code));
    }

    [Fact]
    public void Mail_that_a_script_keeps_counts_against_its_memory()
    {
        using var engine = Script(new SchemeOptions { MemoryLimit = 8 << 20 });

        Assert.Throws<MemoryLimitException>(() => engine.Eval(
            "(let ((text (make-string 100000 #\\a))) (map make-mail (make-list 500 text)))"));
    }

    [Fact]
    public void A_wrong_argument_is_never_more_than_a_Scheme_error()
    {
        using var engine = Script(new SchemeOptions { StepLimit = 100_000, MemoryLimit = 64 << 20 });
        var arguments = engine.Load($"{Shell.Repository}/tests/Hato.Scripting.Tests/odd-arguments.scm");
        var calls = Property.AnyOf(arguments.AsList).Array[0, 5].Examples(400).ToList();
        var procedures = Names.SelectMany(name => ExportsOf($"hato/{name}"))
            .Except(ExportsOf("hato/internal/mail/language"))
            .Select(engine.Lookup)
            .Where(value => value.Kind == ValueKind.Procedure);

        Assert.All(procedures, procedure => calls.ForEach(call => Assert.True(
            Record.Exception(() => engine.Apply(procedure, call)) is null or SchemeException,
            $"{procedure} {string.Join(' ', call)}")));
    }

    private static IEnumerable<string> ExportsOf(string path) =>
        MailLibraries.Catalog.Find(new LibraryName(path)).Exports.Keys.Select(symbol => symbol.Text);

    private SchemeEngine Script(SchemeOptions options)
    {
        // Beforehand, so that no time limit is spent on loading them.
        Array.ForEach(Names, name => MailLibraries.Catalog.Find(new LibraryName($"hato/{name}")));
        var engine = new SchemeEngine(
            options with { Capabilities = options.Capabilities | Capabilities.Import }, MailLibraries.Catalog);
        ScriptHost.Attach(engine.Machine, () => new MailSettings { Home = Home.Root }, backgrounding: null);
        engine.Eval(ImportAll);
        return engine;
    }
}
