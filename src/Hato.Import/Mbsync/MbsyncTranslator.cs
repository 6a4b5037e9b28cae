using Hato.Import.Drafting;
using Hato.Import.Reading;
using Hato.Import.Syncing;

namespace Hato.Import.Mbsync;

/// <summary>Makes sources of mbsync's channels: one for all that share an account, a tree and their rules.</summary>
internal sealed class MbsyncTranslator
{
    private static readonly Leftovers Leftovers = new Leftovers("mbsync")
        .Harmless("SyncState", "Hato keeps its own state, and takes over the folders by their content")
        .Harmless(
            "SSLVersions SSLVersion TLSVersions CipherString UseSSLv2 UseSSLv3 UseTLSv1 UseTLSv1.1 UseTLSv1.2 "
            + "UseTLSv1.3", Leftovers.Tls)
        .Harmless("SystemCertificates", "Hato trusts the system's authorities, unless a fingerprint is given")
        .Harmless("RequireCRAM", "Hato chooses how to log in")
        .Harmless("UseKeychain", "store the password with hato account login")
        .Harmless("TrashNewOnly TrashRemoteNew", "Hato's trash keeps whatever it removes")
        .Harmless(
            "Timeout PipelineDepth DisableExtension DisableExtensions UseNamespace PathDelimiter AltMap FSync "
            + "BufferLimit ExpireUnread ExpireSide MaxSize Sync Create Remove Expunge MaxMessages CopyArrivalDate "
            + "MapInbox Inbox Path SubFolders Trash",
            Leftovers.Tuning)
        .Harmful("ClientCertificate ClientKey", Leftovers.ClientCertificate)
        .Harmful("Tunnel", Leftovers.Tunnel)
        .Harmful("SubscribedOnly", "Hato syncs folders whether or not they are subscribed; name them in mailboxes")
        .Harmful("ExpungeSolo", "Hato expunges all that is flagged as deleted, or nothing")
        .Harmful("Flatten", "Hato flattens names only on the near side");

    private readonly Translation translation;
    private readonly List<Section> sections;
    private readonly List<Job> jobs = [];

    private MbsyncTranslator(Translation translation) =>
        (this.translation, sections) = (translation, MbsyncParser.Parse(translation.File));

    private Report Report => translation.Report;

    public static void Translate(Translation translation) => new MbsyncTranslator(translation).Run();

    private static string[] Members(Section group) =>
        [.. group.Heading.Values.Skip(1), .. group.All("Channel", "Channels").SelectMany(each => each.Values)];

    private void Run()
    {
        foreach (var password in sections.SelectMany(section => section.Settings)
            .Where(each => each.Key.ToLowerInvariant() == "pass"))
        {
            Report.AddSecret(password.Value);
        }

        foreach (var channel in sections.Where(section => section.Is("Channel")))
            ReadChannel(channel);
        if (!sections.Exists(section => section.Is("Channel") || section.Is("IMAPAccount") || section.Is("IMAPStore")))
            throw translation.File.At(1).Error("it has no Channel and no account");

        jobs.ForEach(AddSource);
        AddIdleAccounts();
        foreach (var group in sections.Where(section => section.Is("Group")))
            DescribeGroup(group);
        CheckDelimiters();
        translation.Comments.AddRange(Leftovers.Sweep(sections[0], Report));
        foreach (var section in sections.Skip(1))
        {
            var owner = jobs.Find(job => job.Sections.Contains(section))?.Source;
            if (owner is null && !section.Is("IMAPAccount") && section["Host"] is null)
                section.Dismiss();
            (owner?.Comments ?? translation.Comments).AddRange(Leftovers.Sweep(section, Report));
        }
    }

    private Section Find(string name, Setting reference, params string[] kinds) =>
        sections.FindLast(section => kinds.Any(section.Is) && section.Name == name)
        ?? throw reference.Place.Error($"there is no {string.Join(" or ", kinds)} \"{name}\"");

