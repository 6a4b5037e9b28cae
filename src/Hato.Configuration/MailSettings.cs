using System.Net;
using Hato.Mail.Files;
using Hato.Mail.Network;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Trees;

namespace Hato.Configuration;

/// <summary>What the user chose about where mail goes. Null leaves the choice to Hato.</summary>
internal sealed record MailSettings
{
    public string Home { get; init; } = UserFiles.Home;

    /// <summary>A path; or, on a server, the mailbox at the top, with null for the whole account.</summary>
    public string? MailDirectory { get; init; }

    /// <summary>The IMAP account, if the mail directory is one.</summary>
    public ServerAccount? MailAccount { get; init; }

    /// <summary>The format of the mail directory's new folders, whatever its others have.</summary>
    public FolderFormat? DemandedFormat { get; init; }

    public TreeLayout? DemandedLayout { get; init; }

    public string? DefaultFolder { get; init; }

    public FolderFormat DefaultFormat { get; init; } = FolderFormat.Maildir;

    /// <summary>How much the trash may hold. With 0 there is none.</summary>
    public long TrashBytes { get; init; } = 1L << 30;

    /// <summary>The value of <c>$MAIL</c>.</summary>
    public string? Spool { get; init; }

    /// <summary>The user's mailbox in the system's spool, which serves only if it is there to be written.</summary>
    public string? SystemSpool { get; init; }

    /// <summary>The only programs that a filter may run, or null if it may run any.</summary>
    public IReadOnlyList<string>? AllowedPrograms { get; init; }

    /// <summary>Holds the programs of Sieve's pipe, filter and execute.</summary>
    public string? SieveProgramDirectory { get; init; }

    /// <summary>Holds the scripts of Sieve's <c>include :global</c>.</summary>
    public string? SieveGlobalDirectory { get; init; }

    public string HatoDirectory => Path.Join(Home, ".hato");

    /// <summary>Null for the system's.</summary>
    public IPEndPoint? DnsServer { get; init; }

    /// <summary>Where the Scheme libraries are that the user or the system has installed.</summary>
    internal string[] InstalledLibraries =>
    [
        Path.Join(HatoDirectory, "lib"), Path.Join(Home, ".common-scheme", "lib"), "/usr/local/share/hato/lib",
        "/usr/share/hato/lib",
    ];

    public string ExpandHome(string path) => UserFiles.Expand(path, Home);
}
