using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;
using Hato.Fetch.Planning;
using Hato.Filtering.Configuration;
using Hato.Mail.Network;
using Hato.Mail.Selection;

namespace Hato.Cli.Fetch;

/// <summary>hato-fetch's command line. Every mistake in it is a <see cref="FormatException"/>.</summary>
internal sealed class FetchArguments
{
    /// <summary>Given by a daemon to the copy of itself that it leaves running.</summary>
    public const string DetachedOption = "--detached";

    private const string Description = """
        Copies mail, as cp copies files: hato-fetch SOURCE... DESTINATION
        Only what is new is copied. With one place the destination is hato:, and with none the sources are the config's.

        PATH, file:PATH       An mbox, maildir or MH folder; as a source, also a message or a gzipped mbox
        mbox: maildir: mh:    The same, choosing the format of a new folder (maildir++: for such a tree)
        imap[s]://USER@HOST:PORT/MAILBOX    In a source's mailbox, * and % are patterns
        pop[3][s]://USER@HOST:PORT          A source only
        USER@HOST, smtp:USER                An address, by way of the config's smtp-host
        smtp[s]://LOGIN@HOST:PORT/ADDRESS, lmtp://HOST:PORT/USER, lmtp:USER@/SOCKET
        hato:FILE             The folders that the filter in FILE chooses
        hato:                 ~/.hato/filter, or else the config's destination, or else the default folder
        pipe:COMMAND, |COMMAND    A command's output, or its input
        alias:NAME, :NAME     A source in the config
        -  test:SUBJECT  null:    Standard input or output; one made-up message; nothing
        """;

    private readonly Argument<string[]> places = new("place") { Description = "Sources, then the destination" };
    private readonly Command command = new(FetchCommand.Tool, Description);
    private readonly ParseResult parsed;

    public FetchArguments(string[] arguments)
    {
        command.Add(places);
        Repeated("--filter -f", "KEY[=VALUE]", "Copy only messages that match, as in Subject=hi, larger=5M or unseen");
        Repeated("--remove -r", "KEY[=VALUE]", "Leave out messages that match");
        Flag("--delete", "Delete each message from its source once every destination has it");
        Valued("--delete-after", "DAYS", "Delete those that have been copied and are this old");
        Repeated("--cc", "DESTINATION", "Copy to this too");
        Flag("--allow-relay", "Allow sending to addresses that are not of this machine");
        Flag("--recursive", "Copy a whole tree of folders");
        Flag("--all", "Copy everything, whatever the history says");
        Flag("--no-flag-seen", "Leave messages unseen on an IMAP server");
        Flag("--verify", "List the messages that the destination lacks, and change nothing");
        Flag("--no-run -n", "Log in and list the mailboxes, and change nothing");
        Flag("--json", "Print the summary as JSON");
        Flag("--daemon -d", "Keep fetching, in the background");
        Flag("--foreground", "Keep fetching, without going into the background");
        Valued("--interval -i", "SECONDS", "How often a daemon polls [default: 60]");
        Flag("--kill -k", "Stop the daemon");
        Valued("--password-command", "COMMAND", "Prints the password [default: $HATO_PASSWORD, ~/.netrc, or ask]");
        Valued("--token-command", "COMMAND", "Prints an OAuth 2 token, to log in with that");
        Valued("--ca-file", "FILE", "Trust these certificate authorities too");
        Repeated("--fingerprint", "SHA256", "Trust only the server with this certificate");
        Flag("--allow-plaintext", "Do without STARTTLS");
        Valued("--mail-dir", "DIR", "Where a filter's folders are [default: ~/Mail]");
        Valued("--config -c", "FILE", "The config file [default: ~/.hato/fetch/config]");
        Flag("--no-config", "Read no config file");
        Flag("--version -V", "Show the version");
        command.Add(new HelpOption("--help", "-h") { Description = "Show this help" });
        command.Add(new Option<bool>(DetachedOption) { Hidden = true, Arity = ArgumentArity.Zero });

        parsed = command.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (!WantsHelp)
            Check(arguments);
    }

    public bool WantsHelp => parsed.Action is HelpAction;

    public int PrintHelp() => parsed.Invoke();

    public bool Has(string flag) => parsed.GetValue<bool>(flag);

    public FetchRequest ToRequest() => new()
    {
        Places = [.. (parsed.GetValue(places) ?? []).Select(EndpointSyntax.Parse)],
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
        },
        Access = new Access
        {
            PasswordCommand = Text("--password-command"),
            TokenCommand = Text("--token-command"),
            CaFile = Text("--ca-file"),
            Fingerprints = [.. All("--fingerprint").Select(TlsPolicy.ParseFingerprint)],
            AllowsPlaintext = IfGiven("--allow-plaintext"),
        },
        MailDirectory = Text("--mail-dir"),
        ConfigPath = Text("--config"),
        ReadsConfig = !Has("--no-config"),
        AllowsRelay = Has("--allow-relay"),
        IgnoresHistory = Has("--all"),
    };

    private static Criterion ParseTest(string text) =>
        text.Split('=', 2) is [var key, var value]
            ? CriterionWords.Parse(key, value)
            : CriterionWords.Parse(text, null);

    private void Flag(string names, string description) => Add<bool>(names, description).Arity = ArgumentArity.Zero;

    private void Valued(string names, string value, string description) =>
        Add<string>(names, description).HelpName = value;

    private void Repeated(string names, string value, string description) =>
        Add<string[]>(names, description).HelpName = value;

    private Option Add<T>(string names, string description)
    {
        var spellings = names.Split(' ');
        var option = new Option<T>(spellings[0], spellings[1..]) { Description = description };
        command.Add(option);
        return option;
    }

    private bool? IfGiven(string flag) => Has(flag) ? true : null;

    private string[] All(string option) => parsed.GetValue<string[]>(option) ?? [];

    private string? Text(string option) =>
        parsed.GetValue<string>(option) is not "" and var text
            ? text
            : throw new FormatException($"{option} needs a value");

    private int? Number(string option, int least, int most) => Text(option) is not { } text ? null
        : int.TryParse(text, NumberStyles.None, null, out var number) && number >= least && number <= most ? number
        : throw new FormatException($"{option} takes a whole number from {least} to {most}");

    private void Check(string[] arguments)
    {
        if (parsed.Errors is [var error, ..])
            throw new FormatException(error.Message.TrimEnd('.'));

        // The parser takes an option that it does not know for one more place.
        var mayBeOptions = (parsed.GetValue(places) ?? []).Intersect(arguments.TakeWhile(argument => argument != "--"));
        if (mayBeOptions.FirstOrDefault(name => name is ['-', _, ..])?.Split('=')[0] is { } unknown)
        {
            var known = command.Options.Where(option => !option.Hidden).Select(option => option.Name);
            var nearest = unknown.Length > 2 ? Spelling.Nearest(unknown, known) : null;
            throw new FormatException(
                $"there is no option {unknown}{(nearest is null ? "" : $" (did you mean {nearest}?)")}");
        }

        string[] modes = ["--kill", "--verify", Has("--daemon") ? "--daemon" : "--foreground"];
        if (modes.Where(Has).ToList() is [var one, var other, ..])
            throw new FormatException($"{one} and {other} do not go together");
        if (Has("--kill") && Has("--no-run"))
            throw new FormatException("--kill and --no-run do not go together");
    }
}