    private ChannelEnd ReadEnd(Section channel, string key, string oldKey)
    {
        var setting = channel[key, oldKey] ?? channel.Require(key);
        return setting.Value.Split(':', 3) is ["", var store, var box]
            ? new(Find(store, setting, "IMAPStore", "MaildirStore"), box, setting)
            : throw setting.Place.Error($"{setting.Key} is written :STORE: or :STORE:MAILBOX");
    }

    private Section AccountOf(Section store) =>
        store["Account"] is { } account ? Find(account.Value, account, "IMAPAccount") : store;

    private void ReadChannel(Section channel)
    {
        channel.Defaults = sections[0];
        var (far, near) = (ReadEnd(channel, "Far", "Master"), ReadEnd(channel, "Near", "Slave"));
        var (server, local) = far.IsServer ? (far, near) : (near, far);
        if (!server.IsServer || AccountOf(server.Store)["Host"] is null
            || (local.IsServer && AccountOf(local.Store)["Host"] is null))
        {
            var why = server.IsServer ? "its account has no Host, and Hato cannot connect through a command"
                : "Hato syncs a maildir only with a server";
            KeepWhole(channel, why, changesMail: true);
            return;
        }

        var rules = new ChannelRules(channel, server.Store, local.Store, isReversed: !far.IsServer, Report);
        var folders = new ChannelFolders(channel, server, local, Report);
        var parts = rules.IsIdle ? [] : folders.ToParts();
        if (parts is [])
        {
            translation.Comments.AddRange(rules.Comments);
            KeepWhole(channel, "it syncs nothing", changesMail: false);
            return;
        }

        var (account, partner) = (AccountOf(server.Store), local.IsServer ? AccountOf(local.Store) : null);
        var touched = parts.ConvertAll(part => Assign(part, channel, account, partner, rules.Entries));
        touched.ForEach(
            job => job.Sections.UnionWith([channel, server.Store, local.Store, account, partner ?? account]));
        touched[0].Comments.AddRange([.. rules.Comments, .. folders.Comments]);
    }

    private void KeepWhole(Section section, string why, bool changesMail)
    {
        var place =
            section.Heading.Place with { LastLine = section.Settings.LastOrDefault(section.Heading).Place.Line };
        translation.Comments.AddRange(Report.Keep(place, $"{section.Heading.Key} {section.Name}: {why}", changesMail));
    }

    private Job Assign(SyncPart part, Section channel, Section account, Section? partner, List<Form> rules)
    {
        // Channels that only some of the groups run must stay apart, to be run apart.
        var kind = $"{Form.List(rules)} {string.Join(' ', GroupsOf(channel).Select(group => group.Name))}";
        Report.Spend(channel.Heading.Place, 10 * (jobs.Count + sections.Count));
        foreach (var job in jobs.Where(job => (job.Account, job.Partner, job.Kind) == (account, partner, kind)))
        {
            if (job.Part.Join(part, Report, channel.Heading.Place) is { } joined)
            {
                job.Part = joined;
                return job;
            }
        }

        jobs.Add(new Job(channel, account, partner, rules, kind) { Part = part });
        return jobs[^1];
    }

    private IEnumerable<Section> GroupsOf(Section channel) =>
        sections.Where(section => section.Is("Group")).Where(group =>
    {
        var members = Members(group);
        Report.Spend(group.Heading.Place, (10 + jobs.Count) * members.Length);
        return members.Any(member => member.Split(':')[0] == channel.Name);
    });

    private void AddSource(Job job)
    {
        var isShared = job.Sections.Count(section => section.Is("Channel")) > 1;
        var group = GroupsOf(job.Channel).FirstOrDefault(each => Members(each).All(
            member => job.Runs(member) && jobs.Count(other => other.Runs(member)) == 1));
        var source = job.Source = translation.AddSource(
            group?.Name ?? (isShared ? job.Account.Name : job.Channel.Name), job.Channel.Heading.Place);
        source.IsAuto = true;
        AddLogin(source, job.Account);
        source.Comments.AddRange(job.Comments);
        job.Part.AddTo(source);
        job.Rules.ForEach(entry => source.Add(entry));
        if (job.Partner is { } partner)
            AddLogin(source.Partner = translation.AddSource(partner.Name, partner.Heading.Place), partner);
    }

