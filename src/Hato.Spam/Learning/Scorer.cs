using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>What one method has learned. Several threads may use it.</summary>
internal sealed class Scorer(Method method, WeightTable table)
{
    public const double DefaultThreshold = 0.6;

    // Beyond this, a double could not tell probabilities near 1 apart.
    private const double MostLogOdds = 27;

    public WeightTable Table => table;

    /// <summary>Learns by some methods. Without examples of both classes, each gives every message even odds.</summary>
    public static Scorer[] Learn(IEnumerable<Example> given, params Method[] methods)
    {
        // In an order of their own, so that the result is the same in whatever order they were trained.
        Example[] examples = [.. given.OrderBy(example => example.Identity.Value)];
        if (examples.DistinctBy(example => example.IsSpam).Count() < 2)
            return Array.ConvertAll(methods, Untrained);
        var header = Task.Run(() => new Vocabulary(examples, Feature.InHeader));
        var body = new Vocabulary(examples, 0);
        var others = Array.ConvertAll(methods[1..], method => Task.Run(() => By(method)));
        return [By(methods[0]), .. others.Select(other => other.Result)];

        Scorer By(Method method) => new(method, method.Learn(examples, body, header.Result));
    }

    public static Scorer Untrained(Method method) => new(method, new WeightTable(0, 0, read: null));

    /// <param name="features">A message's features.</param>
    /// <param name="evidence">Is told what each feature adds to the log odds.</param>
    public double Probability(uint[] features, Action<uint, double>? evidence = null)
    {
        var inBody = Feature.CountInBody(features);
        var (body, header) = method.Scales(inBody, features.Length - inBody);
        double odds = table.Bias;
        foreach (var feature in features)
        {
            var part = method.Uses(feature) ? table[feature] * ((feature & Feature.InHeader) == 0 ? body : header) : 0;
            evidence?.Invoke(feature, part);
            odds += part;
        }

        return double.IsNaN(odds) ? 0.5 : 1 / (1 + Math.Exp(-Math.Clamp(odds, -MostLogOdds, MostLogOdds)));
    }
}
