using System.Globalization;
using System.Text.RegularExpressions;
using Hato.Fetch.Endpoints;
using Hato.Import.Drafting;
using Hato.Import.Python;
using Hato.Import.Reading;
using Hato.Import.Syncing;

namespace Hato.Import.OfflineImap;

/// <summary>Makes a source of each of offlineimap's accounts.</summary>
internal sealed partial class OfflineImapTranslator
{
    private static readonly Leftovers Leftovers = new Leftovers("offlineimap")
        .Harmless("metadata status_backend", "Hato keeps its own state, and takes over the folders by their content")
        .Harmless("ui", Leftovers.Logging)
        .Harmless("ssl_version tls_level", Leftovers.Tls)
        .Harmless("idlefolders", "hato sync --daemon uses IDLE by itself")
        .Harmless("utf8foldernames decodefoldernames", "Hato finds a folder under either spelling of its name")
        .Harmless("enabled filename header peritem footer incremental sort_keyfunc",
            "Hato writes no list of mailboxes for a mail reader")
        .Harmless("utime_from_header filename_use_mail_timestamp", "Hato dates a file by the message's arrival")
        .Harmless("oauth2_client_secret oauth2_client_secret_eval oauth2_refresh_token oauth2_refresh_token_eval "
            + "oauth2_access_token oauth2_access_token_eval oauth2_request_url oauth2_client_id oauth2_client_id_eval",
            "hato account login gets what Hato needs")
        .Harmless(
            "maxsyncaccounts ignore-readonly socktimeout fsync quick restoreatime ipv6 usecompression maxconnections "
            + "singlethreadperfolder holdconnectionopen keepalive dynamic_folderfilter foldersort retrycount "
            + "trashfolder "
            + "spamfolder realdelete starttls labelsheader ignorelabels sep folderfilter remoteuser pythonfile",
            Leftovers.Tuning)
        .Harmful("sslclientcert sslclientkey", Leftovers.ClientCertificate)
        .Harmful("preauthtunnel transporttunnel proxy authproxy", Leftovers.Tunnel)
        .Harmful("synclabels filterheaders", "Hato changes no header of a message that it syncs")
        .Harmful("maildir-windows-compatible", "Hato puts a colon before the flags in a file's name")
        .Harmful("subscribedonly", "Hato syncs folders whether or not they are subscribed; name them in mailboxes")
        .Harmful("remote_identity", "Hato cannot log in on another user's behalf")
        .Harmful("remoteporteval", "Hato needs the port's number itself")
        .Harmful("newmail_hook", "Hato runs no Python; after-sync takes a command")
        .Harmful("copy_ignore_eval", "Hato cannot leave out messages by their UIDs")
        .Harmless(
            string.Join(' ', Enumerable.Range('a', 26).Select(letter => $"customflag_{(char)letter}")),
            "Hato gives keywords their letters as Dovecot does");

    private readonly Translation translation;
    private readonly List<Section> sections;
    private readonly Section? general;

    private OfflineImapTranslator(Translation translation)
    {
        this.translation = translation;
        sections = IniParser.Parse(translation.File).ConvertAll(Interpolate);
        general = sections.Find(section => section.Name == "general");
        sections.ForEach(
            each => each.Defaults = each.Name == "DEFAULT" ? null : sections.Find(other => other.Name == "DEFAULT"));
    }

    private Report Report => translation.Report;

    public static void Translate(Translation translation) => new OfflineImapTranslator(translation).Run();

    private static string? NameOf(Section section, string kind) =>
        section.Name.StartsWith($"{kind} ", StringComparison.Ordinal) ? section.Name[kind.Length..].Trim() : null;

    private static bool IsServer(Section repository) => repository.Require("type").Word switch
    {
        "imap" or "gmail" => true,
        "maildir" or "gmailmaildir" => false,
        _ => throw repository["type"]!.Place.Error("type takes IMAP, Gmail, Maildir or GmailMaildir"),
    };

    private static bool HasHost(Section repository) =>
        repository["remotehost", "remotehosteval"] is not null || repository["type"]!.Word == "gmail";

    /// <summary>Fills in %(key)s, and makes %% one sign.</summary>
    private Section Interpolate(Section section)
    {
        var filled = new Section(section.Heading);
        foreach (var setting in section.Settings)
        {
            var value = Reference().Replace(setting.Value, match =>
            {
                var text = match.Value == "%%" ? "%" : section[match.Groups[1].Value]?.Value ?? match.Value;
                Report.Spend(setting.Place, text.Length + section.Settings.Count);
                return text;
            });
            filled.Add(
                new Setting(setting.Key, [value], setting.Place, setting.ClaimComments()) { IsUsed = setting.IsUsed });
            if (setting.Key.ToLowerInvariant() is "remotepass" or "oauth2_client_secret" or "oauth2_refresh_token"
                or "oauth2_access_token")
            {
                Report.AddSecret(value);
            }
        }

        return filled;
    }

    private void Run()
    {
        var accounts = sections.FindAll(section => NameOf(section, "Account") is not null);
        if (accounts is [])
            throw translation.File.At(1).Error("it has no [Account NAME]");

        var active = general?["accounts"]?.Value.Split([',', '\n'], StringSplitOptions.TrimEntries);
        foreach (var account in accounts)
            AddAccount(account, isActive: active?.Contains(NameOf(account, "Account")) != false);
        foreach (var section in sections)
        {
            // One that no account uses has no effect.
            if (NameOf(section, "Repository") is not null
                && section.Settings.All(each => !each.IsUsed || each.Key == "#"))
            {
                translation.Comments.AddRange(
                    Report.Keep(section.Heading.Place, "no account uses this repository", changesMail: false));
                section.Dismiss();
            }

            translation.Comments.AddRange(Leftovers.Sweep(section, Report));
        }
    }