    /// <summary>An account that no channel uses can still be fetched from.</summary>
    private void AddIdleAccounts()
    {
        var idle = sections.Where(section => (section.Is("IMAPAccount") || section.Is("IMAPStore"))
            && !jobs.Exists(job => job.Sections.Contains(section))).ToList();
        foreach (var account in idle)
        {
            if (account["Host"] is not null)
                AddLogin(translation.AddSource(account.Name, account.Heading.Place), account);
            else
                KeepWhole(account, "no channel that Hato can run uses it", changesMail: false);
        }
    }

    private void AddLogin(SourceDraft source, Section account)
    {
        source.Comments.AddRange(account.Heading.ClaimComments());
        var host = account.Require("Host");
        var isOldImaps = host.Value.StartsWith("imaps:", StringComparison.OrdinalIgnoreCase)
            || account["UseIMAPS"]?.IsOn == true;
        var tls = account["SSLType", "TLSType"];
        var kind = tls?.Word ?? (isOldImaps ? "imaps" : account["RequireSSL"]?.IsOn == false ? "none" : "starttls");
        if (kind is not ("none" or "starttls" or "imaps"))
            throw tls!.Place.Error($"{tls.Key} takes None, STARTTLS or IMAPS");

        var port = account["Port"];
        account.All("RequireSSL", "UseIMAPS");
        source.SetServer(
            kind == "imaps" ? "imaps" : "imap", host, port?.ToNumber(1, ushort.MaxValue), port,
            host.Value.Replace("imaps:", "", StringComparison.OrdinalIgnoreCase));
        if (account["UserCmd"] is { } userCommand)
        {
            source.Add(
                "username-command", userCommand, userCommand.Value.TrimStart('+') is [_, ..] text ? text : "true");
        }
        else
        {
            source.Copy("username", account["User"]);
        }

        var mechanisms = account["AuthMechs", "AuthMech"];
        var usesToken =
            mechanisms?.Values.Any(each => each.Contains("OAUTH", StringComparison.OrdinalIgnoreCase)) == true;
        if (mechanisms?.Values.All(each => each.ToUpperInvariant() is "GSSAPI" or "EXTERNAL") == true)
            source.Differ(mechanisms, "Hato logs in with a password or a token");
        var password = account["Pass"];
        if (account["PassCmd"] is { } command)
            source.SetPasswordCommand(command, command.Value.TrimStart('+'), usesToken);
        else if (password is not null)
            source.SetPassword(password, password.Value);
        if (kind == "none")
            source.Add("allow-plaintext?", tls, Form.True);
        source.Trust(account["CertificateFile"]);
    }

    private void DescribeGroup(Section group)
    {
        var members = Members(group).Select(member => member.Split(':')[0]).ToHashSet();
        var names = jobs.Where(job => members.Any(job.Runs))
            .Select(job => job.Source!.Name)
            .ToList();
        translation.Comments.AddRange(group.Heading.ClaimComments());
        if (Members(group).Any(member => member.Contains(':')))
        {
            KeepWhole(
                group, "Hato syncs all of a source's mailboxes, and not just those named here", changesMail: false);
        }

        if (names is not [] && !names.SequenceEqual([group.Name]))
            translation.Comments.Add($"For the group {group.Name}, run: hato sync {string.Join(' ', names)}");
    }

    private void CheckDelimiters()
    {
        foreach (var delimiter in sections.SelectMany(section => section.All("InfoDelimiter", "FieldDelimiter"))
            .Distinct())
        {
            translation.Comments.AddRange(
                Report.Keep(delimiter, "Hato puts a colon before the flags in a file's name", delimiter.Value != ":"));
        }
    }

    /// <summary>A source to be, and the sections that it is made of.</summary>
    private sealed record Job(Section Channel, Section Account, Section? Partner, List<Form> Rules, string Kind)
    {
        public required SyncPart Part { get; set; }

        public HashSet<Section> Sections { get; } = [];

        public List<string> Comments { get; } = [];

        public SourceDraft? Source { get; set; }

        public bool Runs(string channel) => Sections.Any(section => section.Is("Channel") && section.Name == channel);
    }
}
