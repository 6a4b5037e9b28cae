using Hato.Fetch.Endpoints;
using Hato.Mail.Selection;

namespace Hato.Cli.Fetch;

/// <summary>hato-fetch's command line. Every mistake in it is a <see cref="FormatException"/>.</summary>
internal sealed class FetchArguments : SourceArguments
{
    private const string Description = """
        Copies mail, as cp copies files, but only what is new. With one place, the
        destination is hato:. With none, the sources are the config's.

        Places:
          PATH, file:PATH             An mbox, maildir or MH folder; as a source, also
                                      a message, a directory of those or of mboxes, a
                                      compressed mbox, or a zip or tar archive
          mbox:PATH, maildir:PATH, mh:PATH, maildir++:PATH
                                      The same, choosing a new folder's or tree's format
          imap[s]://USER@HOST:PORT/MAILBOX
                                      In a source's mailbox, * and % are patterns
          pop[3][s]://USER@HOST:PORT  A source only
          nntp[s]://USER@HOST:PORT/GROUP
                                      A newsgroup; a source only
          USER@HOST, smtp:USER        An address, by way of the config's smtp-host
          smtp[s]://LOGIN@HOST:PORT/ADDRESS, lmtp://HOST:PORT/USER, lmtp:USER@/SOCKET
                                      An address, by way of that server
          hato:FILE                   The folders that the filter in FILE chooses
          hato:                       ~/.hato/filter, or else the config's destination,
                                      or else the default folder
          pipe:COMMAND, |COMMAND      A command's output, or its input
          alias:NAME, :NAME           A source in the config
          test:SUBJECT                One made-up message
          null:                       Nothing

        A lone - is standard input or output.
        """;

    public FetchArguments(string[] arguments)
        : base(FetchCommand.Tool, "[SOURCE... [DESTINATION]]", Description)
    {
        Repeated("--filter -f", "KEY[=VALUE]", "Copy only messages that match, as in Subject=hi, larger=5M or unseen");
        Repeated("--remove -r", "KEY[=VALUE]", "Leave out messages that match");
        Flag("--delete", "Delete each message from its source once every destination has it");
        Valued("--delete-after", "DAYS", "Delete those that have been copied and are this old");
        Flag("--server-trash", "Delete by moving to an IMAP server's Trash, as Gmail needs");
        Repeated("--cc", "DESTINATION", "Copy to this too");
        Flag("--allow-relay", "Allow sending to addresses that are not of this machine");
        Flag("--recursive", "Copy a whole tree of folders");
        Repeated("--map", "FROM=TO", "With --recursive, give a folder and those in it another name");
        Valued("--connections", "N", "With --recursive, the most logins to one server [default: 4]");
        Flag("--all", "Copy everything, even what the destination has had");
        Flag("--no-flag-seen", "Leave messages unseen on an IMAP server");
        Flag("--verify", "List the messages that the destination lacks, and change nothing");
        Flag("--no-run -n", "Log in and list the mailboxes, and change nothing");
        Flag("--json", "Print the summary as JSON");
        Flag("--debug", "Log each poll");
        AddDaemonOptions("fetching");
        AddSourceOptions();
        Flag("--version -V", "Show the version");
        Parse(arguments);
        RefuseTogether("--kill", "--verify", Has("--daemon") ? "--daemon" : "--foreground");
        RefuseTogether("--kill", "--no-run");
    }

    /// <summary>The destination, if it is named like a filter but lacks the <c>hato:</c> that would run it.</summary>
    public string? BareFilter =>
        Operands is [_, .., var last] && Path.GetExtension(last) is ".scm" or ".sieve" && File.Exists(last)
            ? last
            : null;

    public FetchRequest ToRequest() => RequestFor(Operands) with
    {
        Copies = [.. All("--cc").Select(EndpointSyntax.Parse)],
        Options = new SourceOptions
        {
            Criteria =
            [
                .. All("--filter").Select(ParseTest),
                .. All("--remove").Select(each => new Criterion.Not(ParseTest(each))),
            ],
            Retention = Retention.From(IfGiven("--delete"), Number("--delete-after", 0, SourceOptions.MostDays)),
            IntervalSeconds = Number("--interval", 1, SourceOptions.LongestInterval),
            LeavesUnseen = IfGiven("--no-flag-seen"),
            IsRecursive = IfGiven("--recursive"),
            Renamings = [.. All("--map").Select(Renaming.Parse)],
            UsesServerTrash = IfGiven("--server-trash"),
            Connections = Number("--connections", 1, SourceOptions.MostConnections),
        },
        AllowsRelay = Has("--allow-relay"),
        IgnoresHistory = Has("--all"),
        IsDebugging = Has("--debug"),
    };

    private static Criterion ParseTest(string text) =>
        text.Split('=', 2) is [var key, var value]
            ? CriterionWords.Parse(key, value)
            : CriterionWords.Parse(text, null);
}
