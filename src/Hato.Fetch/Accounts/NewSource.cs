using Hato.Configuration.Editing;
using Hato.Fetch.Endpoints;
using Hato.Mail.Imap;
using Hato.Mail.Network;

namespace Hato.Fetch.Accounts;

/// <summary>What is done with an account's mail.</summary>
internal enum AccountMode
{
    Sync,
    Copy,
    Move,

    /// <summary>It is an SMTP server.</summary>
    Send,
}

/// <summary>A source that is about to be added, and its entry as a person would have written it.</summary>
internal sealed record NewSource(string Name, ServerAccount Account, Access Access, AccountMode Mode)
{
    /// <summary>Where its mail goes. Only syncing needs one.</summary>
    public string? Directory { get; init; }

    public IReadOnlyList<string> Mailboxes { get; init; } = [];

    public IReadOnlyList<string> Excepted { get; init; } = [];

    private bool KeepsFoldersApart => Mode != AccountMode.Sync && Directory is not null
        && new MailboxPatterns(Mailboxes, []) is { Included: not [], Only: null };

    private string Patterns => Excepted is []
        ? Quoted(Mailboxes)
        : $"{Quoted(Mailboxes.DefaultIfEmpty("*"))} (except {Quoted(Excepted)})";

    private bool HasUsualPort => Account.Port == ServerAccount.StandardPort(Account.Protocol, Account.UsesImplicitTls);

    public string ToEntry() => $"({ConfigText.Name(Name)}\n{string.Join('\n', Entries()
        .Where(entry => entry.Value is [_, ..])
        .Select(entry => $" ({entry.Key} {entry.Value!.Replace("\n", "\n ")})"))})";

    private static string? Quoted(string? text) => text is null ? null : ConfigText.Quote(text);

    private static string Quoted(IEnumerable<string> texts) => string.Join(' ', texts.Select(ConfigText.Quote));

    private static string? Switch(bool isOn) => isOn ? "#t" : null;

    private (string Key, string? Value)[] Entries() =>
    [
        ("protocol", $"{Account.Protocol}{(Account.UsesImplicitTls ? "s" : "")}".ToLowerInvariant()),
        ("host", Quoted(Account.Host)),
        ("port", HasUsualPort ? null : $"{Account.Port}"),
        ("ca-file", Quoted(Access.CaFile)),
        ("fingerprint", Quoted(Access.Fingerprints)),
        ("allow-plaintext?", Switch(Access.AllowsPlaintext == true)),
        ("username", Quoted(Account.User)),
        ("password-command", Quoted(Access.PasswordCommand)),
        ("token-command", Quoted(Access.TokenCommand)),
        ("oauth", Access.Stored?.Client?.Entries),
        ("secret", Access.Stored?.Secret?.Reference),
        ("mailboxes", Patterns),
        ("recursive?", Switch(KeepsFoldersApart)),
        (Mode == AccountMode.Sync ? "sync" : "destination", Quoted(Directory)),

        // Spelled out, so that a delete at the top of the config cannot turn a copy into a move.
        ("delete", Mode switch { AccountMode.Copy => "#f", AccountMode.Move => "#t", _ => null }),

        // The user's other devices still show the mail that is copied.
        ("no-flag-seen?", Switch(Mode == AccountMode.Copy && Account.Protocol == Protocol.Imap)),
    ];
}
