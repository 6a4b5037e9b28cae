using Hato.Fetch.Transfers;
using Hato.Mail;
using Spectre.Console;

namespace Hato.Cli.Fetch;

/// <summary>
/// What hato-fetch shows people: progress on a terminal, then counts, and troubles on standard error.
/// </summary>
internal static class FetchReport
{
    public static void ShowProgress(string name, Action<Action<TransferProgress>> work)
    {
        if (!ProgressBar.CanShow)
        {
            TransferProgress.Hide(name, work);
            return;
        }

        ProgressBar.Show(name, [new PercentageColumn(), new RemainingTimeColumn()], (bar, label) =>
            work(done => (bar.Value, bar.Description) = (done.Fraction, $"{done.Messages} from {label}")));
    }

    public static void Print(FetchSummary summary, FetchMode mode, TextWriter output)
    {
        var lines = mode switch
        {
            FetchMode.Trial => summary.Trials.Select(Describe),
            FetchMode.Verify => summary.Missing.Select(Describe).Append(
                $"{FetchSummary.Messages(summary.AlreadyThere)} verified, {summary.Missing.Count} missing"),
            _ => CountsByFolder(summary).Append(summary.Totals),
        };
        output.Write(string.Concat(lines.Select(line => $"{Printable.Line(line)}\n")));
    }

    /// <summary>Explains what there is to explain, and gives the exit status.</summary>
    public static int Conclude(string tool, RunSummary summary)
    {
        foreach (var (_, text) in summary.Remarks)
            Terminal.Warn(tool, text);
        if (summary.IsInterrupted)
            Terminal.Warn(tool, "interrupted; nothing is lost");
        return summary.IsSuccess ? ExitStatus.Success
            : summary.IsInterrupted ? ExitStatus.Interrupted
            : ExitStatus.Failure;
    }

    private static IEnumerable<string> CountsByFolder(FetchSummary summary)
    {
        var width = $"{summary.CopiesByFolder.Values.DefaultIfEmpty().Max()}".Length;
        return summary.CopiesByFolder.Select(folder => $"{$"{folder.Value}".PadLeft(width + 2)}  {folder.Key}");
    }

    private static string Describe(Trial trial) =>
        $"{trial.Source}{(trial.Messages is { } count ? $" ({FetchSummary.Messages(count)})" : "")}"
        + $" -> {string.Join(", ", trial.Destinations)}";

    private static string Describe(MissingMessage missing) =>
        $"missing from {missing.Destination}: {missing.Origin}\t{missing.MessageId}\t{missing.Subject}";
}
