using Hato.Fetch.Endpoints;
using Hato.Import.Drafting;
using Hato.Import.Reading;
using Hato.Mail;

namespace Hato.Import.Fetchmail;

/// <summary>Makes a source of each user of each of fetchmail's servers.</summary>
internal sealed class FetchmailTranslator
{
    private static readonly Leftovers Leftovers = new Leftovers("fetchmail")
        .Harmless("postmaster bouncemail spambounce softbounce antispam",
            "mail that cannot be delivered stays on the server, and nothing is bounced")
        .Harmless("syslog showdots warnings", Leftovers.Logging)
        .Harmless("pidfile", "Hato's daemon has a pid file of its own")
        .Harmless(
            "invisible tracepolls rewrite stripcr forcecr pass8bits bad-header", "Hato passes each message on as it is")
        .Harmless("idle forceidle idletimeout", "hato fetch --daemon uses IDLE by itself")
        .Harmless("envelope qvirtual aka localdomains dns checkalias fetchdomains",
            "it matters only when a mailbox is shared out")
        .Harmless("sslcommonname", "Hato checks the certificate against the host's name, or a fingerprint")
        .Harmless("interface monitor", "Hato tries the server whichever interfaces are up")
        .Harmless("fetchlimit batchlimit", "Hato fetches all that is new in one run")
        .Harmless("passwordfd", "store the password with hato account login")
        .Harmless(
            "timeout properties fetchsizelimit fastuidl expunge principal netsec retrieve-error smtphost smtpaddress "
            + "smtpname lmtp folder interval idfile",
            Leftovers.Tuning)
        .Harmful("sslcert sslkey", Leftovers.ClientCertificate)
        .Harmful("plugin plugout", Leftovers.Tunnel)
        .Harmful("preconnect postconnect", "hato fetch runs no such command; run it in a script around hato fetch")
        .Harmful("flush limitflush", "Hato deletes only what it has delivered")
        .Harmful("mimedecode dropstatus dropdelivered", "Hato passes each message on as it is")
        .Harmful("esmtpname esmtppassword", "give the destination a username, and its password");

    private readonly Translation translation;
    private readonly Section global;

    private FetchmailTranslator(Translation translation, Section global) =>
        (this.translation, this.global) = (translation, global);

    private Report Report => translation.Report;

    private int Daemon => global["daemon"]?.ToNumber(0, SourceOptions.LongestInterval) ?? 0;

    public static void Translate(Translation translation)
    {
        var parser = new FetchmailParser(translation.File);
        new FetchmailTranslator(translation, parser.Global).Run(parser.Entries);
    }

    public static int PortOf(string service, Place place) => service.ToLowerInvariant() switch
    {
        "imap" or "imap2" => 143,
        "imaps" => 993,
        "pop3" or "pop-3" => 110,
        "pop3s" => 995,
        "smtp" => 25,
        "submission" => 587,
        "lmtp" => 24,
        _ => ushort.TryParse(service, out var port) && port > 0 ? port : throw place.Error("expected a port's number"),
    };

    private void Run(List<ServerEntry> entries)
    {
        var sections = entries.SelectMany(entry => entry.Users.Prepend(entry.Server)).ToList();
        foreach (var secret in sections.SelectMany(each => each.Settings)
            .Where(each => each.Key is "password" or "esmtppassword"))
        {
            Report.AddSecret(secret.Value);
        }

        ServerEntry? defaults = null;
        foreach (var entry in entries)
        {
            if (entry.Server.Is("defaults"))
                defaults = entry;
            else
                AddServer(entry, defaults);
        }

        if (!entries.Exists(entry => !entry.Server.Is("defaults")))
            throw translation.File.At(1).Error("it has no server to poll");
        if (global["logfile"] is { Value: not "" } log)
        {
            translation.Entries.Add(
                Form.Call("log-file", Report.ShortPath(Report.FullPath(log.Value))).After(log.ClaimComments()));
        }

        if (Daemon > 0)
            Report.Note(global["daemon"]!.Place, "daemon: to keep fetching, run hato fetch --daemon");
        translation.Comments.AddRange(sections.Prepend(global).SelectMany(each => Leftovers.Sweep(each, Report)));
    }

