using Hato.Configuration;
using Hato.Configuration.Secrets;
using Hato.Fetch.Endpoints;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Headers;
using Hato.Mail.Imap;
using Hato.Mail.Network;

namespace Hato.Fetch.Configuration;

/// <summary>
/// Reads the places that a config names. Relative paths start at home, since a config is used from anywhere.
/// </summary>
internal sealed class SourceReader(string home)
{
    private static readonly string[] ServerKeys =
    [
        "host", "port", "username", "password", "password-command", "token-command", "ca-file", "fingerprint",
        "allow-plaintext?", "username-command", "secret", "oauth",
    ];

    private static readonly string[] CommonKeys = ["protocol", .. SourceEntry.OptionKeys, "destination"];

    private int depth;

    public static string[] Keys { get; } =
        [.. CommonKeys.Union(EndpointSyntax.Schemes.SelectMany(scheme => KeysOf(scheme).Own))];

    public SecretStore Secrets { get; init; } = new(home, command: null);

    public bool HasSeenPassword { get; private set; }

    /// <summary>Each use of a source's name, to be checked once all the sources are known.</summary>
    public List<(Endpoint Alias, ConfigValue Written)> Aliases { get; } = [];

    public string? ReadPath(ConfigSection section, string key) =>
        section.GetString(key) is { } path ? FromHome(path) : null;

    /// <summary>A plain word is a source's name. Any other is as on the command line.</summary>
    public Endpoint ReadName(ConfigValue value) => value switch
    {
        { Word: { } name } when !name.AsSpan().ContainsAny(":/|") => Note(new Endpoint.Alias(name), value),
        { Word: { } text } => Note(value.Parse(() => EndpointSyntax.Parse(text)), value),
        _ => throw value.Error("expected the name of a source"),
    };

    /// <summary>A string as on the command line, a source's name, or entries like a source's.</summary>
    public Endpoint? ReadPlace(ConfigSection section, string key) => section.GetAll(key) switch
    {
        null => null,
        [{ String: { } text } value] => Note(value.Parse(() => EndpointSyntax.Parse(text)), value),
        [{ Symbol: not null } name] => ReadName(name),
        [{ Items: not null } first, ..] entries when depth < 2 => Read(first, entries, $" in {key}").Endpoint,
        _ => throw section.Error(
            key, $"{key} takes a string, the name of a source, or entries such as (protocol maildir)"),
    };

    /// <param name="label">Where to report what is missing.</param>
    /// <param name="entries">Its (key value) entries.</param>
    /// <param name="where">Such as <c> in source "work"</c>.</param>
    public SourceEntry Read(ConfigValue label, ConfigValue[] entries, string where)
    {
        var section = new ConfigSection(SourceEntry.UnwrapEntries(entries), Keys, where);
        var scheme = section.GetChoice("protocol", EndpointSyntax.Schemes)
            ?? throw label.Error($"a protocol is needed{where}, as in (protocol imaps)");
        var (ownKeys, needed) = KeysOf(scheme);
        if (section.Keys.Except(CommonKeys).Except(ownKeys).FirstOrDefault() is { } stray)
            throw section.Error(stray, $"\"{stray}\" means nothing{where}, whose protocol is {scheme}");
        if (needed is not null && !section.Has(needed) && !(needed == "file" && section.Has("path")))
            throw label.Error($"({needed} \"...\") is needed{where}");
        if (ownKeys.Contains("group") && !section.Has("group"))
            throw label.Error($"(group \"...\") is needed{where}");

        var endpoint = EndpointSyntax.Servers.TryGetValue(scheme, out var server)
            ? ReadServer(section, label.Word, server.Protocol, server.UsesImplicitTls)
            : EndpointSyntax.FromParts(
                scheme, ownKeys.Select(section.GetWord).FirstOrDefault(text => text is not null) ?? "");
        depth++;
        var options = SourceEntry.ReadOptions(section) with { Destination = ReadPlace(section, "destination") };
        options = options with
        {
            Sync = options.Sync with { Near = ReadPlace(section, "sync"), Filter = ReadPath(section, "sync-filter") },
        };
        depth--;
        return new SourceEntry(Note(endpoint, label), options);
    }

