using Hato.Mail.Network;
using Hato.Mail.Resolving;

namespace Hato.Fetch.Discovery;

/// <summary>One of the big providers: where its servers are, how to get in, and what to tell its users.</summary>
/// <param name="Name">As its users know it.</param>
/// <param name="Domains">Those of its own addresses.</param>
/// <param name="Exchangers">The domains of its MX hosts, by which a customer's own domain is known.</param>
/// <param name="Servers">IMAP first.</param>
internal sealed record MailProvider(string Name, string[] Domains, string[] Exchangers, ServerAccount[] Servers)
{
    private const int SubmissionPort = 587;

    private static readonly (Protocol, string)[] YahooLimits =
    [
        (Protocol.Imap, "it may show only the newest 10,000 messages of a folder, and a run then says so"),
        (Protocol.Imap, "it allows as few as 5 connections, shared with your other devices"),
    ];

    private static readonly MailProvider[] All =
    [
        new("Gmail", ["gmail.com", "googlemail.com"], ["google.com", "googlemail.com"], UsualServers("gmail.com"))
        {
            OAuthPreset = "google",
            AppPasswords = "https://myaccount.google.com/apppasswords",
            Limits =
            [
                (Protocol.Imap, "it allows 2,500 MB of downloads a day, so a large account takes several days"),
                (Protocol.Imap, "it allows 15 connections, shared with your other devices"),
                (Protocol.Imap, "a deletion only takes off a label, unless the source has (server-trash? #t)"),
                (Protocol.Pop3, "it never lists a message again once that is fetched; IMAP has no such limit"),
            ],
        },
        new("Microsoft", ["outlook.com", "hotmail.com", "live.com", "msn.com"], ["outlook.com", "mx.microsoft"],
        [
            new(Protocol.Imap, "outlook.office365.com", true), new(Protocol.Pop3, "outlook.office365.com", true),
            new(Protocol.Smtp, "smtp.office365.com") { Port = SubmissionPort },
        ])
        {
            OAuthPreset = "microsoft",
            NeedsOAuth = true,
            OtherFolders = ["Calendar", "Contacts", "Tasks", "Journal"],
            Limits =
            [
                (Protocol.Imap, "IMAP must be turned on for the mailbox, in its settings or by its administrator"),
                (Protocol.Imap, "it lists Calendar, Contacts and Tasks as folders, but cannot send what they hold"),
                (Protocol.Imap, "it rewrites mail that is uploaded, and may ask a busy client to pause"),
                (Protocol.Pop3, "POP must be turned on for the mailbox, in its settings or by its administrator"),
            ],
        },
        new("AOL", ["aol.com", "aim.com"], ["mx-aol.mail.gm0.yahoodns.net"], UsualServers("aol.com"))
        {
            AppPasswords = "https://login.aol.com/account/security",
            Limits = YahooLimits,
        },
        new("Yahoo", ["yahoo.com", "ymail.com", "rocketmail.com"], ["yahoodns.net"], UsualServers("mail.yahoo.com"))
        {
            AppPasswords = "https://login.yahoo.com/account/security",
            Limits = YahooLimits,
        },
        new("iCloud", ["icloud.com", "me.com", "mac.com"], ["icloud.com"],
        [
            new(Protocol.Imap, "imap.mail.me.com", true),
            new(Protocol.Smtp, "smtp.mail.me.com") { Port = SubmissionPort },
        ])
        {
            AppPasswords = "https://account.apple.com",
        },
        new("Fastmail", ["fastmail.com", "fastmail.fm"], ["messagingengine.com"], UsualServers("fastmail.com"))
        {
            AppPasswords = "https://app.fastmail.com/settings/security",
        },
    ];

    public string? OAuthPreset { get; private init; }

    public bool NeedsOAuth { get; private init; }

    /// <summary>Where to make one, if the account's own password will not do.</summary>
    public string? AppPasswords { get; private init; }

    /// <summary>What it lists as folders, though they hold no mail.</summary>
    public string[] OtherFolders { get; private init; } = [];

    /// <summary>What to know before typing a password, or after one is refused.</summary>
    public string? PasswordAdvice => NeedsOAuth ? $"{Name} takes no passwords, only OAuth 2"
        : AppPasswords is null ? null
        : $"{Name} wants an app password, not your usual one: make one at {AppPasswords}";

    private (Protocol Protocol, string Text)[] Limits { get; init; } = [];

    public static MailProvider? OfDomain(string domain) => Array.Find(All, each => each.Domains.Contains(domain));

    public static MailProvider? OfExchanger(string host) =>
        Array.Find(All, each => each.Exchangers.Any(domain => DomainName.IsWithin(host, domain)));

    /// <summary>Also by a server's other names, such as export.imap.aol.com.</summary>
    public static MailProvider? OfServer(ServerAccount server) => Array.Find(All, each => each.Domains
        .Concat(each.Servers.Select(own => own.Host))
        .Any(domain => DomainName.IsWithin(DomainName.Normalize(server.Host), domain)));

    public IEnumerable<string> LimitsOf(Protocol protocol) =>
        Limits.Where(each => each.Protocol == protocol).Select(each => each.Text);

    private static ServerAccount[] UsualServers(string domain) =>
    [
        new(Protocol.Imap, $"imap.{domain}", true), new(Protocol.Pop3, $"pop.{domain}", true),
        new(Protocol.Smtp, $"smtp.{domain}", true),
    ];
}
