using Hato.Cli.Fetch;
using Hato.Fetch.Endpoints;

namespace Hato.Cli.Sync;

/// <summary>hato sync's command line. Every mistake in it is a <see cref="FormatException"/>.</summary>
internal sealed class SyncArguments : SourceArguments
{
    private const string Description = """
        Keeps an IMAP account and a tree of maildirs alike, or two accounts: new mail,
        flags, deletions, moves and folders. What it deletes goes to the trash first.

          hato sync imaps://me@imap.example.org ~/Mail
          hato sync [NAME...]    The config's sources that have (sync "DIR"), or all

        The account is the far side, and the directory is the near side. To pull is to
        change the near side, and to push is to change the far side.
        """;

    public SyncArguments(string[] arguments)
        : base("hato sync", "[ACCOUNT DIR | NAME...]", Description)
    {
        Flag("--no-run -n", "Print each step that would be taken, and change nothing");
        Flag("--undo", "Put back the last run's deletions, moves and flags");
        Repeated("--confirm", "FOLDER", "Go on deleting in a folder that has been stopped");
        Repeated("--restore", "FOLDER", "Copy back what one side of a folder has lost");
        Flag("--merge", "Take on a tree that another account is synced with, and so give each the other's mail");
        Valued("--filter", "FILE", "Sort mail that is new in INBOX, on both sides");
        Flag("--allow-relay", "Allow the filter to send to addresses that are not of this machine");
        Valued("--after-sync", "COMMAND", "Run this if anything has changed");
        Flag("--json", "Print the summary as JSON");
        Section("Which folders and messages");
        Repeated("--mailbox", "PATTERN", "Only the mailboxes that fit; * and % are patterns [default: all]");
        Repeated("--except", "PATTERN", "Leave out those that fit");
        Repeated("--map", "FAR=NEAR", "Give a folder, and those in it, another name on the near side");
        Valued("--flatten", "TEXT", "Join the levels of near names with this, in place of nesting them");
        Valued("--max-age", "DAYS", "Copy no message that is older");
        Valued("--max-size", "SIZE", "Copy no message that is larger, as in 5M");
        Valued("--max-messages", "N", "Pull only each folder's newest N, and what is unread or flagged");
        Section("What travels (WAY is both, pull, push or none)");
        Flag("--pull", "Change only the near side");
        Flag("--push", "Change only the far side");
        Valued("--deletions", "WAY", "Which way deleting a message travels [default: both]");
        Valued("--new-folders", "WAY", "Which way making a folder travels [default: both]");
        Valued("--folder-removals", "WAY", "Which way removing a folder travels [default: both]");
        Valued("--max-deletions", "N",
            $"Stop a folder that would lose more [default: {SyncOptions.UsualMostDeletions}]");
        Flag("--expunge", "Delete the messages that are flagged as deleted");
        Valued("--keep-deleted", "SIDE", "On the near side, the far side or both, only flag mail as deleted");
        Flag("--server-trash", "Delete from the far side by moving to its own Trash too");
        Valued("--connections", "N", "The most logins to one server [default: 4]");
        AddDaemonOptions("syncing");
        AddSourceOptions(hasMailDirectory: false);
        Parse(arguments);
        var daemon = Has("--daemon") ? "--daemon" : "--foreground";
        RefuseTogether("--pull", "--push", "--filter");
        RefuseTogether("--kill", "--undo", "--restore", daemon);
        RefuseTogether("--kill", "--no-run");

    }

    public FetchRequest ToRequest() => RequestFor([]) with
    {
        Syncs = true,
        Places = [.. Operands.Select(ParsePlace)],
        Options = new SourceOptions
        {
            IntervalSeconds = Number("--interval", 1, SourceOptions.LongestInterval),
            Renamings = [.. All("--map").Select(Renaming.Parse)],
            UsesServerTrash = IfGiven("--server-trash"),
            Connections = Number("--connections", 1, SourceOptions.MostConnections),
            Sync = ToOptions(),
        },
        AllowsRelay = Has("--allow-relay"),
    };

    // A plain word is a source's name, unless it stands beside a URL.
    private Endpoint ParsePlace(string word) =>
        word.AsSpan().ContainsAny(":/") || word is "." or ".."
            || (Operands.Length == 2 && Operands.Any(each => each.Contains("://")))
            ? EndpointSyntax.Parse(word)
            : new Endpoint.Alias(word);

    private SyncOptions ToOptions() => new()
    {
        Included = All("--mailbox"),
        Excepted = All("--except"),
        Flatten = Text("--flatten") is { } text ? SyncOptions.ParseFlatten(text) : null,
        Direction = Has("--pull") ? Direction.Pull : Has("--push") ? Direction.Push : null,
        Deletions = Parsed("--deletions", SyncOptions.ParseDirection),
        NewFolders = Parsed("--new-folders", SyncOptions.ParseDirection),
        FolderRemovals = Parsed("--folder-removals", SyncOptions.ParseDirection),
        Expunges = IfGiven("--expunge"),
        KeepsDeleted = Parsed("--keep-deleted", SyncOptions.ParseSide),
        MostDays = Number("--max-age", 1, SourceOptions.MostDays),
        MostBytes = Parsed("--max-size", SyncOptions.ParseSize),
        MostMessages = Number("--max-messages", 1, int.MaxValue),
        MostDeletions = Number("--max-deletions", 0, int.MaxValue),
        Confirmed = All("--confirm"),
        Restored = All("--restore"),
        Merges = Has("--merge"),
        Filter = Text("--filter"),
        AfterSync = Text("--after-sync"),
    };

    private T? Parsed<T>(string option, Func<string, string, T> parse)
        where T : struct => Text(option) is { } text ? parse(option, text) : null;
}
