using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>Is told what a feature adds to the log odds.</summary>
internal delegate void EvidenceTaker(uint feature, double part);

/// <summary>A way to judge a message by what is known of its features.</summary>
internal abstract class Method
{
    public static Method Markovian { get; } = new MarkovianMethod();

    public static Method NaiveBayes { get; } = new BayesMethod();

    public static Method[] All { get; } = [Markovian, NaiveBayes];

    /// <summary>The log odds of spam.</summary>
    public abstract double LogOdds(
        Knowledge knowledge, ReadOnlySpan<uint> features, ReadOnlySpan<Entry> entries, EvidenceTaker? evidence);

    private sealed class MarkovianMethod : Method
    {
        public override double LogOdds(
            Knowledge knowledge, ReadOnlySpan<uint> features, ReadOnlySpan<Entry> entries, EvidenceTaker? evidence)
        {
            var weighing = new Weighing(knowledge, features, entries);
            for (var i = 0; evidence is not null && i < features.Length; i++)
                evidence(features[i], weighing.PartOf(features[i], entries[i]));
            return weighing.LogOdds;
        }
    }

    /// <summary>Naive Bayes on single words.</summary>
    private sealed class BayesMethod : Method
    {
        // Words that say little are many, and together would outvote the few that say much.
        private const float LeastEvidence = 1;
        private const float PriorStrength = 0.5f;

        public override double LogOdds(
            Knowledge knowledge, ReadOnlySpan<uint> features, ReadOnlySpan<Entry> entries, EvidenceTaker? evidence)
        {
            // Words are far from independent, so their plain sum would be certain of every message.
            var (scale, sum) = (0.5 / Math.Sqrt(1 + features.Length), 0.0);
            for (var i = 0; i < features.Length; i++)
            {
                var counts = entries[i].Counts;
                var odds = (features[i] & Feature.Chain) == 0 && counts.Total > 0 ? OddsOf(counts, knowledge) : 0;
                var part = Math.Abs(odds) >= LeastEvidence ? odds * scale : 0;
                evidence?.Invoke(features[i], part);
                sum += part;
            }

            return sum;
        }

        /// <summary>The log odds of a word, drawn towards even while it is rare (Robinson).</summary>
        private static float OddsOf(Counts counts, Knowledge knowledge)
        {
            var spamRate = (float)counts.InSpam / knowledge.SpamCount;
            var share = spamRate / (spamRate + ((float)counts.InHam / knowledge.HamCount));
            return MathF.Log(
                ((PriorStrength / 2) + (counts.Total * share)) / ((PriorStrength / 2) + (counts.Total * (1 - share))));
        }
    }
}
