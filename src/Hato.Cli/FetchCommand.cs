using System.CommandLine;
using System.CommandLine.Help;
using System.Runtime.InteropServices;
using Hato.Fetch;
using Hato.Filtering;

namespace Hato.Cli;

/// <summary>hato-fetch.</summary>
internal sealed class FetchCommand
{
    public const string Tool = "hato-fetch";

    private const PosixSignal FileSizeExceeded = (PosixSignal)25;

    private const string Description = """
        Copies mail, as cp copies files: hato-fetch SOURCE... DESTINATION

        PATH, file:PATH
            An mbox, maildir or MH folder. A source may also be one message, or gzipped.
        mbox:PATH, maildir:PATH, mh:PATH
            The same, choosing the format of a new folder.
        imap://USER@HOST:PORT/MAILBOX, imaps://...
            A source. The password is $HATO_PASSWORD, or is asked for.
        hato:FILE
            A destination: the folders that the Scheme filter in FILE chooses.
        hato:
            The same with ~/.hato/filter, or the default folder if there is none.
        """;

    private readonly Argument<string[]> places = new("place")
    {
        Description = "Sources, then the destination, which is hato: if there is only one place",
    };

    private readonly Option<string> mailDirectory = new("--mail-dir")
    {
        Description = "Where a filter's folders are [default: ~/Mail]",
        HelpName = "DIR",
    };

    private readonly Option<string> config = new("--config", "-c")
    {
        Description = "The config file [default: ~/.hato/fetch/config]",
        HelpName = "FILE",
    };

    private readonly Option<bool> noConfig =
        new("--no-config") { Description = "Read no config file", Arity = ArgumentArity.Zero };

    private readonly Option<bool> version =
        new("--version", "-V") { Description = "Show the version", Arity = ArgumentArity.Zero };

    public int Run(string[] arguments)
    {
        var help = new HelpOption("--help", "-h") { Description = "Show this help" };
        var command = new Command(Tool, Description) { places, mailDirectory, config, noConfig, version, help };
        var parsed = command.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is HelpAction)
            return parsed.Invoke();
        if (FindMistake(parsed, arguments) is { } mistake)
            return Terminal.Fail(Tool, $"{mistake.TrimEnd('.')}; see hato-fetch --help", ExitStatus.Usage);
        return parsed.GetValue(version)
            ? Terminal.PrintVersion(Tool)
            : Fetch(parsed.GetValue(places)!, ReadSettings(parsed));
    }

    private static int Fetch(string[] names, MailSettings settings)
    {
        var endpoints = Array.ConvertAll(names, Endpoint.Parse);
        var (sources, destination) = endpoints is [_] ? (endpoints, null) : (endpoints[..^1], endpoints[^1]);

        // Ignored, the signal becomes a failed write, which is undone and reported.
        using var sizeLimit = PosixSignalRegistration.Create(FileSizeExceeded, signal => signal.Cancel = true);
        using var transfer = new Transfer(sources, destination, settings, Passwords.For, CancellationToken.None);

        // The first signal lets the batch in hand finish, and a second one ends the process as usual.
        using var stop = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, StopGently);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, StopGently);

        var summary = FetchReport.WithProgress(report => transfer.Run(report, stop.Token));
        FetchReport.Print(summary);
        return summary.IsSuccess ? ExitStatus.Success
            : summary.IsInterrupted ? ExitStatus.Interrupted
            : ExitStatus.Failure;

        void StopGently(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }
    }

    private string? FindMistake(ParseResult parsed, string[] arguments)
    {
        if (parsed.Errors is [var error, ..])
            return error.Message;

        // The parser takes an option that it does not know for one more place.
        var names = parsed.GetValue(places) ?? [];
        var mayBeOptions = names.Intersect(arguments.TakeWhile(argument => argument != "--"));
        if (mayBeOptions.FirstOrDefault(name => name is ['-', _, ..]) is { } option)
            return $"there is no option {option.Split('=')[0]}";
        if (parsed.GetValue(mailDirectory) == "")
            return "--mail-dir needs a directory";
        return names is [] && !parsed.GetValue(version) ? "name a source and a destination" : null;
    }

    private MailSettings ReadSettings(ParseResult parsed)
    {
        var settings = new MailSettings
        {
            MailDirectory = parsed.GetValue(mailDirectory),
            Spool = Environment.GetEnvironmentVariable("MAIL"),
            SystemSpool = Environment.UserName is { Length: > 0 } user ? $"/var/mail/{user}" : null,
        };
        var usual = FetchConfig.DefaultPath(settings);
        var path = parsed.GetValue(config) ?? (Path.Exists(usual) ? usual : null);
        return path is null || parsed.GetValue(noConfig)
            ? settings
            : FetchConfig.Apply(settings.ExpandHome(path), settings);
    }
}
