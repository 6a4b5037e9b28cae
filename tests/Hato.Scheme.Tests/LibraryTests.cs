using System.Text;
using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Libraries;

namespace Hato.Scheme.Tests;

/// <summary>The built-in libraries beyond R7RS-small. What they do is checked by the files in libraries/.</summary>
public class LibraryTests
{
    private static readonly string Suite = $"{Shell.Repository}/tests/Hato.Scheme.Tests/libraries";

    private static readonly LibraryName[] All =
    [
        .. StandardLibraries.Catalog.Names
            .OrderBy(name => name.Path.Split('/')[0]).ThenBy(name => name.Path.Split('/')[1].Count(char.IsDigit))
            .ThenBy(name => name.Path, StringComparer.Ordinal),
    ];

    public static TheoryData<string> Files => [.. Directory.GetFiles(Suite, "*.scm").Select(Path.GetFileName).Order()];

    [Theory]
    [MemberData(nameof(Files))]
    public void Every_check_holds(string file) =>
        // The small limit shows that streams let go of what has been passed.
        Checks.Run($"{Suite}/{file}", memoryLimit: file == "srfi-41.scm" ? 4 << 20 : 100 << 20);

    [Theory]
    [InlineData("1")]
    [InlineData("13")]
    [InlineData("14")]
    [InlineData("19")]
    [InlineData("35")]
    [InlineData("41")]
    [InlineData("64")]
    [InlineData("69")]
    [InlineData("small")]
    public void Guile_agrees_where_it_has_the_SRFI(string srfi)
    {
        Shell.Need("guile", "guile-3.0");

        Checks.AssertAllHeld(
            Shell.Run("guile", "--no-auto-compile", "--r7rs", "-L", Checks.Directory, $"{Suite}/srfi-{srfi}.scm")
                .Succeeded());
    }

    [Fact]
    public void Every_definition_and_export_has_a_value() => Assert.All(All, name =>
    {
        var library = StandardLibraries.Catalog.FindBuiltIn(name);
        var top = library.Top.Value;

        Assert.All(top.Own.Keys, own => Assert.False(top.Resolve(own, out _) is Global { Value.IsUndefined: true }));
        Assert.All(library.Library.Exports.Values.Select(DeferredBinding.Force).OfType<Global>(), variable =>
            Assert.False(variable.Value.IsUndefined || variable.Value.Object is UserParameter, variable.Name.Text));
    });

    [Fact]
    public void A_definition_is_made_when_it_is_first_used_by_whichever_thread_comes_first()
    {
        var catalog = new LibraryCatalog(
            typeof(StandardLibraries).Assembly,
            new LibraryName("hato/internal/core"),
            CoreLibrary.Library,
            derive: name => StandardLibraries.Catalog.FindBuiltIn(name) is { Top: null } made ? made.Library : null);
        var top = catalog.FindBuiltIn(new LibraryName("srfi/1")).Top.Value;
        bool IsMade(Global variable) => !variable.Value.IsUndefined;

        Assert.NotNull(top.ValueOf("fold"));
        Assert.InRange(top.Variables.Count(IsMade), 1, 20);
        Parallel.For(0, 4, _ => Assert.All(
            top.Own.Keys, own => Assert.True(top.Resolve(own, out var _) is not Global variable || IsMade(variable))));
    }

    [Fact]
    public void A_definition_is_not_hidden_by_an_import_of_the_same_name() => Assert.Empty(
        from name in All
        let top = StandardLibraries.Catalog.FindBuiltIn(name).Top.Value
        from own in top.Own.Keys
        where top.IsImported(own) && StandardLibraries.Catalog.Find(name).Exports.ContainsKey(own.Spelling)
        select $"{name} {own}");

    [Fact]
    public void Each_SRFI_is_a_feature() => Assert.All(
        All.Where(name => name.Path.StartsWith("srfi/")),
        name => Assert.Contains($"srfi-{name.Path.Split('/')[1]}", Expansion.Forms.Features.All));

    [Fact]
    public void The_index_lists_every_export()
    {
        var index = new StringBuilder();
        foreach (var name in All.Where(name => IsBeyondSmall(name) && !IsLikeAnother(name)))
        {
            var synonyms = StandardLibraries.Synonyms.Where(each => each.Value == name.Path);
            var exports = StandardLibraries.Catalog.Find(name).Exports.Keys.Select(each => each.Text);
            index.Append($"\n## {name}{string.Concat(synonyms.Select(each => $", {new LibraryName(each.Key)}"))}\n\n")
                .Append(Wrap(exports.Order(StringComparer.Ordinal)));
        }

        var path = $"{Shell.Repository}/docs/library-index.md";
        var expected = File.ReadAllText(path).Split("\n## ")[0] + index;
        if (Environment.GetEnvironmentVariable("HATO_REWRITE_INDEX") is not null)
            File.WriteAllText(path, expected);

        Assert.Equal(expected, File.ReadAllText(path));
    }

