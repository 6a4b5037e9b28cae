using System.Text.RegularExpressions;
using Hato.Fetch.Endpoints;
using Hato.Import.Drafting;
using Hato.Import.Python;
using Hato.Import.Reading;
using Hato.Mail;

namespace Hato.Import.Getmail;

/// <summary>Makes a source of getmail's one account.</summary>
internal sealed partial class GetmailTranslator
{
    private static readonly Leftovers Leftovers = new Leftovers("getmail")
        .Harmless("verbose message_log message_log_syslog message_log_verbose fingerprint", Leftovers.Logging)
        .Harmless("ssl_version ssl_ciphers", Leftovers.Tls)
        .Harmless("ssl_cert_hostname", "Hato checks the certificate against the host's name, or a fingerprint")
        .Harmless("use_apop use_cram_md5", "Hato chooses how to log in")
        .Harmless("netrc_file", "Hato looks for a password in ~/.netrc")
        .Harmless("max_messages_per_session max_bytes_per_session", "Hato fetches all that is new in one run")
        .Harmless("delivered_to received record_mailbox", "Hato adds no header to a message")
        .Harmless("filemode", "only you can read what Hato stores")
        .Harmless(
            "timeout to_oldmail_on_each_mail skip_imap_fetch_size locktype allow_root_commands ignore_stderr "
                + "pipe_stdout "
            + "group unixfrom fallback mailboxes use_peek move_on_delete imap_on_delete imap_search "
            + "ignore_header_shrinkage "
            + "delete_after imap_id_extension",
            Leftovers.Tuning)
        .Harmful("keyfile certfile", Leftovers.ClientCertificate)
        .Harmful("use_kerberos", "Hato logs in with a password or a token")
        .Harmful("delete_dup_msgids", "Hato deletes only what it has delivered")
        .Harmful(
            "delete_bigger_than", "Hato does not delete by size, so large mail stays on the server as the rest does");

    private readonly Translation translation;
    private readonly List<Section> sections;
    private readonly Section retriever;
    private readonly Section options;

    private GetmailTranslator(Translation translation)
    {
        (this.translation, sections) = (translation, IniParser.Parse(translation.File));
        retriever = Require("retriever");
        options = sections.Find(section => section.Name == "options") ?? new Section(retriever.Heading);
    }

    private Report Report => translation.Report;

    public static void Translate(Translation translation) => new GetmailTranslator(translation).Run();

    private Section Require(string name) =>
        sections.Find(section => section.Name == name) ?? throw translation.File.At(1).Error($"it has no [{name}]");

    private void Run()
    {
        var (type, server, port) = (retriever.Require("type"), retriever.Require("server"), retriever["port"]);
        if (RetrieverType().Match(type.Word) is not { Success: true } kind)
            throw type.Place.Error("getmail has no such type of retriever");

        var (isImap, usesTls) = (kind.Value.Contains("imap"), kind.Value.Contains("ssl"));
        var file = FileAffixes().Replace(Path.GetFileName(translation.File.Path), "");
        var source = translation.AddSource(file == "" ? Translation.NameFor(server.Value) : file, type.Place);
        var number = port?.ToNumber(1, ushort.MaxValue) ?? (isImap ? (usesTls ? 993 : 143) : (usesTls ? 995 : 110));
        source.IsAuto = true;
        source.Comments.AddRange([.. retriever.Heading.ClaimComments(), .. type.ClaimComments()]);
        source.SetServer((isImap ? "imap" : "pop3") + (usesTls ? "s" : ""), server, number, port);
        AddLogin(source);
        if (!usesTls && server.Value is not ("localhost" or "127.0.0.1"))
            Report.Note(type.Place, "Hato insists on STARTTLS; if this server has none, add (allow-plaintext? #t)");
        if (isImap)
            AddMailboxes(source);

        var delivery = new GetmailDelivery(translation, source, sections);
        delivery.Translate(Require("destination"), retriever);
        if (options["max_message_size"] is { } limit && limit.ToNumber() > 0)
            source.Add("remove", limit, Form.Call("larger", limit.ToNumber()));
        AddRetention(
            source, isImap, mayDelete: !delivery.Differs && (!isImap || AddSearch(source)), $"{server.Value}-{number}");
        source.Comments.AddRange(sections.SelectMany(section => Leftovers.Sweep(section, Report)));
    }

