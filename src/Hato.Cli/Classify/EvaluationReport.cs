using Hato.Spam.Learning;

namespace Hato.Cli.Classify;

/// <summary>Errors by threshold, and a chart of where the scores of each class fall.</summary>
internal static class EvaluationReport
{
    private const int BarWidth = 24;

    private static readonly double[] Thresholds = [0.1, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99];
    private static readonly double[] Edges =
        [0, 0.001, 0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99, 0.999, 1];

    public static void Write(Evaluation evaluation, double chosen, TextWriter output)
    {
        var (ham, spam) = (evaluation.Ham, evaluation.Spam);
        output.WriteLine(
            $"{ham.Length} ham and {spam.Length} spam. Area above the ROC curve: {evaluation.RankingError:0.000000}");
        output.WriteLine("\nthreshold      ham misfiled       spam missed");
        foreach (var threshold in Thresholds.Union([chosen]).Order())
        {
            var (misfiled, missed) = (evaluation.HamMisfiledAt(threshold), evaluation.SpamMissedAt(threshold));
            output.WriteLine(
                $"{threshold,9:0.00##}{Share(misfiled, ham)}{Share(missed, spam)}{(threshold == chosen ? "  <" : "")}");
        }

        output.WriteLine($"\n{"ham",BarWidth + 7}    probability    spam");
        foreach (var (low, high) in Edges.Zip(Edges[1..]))
        {
            var (hams, spams) = (ham.Count(IsInside), spam.Count(IsInside));
            var range = $"{low:0.000} to {high:0.000}";
            output.WriteLine($"{Bar(hams, ham),BarWidth}{hams,7}  {range}  {spams,-7}{Bar(spams, spam)}".TrimEnd());

            bool IsInside(double score) => score > low && score <= high;
        }
    }

    private static string Share(int count, double[] all) => $"{count,10}{100.0 * count / all.Length,7:0.00}%";

    // By the square root, so that the few messages in the middle show.
    private static string Bar(int count, double[] all) =>
        new('█', (int)Math.Ceiling(BarWidth * Math.Sqrt((double)count / all.Length)));
}