    [Fact]
    public void Engines_share_no_state_through_a_library()
    {
        const string Imports = "(import (chibi test) (srfi 64) (srfi 128))";
        var (first, second) = (Importing(), Importing());

        first.Eval(
            $"{Imports} (current-test-epsilon 1) (test-runner-current (test-runner-null))"
            + "(comparator-register-default! (make-comparator procedure? (lambda (a b) #t) #f #f))");

        const string Probe = "(list (current-test-epsilon) (test-runner? (test-runner-current)) "
            + "(=? (make-default-comparator) car cdr))";
        Assert.Equal("(1 #t #t)", $"{first.Eval(Probe)}");
        Assert.Equal("(0.00001 #f #f)", $"{second.Eval(Imports + Probe)}");
    }

    [Theory]
    [InlineData("filesystem", "(file-size \"/\")", Capabilities.FileRead)]
    [InlineData("filesystem", "(directory-files \"/\")", Capabilities.FileRead)]
    [InlineData("filesystem", "(open \"/dev/null\" open/read)", Capabilities.FileRead)]
    [InlineData("filesystem", "(open \"/dev/null\" open/read-write)", Capabilities.FileRead)]
    [InlineData("filesystem", "(open \"/dev/null\" open/write)", Capabilities.FileWrite)]
    [InlineData("filesystem", "(open \"/dev/null\" open/truncate)", Capabilities.FileWrite)]
    [InlineData("filesystem", "(change-directory \".\")", Capabilities.FileWrite)]
    [InlineData("filesystem", "(open-output-file-descriptor 1)", Capabilities.Process)]
    [InlineData("filesystem", "(close-file-descriptor 999)", Capabilities.Process)]
    [InlineData("filesystem", "(open-output-file-descriptor (current-output-port))", Capabilities.Process)]
    [InlineData("io", "(file->string \"/dev/null\")", Capabilities.FileRead)]
    [InlineData("process", "(system \"true\")", Capabilities.Process)]
    [InlineData("process", "(sleep 0)", Capabilities.Process)]
    [InlineData("process", "(current-process-id)", Capabilities.Environment)]
    [InlineData("shell", "(shell (true))", Capabilities.Process)]
    [InlineData("system", "(user-information 0)", Capabilities.Environment)]
    [InlineData("system", "(set-root-directory! \"/\")", Capabilities.Process)]
    [InlineData("net", "(get-address-info \"127.0.0.1\" 0)", Capabilities.Network)]
    [InlineData("net", "(socket 2 1 0)", Capabilities.Network)]
    [InlineData("net http", "(http-get \"http://127.0.0.1:0/\")", Capabilities.Network)]
    [InlineData("net server", "(run-net-server (lambda () (exit)) list)", Capabilities.Process)]
    [InlineData("net http-server", "(run-http-server 0 list)", Capabilities.Network)]
    public void Each_way_out_needs_its_own_capability(string library, string code, Capabilities needed)
    {
        var engine = new SchemeEngine(new() { Capabilities = Capabilities.All & ~needed });

        Assert.Equal(
            needed,
            Assert.Throws<CapabilityDeniedException>(() => engine.Eval($"(import (chibi {library})) {code}")).Missing);
    }

    [Theory]
    [InlineData("(chibi process)", "(sleep 1000)")]
    [InlineData("(chibi filesystem)", "(define p (open-pipe)) (read-char (open-input-file-descriptor (car p)))")]
    [InlineData("(chibi net)", "(accept (make-listener-socket (get-address-info \"127.0.0.1\" 0)))")]
    [InlineData("(srfi 115)", "(regexp-search '(: (look-ahead (* any) \"b\")) (make-string 1000000 #\\a))")]
    [InlineData("(srfi 13)", "(let ((a (make-string 1000000 #\\a))) (string-contains (string-append a a a) "
        + "(string-append a \"ba\")))")]
    [InlineData("(srfi 18)", "(thread-sleep! 1000)")]
    [InlineData("(srfi 18)", "(thread-join! (thread-start! (make-thread (lambda () (do () (#f) (thread-yield!))))))")]
    [InlineData("(chibi)", "(define-syntax m (er-macro-transformer (lambda (f r c) (do () (#f))))) (m)")]
    [InlineData("(chibi io)", "(read-char (make-generated-input-port (lambda () \"\")))")]
    public void The_time_limit_ends_a_wait_or_a_long_search(string library, string code)
    {
        using var engine = new SchemeEngine(
            new() { Capabilities = Capabilities.All, TimeLimit = TimeSpan.FromMilliseconds(300) });

        Assert.Throws<TimeLimitException>(() => engine.Eval($"(import {library}) {code}"));
    }