    private void AddServer(ServerEntry entry, ServerEntry? defaults)
    {
        var server = entry.Server;
        server.Defaults = defaults?.Server;
        foreach (var user in entry.Users is [] ? [new Section(server.Heading)] : entry.Users)
        {
            user.Defaults = defaults?.Users.LastOrDefault();
            Report.Spend(server.Heading.Place, 20L * (server.Settings.Count + (defaults?.Server.Settings.Count ?? 0)
                + (user.Defaults?.Settings.Count ?? 0)));
            if (server["protocol"] is { Word: "etrn" or "odmr" } protocol)
            {
                translation.Comments.AddRange(
                    Report.Keep(protocol, "Hato fetches only by IMAP and POP", !server.Is("skip")));
                user.Dismiss();
                continue;
            }

            var login = user["user"]?.Value.Split('@')[0];
            var source = translation.AddSource(
                Translation.NameFor(server.Name) + (entry.Users.Count > 1 && login is not null ? $"-{login}" : ""),
                server.Heading.Place);
            source.IsAuto = !server.Is("skip");
            source.Comments.AddRange([.. server.Heading.ClaimComments(), .. user.Heading.ClaimComments()]);
            var isImap = AddConnection(source, server, user);
            AddLogin(source, server, user);
            var isDeliveredAlike = new FetchmailDelivery(source, user, Report).Translate(server);
            AddChoice(source, server, user, isImap, isDeliveredAlike);
            source.Comments.AddRange([.. Leftovers.Sweep(server, Report), .. Leftovers.Sweep(user, Report)]);
        }
    }

    /// <summary>Returns whether it is by IMAP.</summary>
    private bool AddConnection(SourceDraft source, Section server, Section user)
    {
        var (protocol, service, host) =
            (server["protocol"], server["port", "service"], server["via"] ?? server.Heading);
        int? port = service is null ? null : PortOf(service.Value, service.Place);
        var isImap = protocol?.Word switch
        {
            null or "auto" => port is 143 or 993
                || (port is not (110 or 995) && !host.Value.Contains("pop", StringComparison.OrdinalIgnoreCase)),
            "imap" or "imap4" or "imap-k4" or "imap-gss" or "imap-crammd5" or "imap-login" => true,
            "pop3" or "pop" or "pop2" or "apop" or "rpop" or "kpop" or "sdps" => false,
            _ => throw protocol.Place.Error(
                "protocol takes AUTO, IMAP, POP3, POP2, APOP, RPOP, KPOP, SDPS, ETRN or ODMR"),
        };
        if (protocol?.Word is null or "auto")
        {
            Report.Note(server.Heading.Place,
                $"fetchmail tries each protocol in turn, and Hato is to use {(isImap ? "IMAP" : "POP3")}");
        }
        else if (protocol.Word is "pop2" or "rpop" or "kpop" or "apop")
        {
            source.Leave(protocol, "Hato uses POP3, with the password");
        }

        var (mode, version) = (user["sslmode"], user["sslproto"]);
        var isWrapped = user["ssl"]?.IsOn == true || mode?.Word == "wrapped";
        source.SetServer((isImap ? "imap" : "pop3") + (isWrapped ? "s" : ""), host, port, service);
        if (!isWrapped && (version?.Value == "" || mode?.Word == "none"))
        {
            source.Add("allow-plaintext?", version, Form.True);
        }
        else if (!isWrapped && version is null && mode is null && host.Value is not ("localhost" or "127.0.0.1"))
        {
            Report.Note(
                server.Heading.Place, "Hato insists on STARTTLS; if this server has none, add (allow-plaintext? #t)");
        }
        else if (version is { Word: not ("" or "auto") })
        {
            source.Leave(version, Leftovers.Tls);
        }
        return isImap;
    }

