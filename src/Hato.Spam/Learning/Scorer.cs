namespace Hato.Spam.Learning;

/// <summary>Gives messages their probability of spam. Several threads may use it.</summary>
/// <param name="method">How.</param>
/// <param name="knowledge">Null without examples of both classes, and then every message has even odds.</param>
internal sealed class Scorer(Method method, Knowledge? knowledge)
{
    public const double DefaultThreshold = 0.6;

    // Beyond this, a double could not tell probabilities near 1 apart.
    private const double MostLogOdds = 27;

    public static double ProbabilityOf(double logOdds) =>
        double.IsNaN(logOdds) ? 0.5 : 1 / (1 + Math.Exp(-Math.Clamp(logOdds, -MostLogOdds, MostLogOdds)));

    public double Probability(ReadOnlySpan<uint> features) => ProbabilityOf(LogOdds(features));

    public double LogOdds(ReadOnlySpan<uint> features, EvidenceTaker? evidence = null)
    {
        if (knowledge is null)
            return 0;
        Span<Entry> entries = stackalloc Entry[features.Length];
        knowledge.Look(features, entries);
        return method.LogOdds(knowledge, features, entries, evidence);
    }
}