    [Theory]
    [InlineData("(srfi 69)", "(do ((t (make-hash-table)) (i 0 (+ i 1))) (#f) (hash-table-set! t i i))")]
    [InlineData("(srfi 18)", "(do () (#f) (thread-start! (make-thread (lambda () (thread-sleep! 1000)))))")]
    [InlineData("(chibi test)", "(do () (#f) (current-test-filters (cons 1 (current-test-filters))))")]
    [InlineData("(srfi 115)", "(do ((all '() (cons (regexp '(= 9000 \"a\")) all))) (#f))")]
    [InlineData("(chibi io)", "(do ((p #f (let ((q p) (v (make-vector 999))) "
        + "(make-custom-output-port (lambda all (list q v)))))) (#f))")]
    public void The_memory_limit_sees_inside(string library, string code) => Assert.Throws<MemoryLimitException>(() =>
        new SchemeEngine(new() { Capabilities = Capabilities.Import, MemoryLimit = 4 << 20 })
            .Eval($"(import {library}) {code}"));

    [Fact]
    public void Odd_arguments_give_Scheme_errors_and_nothing_worse()
    {
        var engine = new SchemeEngine(
            new() { Capabilities = Capabilities.Import, StepLimit = 20_000, MemoryLimit = 50 << 20 });
        var makers = engine.Load($"{Suite}/odd/arguments.scm").AsList;
        var (random, trials) = (new Random(1), 12 * int.Parse(Environment.GetEnvironmentVariable("HATO_FUZZ") ?? "1"));
        var procedures = All.Where(IsBeyondSmall)
            .SelectMany(name => StandardLibraries.Catalog.Find(name).Exports.Values.Select(DeferredBinding.Force))
            .OfType<Global>().Where(variable => variable.Value.Object is Procedure and not Parameter).Distinct();

        Assert.All(procedures, procedure =>
        {
            for (var trial = 0; trial < trials; trial++)
            {
                var arguments = Array.ConvertAll(random.GetItems(makers, 1 + (trial % 4)), make => engine.Apply(make));
                var failure = Xunit.Record.Exception(() => engine.Apply(procedure.Value, arguments));

                Assert.True(failure is null or SchemeException, $"{procedure.Name} {Value.List(arguments)}: {failure}");
            }
        });
    }

    [Fact]
    public void Threads_go_on_in_later_calls_but_not_one_that_broke_a_limit()
    {
        var engine = new SchemeEngine(new() { Capabilities = Capabilities.Import, StepLimit = 100_000 });
        engine.Import("(srfi 18)");
        engine.Eval("(define later (thread-start! (make-thread (lambda () (thread-sleep! 0.05) 1))))");
        engine.Eval("(define spinner (make-thread (lambda () (do () (#f)))))");

        Assert.Throws<StepLimitException>(() => engine.Eval("(thread-join! (thread-start! spinner))"));
        Assert.Equal("1", $"{engine.Eval("(thread-join! later)")}");
        Assert.True(engine.Eval("(guard (c (#t (terminated-thread-exception? c))) (thread-join! spinner))").IsTrue);
    }

    [Fact]
    public void An_ephemeron_breaks_when_only_its_datum_holds_its_key()
    {
        var engine = Importing();
        engine.Eval("(import (srfi 124)) (define lost (let ((key (list 1))) (make-ephemeron key (list key))))");

        GC.Collect();

        Assert.Equal("(#t #f)", $"{engine.Eval("(list (ephemeron-broken? lost) (ephemeron-datum lost))")}");
    }

    [Fact]
    public void A_library_may_be_another_under_a_new_name() => Assert.Equal(
        'A',
        Importing().Eval("(define-library (a) (alias-for (scheme char))) (import (prefix (a) :)) (:char-upcase #\\a)"));

    [Fact]
    public void A_malformed_pattern_is_reported_at_its_use() => Assert.Equal(
        "<string>:2:1: match: malformed pattern: ...",
        Assert.Throws<SchemeException>(() => Importing().Eval("(import (chibi match))\n(match 1 (... 2))")).Message);

    [Fact]
    public void An_error_in_a_clause_keeps_its_place() => Assert.StartsWith(
        "<string>:3:6: car:",
        Assert.Throws<SchemeException>(() => Importing().Eval("(import (chibi match))\n(match 1\n  (x (car x)))"))
            .Message);

    private static bool IsBeyondSmall(LibraryName name) =>
        !name.IsInternal && (!name.Path.StartsWith("scheme/") || name.Path is "scheme/bytevector" or "scheme/rlist");

    private static bool IsLikeAnother(LibraryName name) =>
        name.Path.StartsWith(StandardLibraries.VectorsByNumber) && name.Path.Split('/')[2] is not ("base" or "s16");

    private static SchemeEngine Importing() => new(new() { Capabilities = Capabilities.Import });

    private static string Wrap(IEnumerable<string> words) => words.Aggregate(
        "   ",
        (text, word) => $"{text}{(text.Length - text.LastIndexOf('\n') + word.Length > 120 ? "\n    " : " ")}{word}",
        text => $"{text}\n");
}
