using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>Naive Bayes on single words.</summary>
internal sealed class BayesLearner : Method
{
    // Words that say little are many, and together would outvote the few that say much.
    private const float LeastEvidence = 1;

    public override bool Uses(uint feature) => (feature & Feature.Chain) == 0;

    public override (float[] Weights, float Bias) Learn(IReadOnlyList<Example> examples, Vocabulary vocabulary)
    {
        var weights = vocabulary.ByCounts(vocabulary.LogOdds);
        for (var i = 0; i < weights.Length; i++)
            weights[i] = Uses(vocabulary.Entries[i].Feature) && Math.Abs(weights[i]) >= LeastEvidence ? weights[i] : 0;
        return (weights, 0);
    }

    // Words are far from independent, so their plain sum would be certain of every message.
    public override (float Body, float Header) Scales(ReadOnlySpan<uint> features)
    {
        var scale = 0.5f / MathF.Sqrt(1 + features.Length);
        return (scale, scale);
    }
}