    private void AddLogin(SourceDraft source)
    {
        source.Copy("username", retriever["username"]);
        options.All("use_netrc");
        var (command, usesToken) = (retriever["password_command"], retriever["use_xoauth2"]?.IsOn == true);
        if (retriever["password"] is { } password)
        {
            source.SetPassword(password, password.Value);
        }
        else if (command is not null)
        {
            var words = Evaluator.ReadList(command, Report)
                .Select(word => word is ['~', '/', ..] ? Report.FullPath(word) : word);
            source.SetPasswordCommand(command,
                string.Join(' ', words.Select(word => word == "" ? "''" : Printable.ShellWord(word))), usesToken);
        }

        source.Trust(retriever["ca_certs"]);
        if (retriever["ssl_fingerprints"] is { } fingerprints)
            source.Pin(fingerprints, Evaluator.ReadList(fingerprints, Report));
    }

    private void AddMailboxes(SourceDraft source)
    {
        if (retriever["mailboxes"] is { } mailboxes
            && (mailboxes.Word == "all" ? ["*"] : Evaluator.ReadList(mailboxes, Report)).Where(name => name != "")
            .ToList() is [_, ..] names)
        {
            source.Add("mailboxes", mailboxes, names.Select(name => (Form)name));
        }
    }

    /// <summary>Returns whether the same messages are chosen.</summary>
    private bool AddSearch(SourceDraft source)
    {
        if (retriever["imap_search"] is not { } search)
            return true;

        var tests = ImapSearch.ToTests(search.Value);
        if (tests is null)
            source.Differ(search, "Hato cannot make this search, so it fetches all the mail, and deletes none");
        else if (tests is not [])
            source.Add("filter", search, tests);
        return tests is not null;
    }

    private void AddRetention(SourceDraft source, bool isImap, bool mayDelete, string server)
    {
        var (delete, age) = (options["delete"], options["delete_after"]);
        var (deletes, days) = (delete?.IsOn == true, age?.ToNumber(0, SourceOptions.MostDays) ?? 0);
        var (flags, trash) = isImap && (deletes || days > 0)
            ? (retriever["imap_on_delete"], retriever["move_on_delete"])
            : (null, null);
        var onlyFlags = flags?.Value.Contains("deleted", StringComparison.OrdinalIgnoreCase) == false;
        if (trash is not null && !TrashName().IsMatch(trash.Value))
        {
            source.Differ(
                trash, "Hato moves deleted mail only to the server's trash, so it leaves the mail where it is");
            mayDelete = false;
        }

        mayDelete &= !onlyFlags;
        if (options["read_all"]?.IsOn == false || !(deletes && mayDelete))
        {
            var directory = Path.GetDirectoryName(Path.GetFullPath(translation.File.Path));
            var name = NotInFileName().Replace($"oldmail-{server}-{retriever["username"]?.Value}", "-");
            source.Add("already-fetched", options["read_all"], Report.ShortPath($"{directory}/{name}"));
        }

        if (isImap && retriever["use_peek"]?.IsOn != false && !onlyFlags && !(deletes && mayDelete))
            source.Add("no-flag-seen?", null, Form.True);
        if (mayDelete && !deletes && days > 0)
        {
            source.Add("delete-after", age, days);
            Report.Note(age!.Place,
                "delete_after: Hato counts the days from a message's arrival, and deletes none that getmail fetched");
        }
        else
        {
            source.Add("delete", delete, deletes && mayDelete ? Form.True : Form.False);
        }

        if (mayDelete && trash is not null)
            source.Add("server-trash?", trash, Form.True);
    }

    [GeneratedRegex(@"\A(?:simple|brokenuidl|multidrop)(?:pop3|imap|sdps)(?:ssl)?retriever\z")]
    private static partial Regex RetrieverType();

    [GeneratedRegex(@"getmail(?:rc)?|\A\.|\Arc\z|\Aconfig\z|\.(?:rc|conf|txt)\z")]
    private static partial Regex FileAffixes();

    [GeneratedRegex(@"[/:;<>|]+")]
    private static partial Regex NotInFileName();

    [GeneratedRegex(@"(?i)trash|deleted|\bbin\b")]
    private static partial Regex TrashName();
}