    private Section FindRepository(Section account, string key)
    {
        var reference = account.Require(key);
        return sections.FindLast(section => NameOf(section, "Repository") == reference.Value)
            ?? throw reference.Place.Error($"there is no [Repository {reference.Value}]");
    }

    private void AddAccount(Section account, bool isActive)
    {
        var (remote, local) = (FindRepository(account, "remoterepository"), FindRepository(account, "localrepository"));
        (remote, local) = IsServer(remote) ? (remote, local) : (local, remote);
        Report.Spend(account.Heading.Place, 20L * (remote.Settings.Count + local.Settings.Count));
        if (!IsServer(remote) || !HasHost(remote) || (IsServer(local) && !HasHost(local)))
        {
            translation.Comments.AddRange(
                Report.Keep(account.Heading.Place, "Hato syncs only with a server that has a remotehost", isActive));
            return;
        }

        if (!isActive)
        {
            AddIdleAccount(account, remote, local);
            return;
        }

        var directory = IsServer(local) ? null : Report.FullPath(local.Require("localfolders").Value);
        var folders = new AccountFolders(remote, local, directory, Report);
        SourceDraft? first = null;
        foreach (var part in folders.Parts)
        {
            var source = translation.AddSource(NameOf(account, "Account")!, account.Heading.Place);
            (source.IsAuto, first) = (true, first ?? source);
            source.Comments.AddRange(account.Heading.ClaimComments());
            new RemoteLogin(source, remote, general?["pythonfile"], Report).Translate();
            part.AddTo(source);
            AddRules(source, remote, local, folders.NewFolders);
            AddLimits(source, account, local);
            if (directory is null)
            {
                source.Partner = translation.AddSource(NameOf(local, "Repository")!, local.Heading.Place);
                new RemoteLogin(source.Partner, local, general?["pythonfile"], Report).Translate();
            }
        }

        (first?.Comments ?? translation.Comments).AddRange(
            [.. folders.Comments,
                .. new[] { account, local, remote }.SelectMany(each => Leftovers.Sweep(each, Report))]);
    }

    /// <summary>hato sync runs every source that has a place to sync with, so this one gets only its login.</summary>
    private void AddIdleAccount(Section account, Section remote, Section local)
    {
        var source = translation.AddSource(NameOf(account, "Account")!, account.Heading.Place);
        new RemoteLogin(source, remote, general?["pythonfile"], Report).Translate();
        source.Comments.AddRange(Report.Keep(
            account.Heading.Place, "it is not among the accounts of [general], so only its login is taken",
            changesMail: false));
        Array.ForEach([account, remote, local], section => section.Dismiss());
    }

    private static void AddRules(SourceDraft source, Section remote, Section local, Ways newFolders)
    {
        var rules = new SyncRules
        {
            Direction = ~Toward("readonly", usually: false) & Ways.Both,
            NewFolders = Toward("createfolders", usually: true) & newFolders,

            // This one is set on the side that the deletions come from.
            Deletions = (remote["sync_deletes"]?.IsOn != false ? Ways.Pull
                : 0) | (local["sync_deletes"]?.IsOn != false ? Ways.Push : 0),
            Removals = Toward("expunge", usually: true),
        };
        if (rules.Direction == Ways.None)
            throw remote["readonly"]!.Place.Error("both repositories are read-only, so there is nothing to sync");
        foreach (var entry in rules.ToEntries())
            source.Add(entry);

        Ways Toward(string key, bool usually) =>
            (local[key]?.IsOn ?? usually ? Ways.Pull : 0) | (remote[key]?.IsOn ?? usually ? Ways.Push : 0);
    }

    private void AddLimits(SourceDraft source, Section account, Section local)
    {
        if ((account["maxage"] ?? local["startdate"]) is { } age)
        {
            var isDate =
                DateTime.TryParseExact(age.Word, "yyyy-M-d", CultureInfo.InvariantCulture, default, out var date);
            var days = isDate ? Math.Clamp((DateTime.Today - date).Days + 1, 1, SourceOptions.MostDays)
                : age.ToNumber(-1, SourceOptions.MostDays);
            if (days > 0)
                source.Add("max-age", age, days);
            if (isDate)
            {
                Report.Note(
                    age.Place, $"{age.Key}: Hato counts back from each day, so mail from that date will cease to be "
                    + "synced as it ages");
            }
        }

        if (account["maxsize"] is { } size && size.ToNumber(-1) > 0)
            source.Add("max-size", size, size.Word);
        source.Copy("before-sync", account["presynchook"]);
        source.Copy("after-sync", account["postsynchook"]);
        if (account["autorefresh"] is not { } refresh)
            return;

        if (!double.TryParse(
            refresh.Word, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var minutes))
        {
            throw refresh.Place.Error("autorefresh takes a number of minutes");
        }

        if (minutes > 0)
        {
            source.Add("interval", refresh, (long)Math.Clamp(60 * minutes, 1, SourceOptions.LongestInterval));
            Report.Note(refresh.Place, "autorefresh: to keep syncing, run hato sync --daemon");
        }
    }

    [GeneratedRegex(@"%%|%\((\w+)\)s")]
    private static partial Regex Reference();
}