    private void AddLogin(SourceDraft source, Section server, Section user)
    {
        source.Copy("username", user["user"]);
        var method = server["authenticate"];
        var usesToken = method?.Word is "oauthbearer" or "xoauth2";
        if (method?.Word is "kerberos" or "kerberos_v4" or "kerberos_v5" or "gssapi" or "otp" or "ssh" or "implicit"
            or "external")
        {
            source.Differ(method, "Hato logs in with a password or a token");
        }

        var password = user["password"];
        if (user["passwordfile"] is { } file)
            source.SetPasswordCommand(file, $"cat {Printable.ShellWord(Report.FullPath(file.Value))}", usesToken);
        else if (user["passwordeval"] is { } command)
            source.SetPasswordCommand(command, command.Value, usesToken);
        else if (password is not null)
            source.SetPassword(password, password.Value);

        if (user["sslcertck"] is { IsOn: false } lax)
            source.Leave(lax, "Hato always checks a certificate; for one that is self-signed, give its fingerprint");
        if (user["sslfingerprint"] is { } fingerprint)
            source.Pin(fingerprint, [fingerprint.Value]);
        var (bundle, directory) = (user["sslcertfile"], user["sslcertpath"]);
        if (directory is null || SourceDraft.IsSystemTrust(directory.Value))
        {
            source.Trust(bundle);
        }
        else if (bundle is null && Report.FullPath(directory.Value) is var path && Directory.Exists(path)
            && Directory.EnumerateFiles(path, "????????.0").Any())
        {
            source.Trust(directory);
        }
        else
        {
            TrustFileAlone(source, bundle, directory);
        }
    }

    private static void TrustFileAlone(SourceDraft source, Setting? bundle, Setting directory)
    {
        source.Trust(bundle);
        source.Leave(directory, bundle is null
            ? "there is no such directory of certificates, so the system's authorities are trusted"
            : "ca-file takes the file or the directory, and not both");
    }

    /// <summary>Which messages are fetched, how often, and whether they are deleted.</summary>
    private void AddChoice(SourceDraft source, Section server, Section user, bool isImap, bool mayDelete)
    {
        if (isImap && user.All("folder") is [var first, ..] folders)
        {
            source.Add("mailboxes", first, folders.SelectMany(each => each.Values).Where(name => name != "")
                .DefaultIfEmpty("INBOX").Select(name => (Form)name));
        }

        // What fetchmail has fetched and kept, it knows by the Seen flag on IMAP, and by a list of ids on POP.
        var (keep, all) = (user["keep"], user["fetchall"]);
        var (keeps, takesAll) = (keep?.IsOn == true || !mayDelete, all?.IsOn == true);
        var remembers = server["uidl"]?.IsOn == true;
        if (isImap && !takesAll)
        {
            source.Add("filter", all, Form.Word("unseen"));
        }
        else if (!isImap && (keeps || (remembers && !takesAll)))
        {
            var ids = Report.ShortPath(Report.FullPath(global["idfile"]?.Value is [_, ..] path ? path : "~/.fetchids"));
            source.Add("already-fetched", null, ids,
                $"{user["user"]?.Value ?? LocalUser.Name}@{(server["via"] ?? server.Heading).Value}");
        }

        if ((takesAll || (!isImap && !remembers)) && !keeps && user["flush"] is { } flush)
            source.Leave(flush, "all the mail is fetched and deleted anyway");
        if (keeps && takesAll)
        {
            Report.Note(
                all!.Place, "fetchall: fetchmail delivers all the kept mail again at every run, and Hato only once");
        }

        if (user["limit"] is { } limit && limit.ToNumber() > 0)
            source.Add("remove", limit, Form.Call("larger", limit.ToNumber()));
        source.Add("delete", keep, keeps ? Form.False : Form.True);
        if (Daemon > 0)
        {
            var seconds = (long)Daemon * Math.Max(server["interval"]?.ToNumber() ?? 1, 1);
            source.Add("interval", global["daemon"], Math.Min(seconds, SourceOptions.LongestInterval));
        }
    }
}
