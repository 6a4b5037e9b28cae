using Hato.Cli.Fetch;
using Hato.Cli.Senders;
using Hato.Configuration;
using Hato.Delivery;
using Hato.Fetch;
using Hato.Fetch.Endpoints;
using Hato.Filtering;
using Hato.Filtering.Checking;
using Hato.Filtering.Sieve;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Stores.Trees;
using Hato.Scheme.Text;

namespace Hato.Cli.Filters;

/// <summary>hato filter. None of its commands delivers, sends, or changes a database.</summary>
internal static class FilterCommand
{
    private const string Tool = "hato";

    private const string Usage = """
        Tries a filter, in Scheme or Sieve. Nothing is delivered, sent or changed.

        Usage:
          hato filter check FILE...            Find errors, and rules that cannot work
          hato filter test FILE SOURCE...      Show where each message would go
          hato filter diff OLD NEW SOURCE...   Show what a change would send elsewhere
          hato filter to-scheme FILE.sieve     Print the same filter in Scheme

        Each command has its own --help.
        """;

    public static int Run(string[] words) => words switch
    {
        ["check", .. var rest] =>
            Simple("check", "FILE...", "Finds errors in filters, and rules that cannot work.", rest, Check),
        ["to-scheme", .. var rest] =>
            Simple("to-scheme", "FILE.sieve", "Prints a Sieve script as a Scheme filter.", rest, ToScheme),
        ["test", .. var rest] => Trial("test", "Shows where each message would go.", "FILE", rest),
        ["diff", .. var rest] =>
            Trial("diff", "Shows the messages that NEW would send elsewhere than OLD.", "OLD NEW", rest),
        _ => Terminal.Dispatch("hato filter", words, Usage, "check", "test", "diff", "to-scheme"),
    };

    private static int Simple(string verb, string usage, string description, string[] words, Func<string[], int> work)
    {
        var name = $"hato filter {verb}";
        return CommandLine.Run(
            name,
            () => new CommandLine(name, usage, description).Parse(words),
            command => work(command.Operands is [] ? throw new FormatException("name a filter") : command.Operands));
    }

    private static int Check(string[] paths) => paths.Max(path => Terminal.Run(Tool, () =>
    {
        var filter = new Filter(path, ReadSettings(), new FilterLimits());
        foreach (var finding in filter.Findings)
            Terminal.Warn(Tool, finding.Message);
        if (filter.Findings is [])
        {
            var programs = string.Join(", ", filter.Programs);
            Console.WriteLine(Printable.Line($"{path}: ok{(programs == "" ? "" : $"; it runs {programs}")}"));
        }

        return filter.Findings.All(each => each.Severity == Severity.Warning) ? ExitStatus.Success : ExitStatus.Failure;
    }));

    // The config says where Sieve's global scripts are. A mistake in it is no mistake of the filter's.
    private static MailSettings ReadSettings()
    {
        try
        {
            return FetchCommand.ReadConfig(new FetchRequest()).Settings;
        }
        catch (Exception failure) when (KnownFailures.IsExpected(failure))
        {
            return FetchCommand.DefaultSettings;
        }
    }

    private static int ToScheme(string[] paths)
    {
        var source = SourceFile.Open(paths is [var path] ? path : throw new FormatException("name one Sieve script"));
        Console.Write(SchemeWriter.Write(new SieveScript(source, ReadSettings())));
        return ExitStatus.Success;
    }

    private static int Trial(string verb, string description, string filters, string[] words)
    {
        var name = $"hato filter {verb}";
        return CommandLine.Run(name, () => new TrialArguments(name, description, filters, words), Trial);
    }

    private static int Trial(TrialArguments arguments)
    {
        var (request, setEnvelope) = (arguments.ToRequest(), EnvelopeOptions.Read(arguments));
        var config = FetchCommand.ReadConfig(request);
        var plan = FetchCommand.Plan(request, config);
        var explains = arguments.Has("--explain");
        using var first = new FilterTrial(arguments.Filters[0], plan.Settings, explains);
        using var second = arguments.Filters is [_, var path] ? new FilterTrial(path, plan.Settings, explains) : null;

        var runsPrograms = arguments.Has("--run-programs");
        if (runsPrograms)
        {
            first.RunPrograms();
            second?.RunPrograms();
        }

        using var report = new TrialReport(arguments.Has("--json"), explains, runsPrograms);
        var summary = SourceReading.ForEachMessage(plan, Begin, message =>
        {
            setEnvelope(message);
            if (second is null)
                report.Add(message, first.Try(message));
            else
                report.Compare(message, first.Try(message), second.Try(message));
        });
        report.Finish(isComparison: second is not null);
        foreach (var text in summary.Remarks.Select(remark => remark.Text).Concat(report.Remarks))
            Terminal.Warn(Tool, text);
        return report.Trouble is { } trouble ? Terminal.Fail(Tool, trouble)
            : summary.IsSuccess ? ExitStatus.Success
            : ExitStatus.Failure;

        void Begin(Branch folder)
        {
            first.Begin(folder.Source.Key, folder);
            second?.Begin(folder.Source.Key, folder);
        }
    }

    private sealed class TrialArguments : SourceArguments
    {
        private readonly int filterCount;

        public TrialArguments(string name, string description, string filters, string[] words)
            : base(
                name,
                $"{filters} SOURCE...",
                $"{description}\nNothing is delivered, sent or changed. A source is any that hato-fetch takes.")
        {
            filterCount = filters.Split(' ').Length;
            Flag("--json", "Print an object for each message, one to a line");
            Flag("--explain", "Show the lines that decided, and what the filter printed");
            Flag("--run-programs", "Run the programs that the filter asks, but none that it delivers to");
            Flag("--recursive", "Read a whole tree of folders");
            EnvelopeOptions.AddTo(this);
            AddSourceOptions();
            Parse(words);
        }

        public string[] Filters => Operands[..filterCount];

        public FetchRequest ToRequest() => Operands.Length <= filterCount
            ? throw new FormatException($"name {(filterCount == 1 ? "a filter" : "two filters")}, and then some mail")
            : RequestFor([.. Operands[filterCount..], "null:"]) with
            {
                Options = new SourceOptions { IsRecursive = IfGiven("--recursive") },
            };
    }
}
