namespace Hato.Spam.Learning;

/// <summary>The probabilities that messages of known class were given.</summary>
internal sealed class Evaluation(IEnumerable<double> ham, IEnumerable<double> spam)
{
    public double[] Ham { get; } = [.. ham.Order()];

    public double[] Spam { get; } = [.. spam.Order()];

    /// <summary>
    /// The chance that a ham is ranked above a spam, with a tie as half: the area above the ROC curve.
    /// </summary>
    public double RankingError
    {
        get
        {
            var (wrong, below, atMost) = (0.0, 0, 0);
            foreach (var score in Ham)
            {
                while (below < Spam.Length && Spam[below] < score)
                    below++;
                while (atMost < Spam.Length && Spam[atMost] <= score)
                    atMost++;
                wrong += (below + atMost) / 2.0;
            }

            return wrong / Ham.Length / Spam.Length;
        }
    }

    /// <summary>Scores each of so many parts of some examples by what is learned from the other parts.</summary>
    public static Evaluation CrossValidate(Examples examples, Method method, int folds)
    {
        var parts = examples.All.OrderBy(example => (example.IsSpam, example.Identity.Value)).Index()
            .ToLookup(each => each.Index % folds, each => each.Item);
        var scores = parts
            .SelectMany(part =>
            {
                var learned = new Learned(parts.Where(other => other != part).SelectMany(other => other));
                var scorer = new Scorer(method, learned.Knowledge);
                return part.Select(example => (example.IsSpam, Score: scorer.Probability(example.Features)));
            })
            .ToLookup(each => each.IsSpam, each => each.Score);
        return new Evaluation(scores[false], scores[true]);
    }

    public int HamMisfiledAt(double threshold) => Ham.Count(score => score > threshold);

    public int SpamMissedAt(double threshold) => Spam.Count(score => score <= threshold);
}
