using Hato.Fetch;
using Hato.Mail;
using Spectre.Console;

namespace Hato.Cli;

/// <summary>
/// What hato-fetch shows: progress on a terminal, counts on standard output, and troubles on standard error.
/// </summary>
internal static class FetchReport
{
    public static FetchSummary WithProgress(Func<Action<TransferProgress>, FetchSummary> run)
    {
        if (Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") is null or "dumb")
            return run(_ => { });

        var terminal = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        return terminal.Progress()
            .AutoClear(true)
            .Columns(
                new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn(), new TaskDescriptionColumn())
            .Start(display =>
            {
                var bar = display.AddTask(Messages(0), maxValue: 1);
                return run(progress => (bar.Value, bar.Description) = (progress.Fraction, Messages(progress.Messages)));
            });
    }

    public static void Print(FetchSummary summary)
    {
        var width = $"{summary.CopiesByFolder.Values.DefaultIfEmpty().Max()}".Length;
        var lines = summary.CopiesByFolder.Select(
            folder => $"{$"{folder.Value}".PadLeft(width + 2)}  {Printable.Line(folder.Key)}");
        var discarded = summary.Discarded > 0 ? $", {summary.Discarded} discarded" : "";
        var totals = $"{Messages(summary.Delivered)} delivered{discarded}, "
            + $"{summary.Failures.Count} failed, {summary.Skips.Count} skipped";
        Console.WriteLine(string.Join('\n', lines.Append(totals)));

        Explain(summary.Skips, "skipped");
        Explain(summary.Diversions, "sent to the default folder");
        if (summary.Diversions.Count > 0)
            Warn("~/.hato/filter.log says why each message went to the default folder");
        Explain(summary.Failures, "failed");
        summary.Errors.ForEach(Warn);
        if (summary.IsInterrupted)
            Warn("interrupted; the sources are unchanged");
    }

    private static string Messages(long count) => count == 1 ? "1 message" : $"{count} messages";

    private static void Warn(string message) => Terminal.Warn(FetchCommand.Tool, message);

    private static void Explain(Tally tally, string outcome)
    {
        var shown = tally.Examples.DistinctBy(example => example.Reason).ToList();
        foreach (var example in shown)
            Warn($"{example.Origin}: {outcome}: {example.Reason}");
        if (tally.Count > shown.Count)
            Warn($"{tally.Count - shown.Count} more {outcome}");
    }
}
