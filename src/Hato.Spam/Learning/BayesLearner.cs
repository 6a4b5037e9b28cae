using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>Naive Bayes on single words.</summary>
internal sealed class BayesLearner : Method
{
    // Words that say little are many, and together would outvote the few that say much.
    private const float LeastEvidence = 1;

    public override bool Uses(uint feature) => (feature & Feature.Chain) == 0;

    public override WeightTable Learn(IReadOnlyList<Example> examples, Vocabulary body, Vocabulary header)
    {
        var weights = new WeightTable.Builder();
        foreach (var zone in (Vocabulary[])[body, header])
        {
            foreach (var (feature, inHam, inSpam) in zone.Entries)
            {
                if (Uses(feature) && zone.LogOdds(inHam, inSpam) is var odds && Math.Abs(odds) >= LeastEvidence)
                    weights.Add(feature, odds);
            }

            foreach (var (example, row) in examples.Zip(zone.Rows))
            {
                var odds = example.IsSpam ? zone.LogOdds(0, 1) : zone.LogOdds(1, 0);
                foreach (var feature in row.Own)
                    weights.Add(feature, Uses(feature) ? odds : 0);
            }
        }

        return weights.Build(bias: 0);
    }

    // Words are far from independent, so their plain sum would be certain of every message.
    public override (float Body, float Header) Scales(int inBody, int inHeader)
    {
        var scale = 0.5f / MathF.Sqrt(1 + inBody + inHeader);
        return (scale, scale);
    }
}
