using Hato.Mail.Imap;
using Hato.Mail.Network;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Endpoints;

/// <summary>A source or destination, as named on the command line or in the config.</summary>
internal abstract record Endpoint
{
    /// <summary>
    /// A store on this machine. The format, if given, is demanded of a destination; a source's is detected.
    /// </summary>
    public sealed record Local(string Path, FolderFormat? Format = null, TreeLayout? Layout = null) : Endpoint;

    /// <summary>A filter file, or with no path the default destination.</summary>
    public sealed record Filter(string? Path) : Endpoint;

    /// <summary>Where a filter would put mail that it had nothing to say about.</summary>
    public sealed record DefaultFolder : Endpoint;

    /// <summary>A shell command. An empty one, as a destination, is procmail.</summary>
    public sealed record Pipe(string Command) : Endpoint;

    /// <summary>A source in the config.</summary>
    public sealed record Alias(string Name) : Endpoint;

    public sealed record Test(string? Subject) : Endpoint;

    public sealed record Null : Endpoint;

    /// <summary>Standard input or output.</summary>
    public sealed record Standard : Endpoint;

    /// <summary>An address, reached through the config's smtp-host.</summary>
    public sealed record Address(string Recipient, string? Sender = null) : Endpoint;

    public abstract record Server(ServerAccount Account) : Endpoint
    {
        public Access Access { get; init; } = new();
    }

    /// <summary>With no mailboxes named: INBOX, or all of them for a copy of the whole tree.</summary>
    public sealed record Imap(ServerAccount Account, MailboxPatterns? Mailboxes) : Server(Account);

    public sealed record Pop(ServerAccount Account) : Server(Account);

    public sealed record News(ServerAccount Account, string Group) : Server(Account);

    /// <summary>An SMTP or LMTP server. With no recipient, mail goes to the account's user.</summary>
    public sealed record Smtp(ServerAccount Account, string? Recipient, string? Sender = null) : Server(Account);
}

/// <summary>What the user said about how to trust a server and log in to it.</summary>
internal sealed record Access
{
    public string? UserCommand { get; init; }

    public string? Password { get; init; }

    public string? PasswordCommand { get; init; }

    public string? TokenCommand { get; init; }

    public StoredLogin? Stored { get; init; }

    public string? CaFile { get; init; }

    public IReadOnlyList<string> Fingerprints { get; init; } = [];

    public bool? AllowsPlaintext { get; init; }

    public bool HasSecret => (Password ?? PasswordCommand ?? TokenCommand) is not null || Stored is not null;

    /// <summary>Fills in what was left open.</summary>
    public Access Or(Access other) => (HasSecret ? this : other) with
    {
        UserCommand = UserCommand ?? other.UserCommand,
        CaFile = CaFile ?? other.CaFile,
        Fingerprints = Fingerprints is [] ? other.Fingerprints : Fingerprints,
        AllowsPlaintext = AllowsPlaintext ?? other.AllowsPlaintext,
    };

    // A record would print its password.
    public override string ToString() => nameof(Access);
}