    private static (string[] Own, string? Needed) KeysOf(string scheme) => scheme switch
    {
        "imap" or "imaps" => ([.. ServerKeys, "mailboxes", "mailbox", .. SyncEntries.Keys], "host"),
        "smtp" or "smtps" or "lmtp" => ([.. ServerKeys, "address", "sender"], null),
        "nntp" or "nntps" => ([.. ServerKeys, "group"], "host"),
        _ when EndpointSyntax.Servers.ContainsKey(scheme) => (ServerKeys, "host"),
        "pipe" => (["command"], null),
        "alias" => (["alias"], "alias"),
        "test" => (["subject"], null),
        "null" => ([], null),
        _ => (["file", "path"], scheme == "hato" ? null : "file"),
    };

    private static MailboxPatterns? ReadMailboxes(ConfigSection section)
    {
        if ((section.GetAll("mailboxes") ?? section.GetAll("mailbox")) is not { } written)
            return null;

        var (included, excepted) = (new List<string>(), new List<string>());
        foreach (var value in written is [{ Items: [{ Symbol: not "except" }, ..] inner }] ? inner : written)
        {
            if (value.Items is [{ Symbol: "except" }, .. var names])
                excepted.AddRange(names.Select(NameOf));
            else
                included.Add(NameOf(value));
        }

        return new MailboxPatterns(included is [] ? [excepted is [] ? "INBOX" : "*"] : included, excepted);

        static string NameOf(ConfigValue value) =>
            value.Word is [_, ..] name ? name : throw value.Error("expected a mailbox's name, or (except name ...)");
    }

    private Endpoint ReadServer(ConfigSection section, string? name, Protocol protocol, bool usesImplicitTls)
    {
        var account = new ServerAccount(protocol, section.GetWord("host") ?? "localhost", usesImplicitTls)
        {
            Port = section.GetInteger("port", 1, ushort.MaxValue)
                ?? ServerAccount.StandardPort(protocol, usesImplicitTls),
            User = section.GetWord("username"),
        };
        var (address, sender) = (section.GetWord("address"), section.GetWord("sender"));
        if (sender is not null && !EnvelopeAddress.IsPlain(sender))
            throw section.Error("sender", "sender takes a plain address, such as \"me@example.org\"");

        var access = ReadAccess(section) with { Stored = LoginEntries.Read(section, name, Secrets) };
        return protocol switch
        {
            Protocol.Imap => new Endpoint.Imap(account, ReadMailboxes(section)) { Access = access },
            Protocol.Pop3 => new Endpoint.Pop(account) { Access = access },
            Protocol.Nntp =>
                new Endpoint.News(account, section.GetParsed("group", EndpointSyntax.ParseGroup)!) { Access = access },
            Protocol.Smtp when !section.Has("host") && !section.Has("port") && !usesImplicitTls && !access.HasSecret =>
                new Endpoint.Address(address ?? account.User ?? LocalUser.Name, sender),
            _ => new Endpoint.Smtp(account, address, sender) { Access = access },
        };
    }

    private Access ReadAccess(ConfigSection section)
    {
        string[] secrets = ["password", "password-command", "token-command", "secret"];
        if (Array.FindAll(secrets, section.Has) is [var one, var other, ..])
            throw section.Error(other, $"choose between {one} and {other}");

        if (section.Has("username") && section.Has("username-command"))
            throw section.Error("username-command", "choose between username and username-command");

        HasSeenPassword |= section.Has("password");
        return new Access
        {
            UserCommand = section.GetString("username-command"),
            Password = section.GetString("password"),
            PasswordCommand = section.GetString("password-command"),
            TokenCommand = section.GetString("token-command"),
            CaFile = ReadPath(section, "ca-file"),
            Fingerprints =
            [
                .. (section.GetAll("fingerprint") ?? [])
                    .Select(value => value.Parse(() => TlsPolicy.ParseFingerprint(value.Word ?? ""))),
            ],
            AllowsPlaintext = section.GetBoolean("allow-plaintext?"),
        };
    }

    public string FromHome(string path) => Path.Combine(home, UserFiles.Expand(path, home));

    private Endpoint Note(Endpoint endpoint, ConfigValue written)
    {
        if (endpoint is Endpoint.Alias)
            Aliases.Add((endpoint, written));
        return endpoint switch
        {
            Endpoint.Local { Path: not "" } local => local with { Path = FromHome(local.Path) },
            Endpoint.Filter { Path: { } path } => new Endpoint.Filter(FromHome(path)),
            _ => endpoint,
        };
    }
}
