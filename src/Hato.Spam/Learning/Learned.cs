using Hato.Spam.Tokens;

namespace Hato.Spam.Learning;

/// <summary>An example that the others put in the other class.</summary>
/// <param name="Example">The example.</param>
/// <param name="Probability">That it is spam, by the others.</param>
internal sealed record Suspect(Example Example, double Probability);

/// <summary>All that follows from some examples, whatever their order.</summary>
internal sealed class Learned
{
    private const float Contradicted = -0.5f;
    private const float Suspicious = -0.35f;
    private const float Surprising = 0.6f;
    private const float LogOddsPerMargin = 4;

    // The most by which any one feature is commoner in ham than in spam, in a mix of personal, list and bulk mail,
    // and where all ham is of one such kind.
    private const float UsualGap = 0.6f;
    private const float NarrowGap = 0.8f;

    private readonly Dictionary<Example, Standing> standings = new(ReferenceEqualityComparer.Instance);

    public Learned(IEnumerable<Example> given)
    {
        Example[] examples = [.. given.OrderBy(example => example.Identity.Value)];
        var spamCount = examples.Count(example => example.IsSpam);
        if (spamCount == 0 || spamCount == examples.Length)
            return;

        var counting = Task.Run(() => new Vocabulary(examples, Feature.InHeader));
        var (body, header) = (new Vocabulary(examples, 0), counting.GetAwaiter().GetResult());
        var knowledge = Knowledge = new(body.Table, header.Table, examples.Length - spamCount, spamCount);
        foreach (var (example, standing) in examples.Zip(MarginLearner.Learn(examples, body, header, knowledge)))
            standings[example] = standing;

        var gap = Math.Max(WidestGap(body, knowledge), WidestGap(header, knowledge));
        knowledge.Caution = new(
            Math.Clamp((gap - UsualGap) / (NarrowGap - UsualGap), 0, 1),
            (float)standings.Values.Count(standing => standing.MarginWithoutIt < Contradicted) / examples.Length);
        foreach (var example in examples.Where(example => standings[example].MarginWithoutIt < Surprising))
            Memorize(example, knowledge);
    }

    /// <summary>Null without examples of both classes.</summary>
    public Knowledge? Knowledge { get; }

    /// <summary>The most doubtful first.</summary>
    public IEnumerable<Suspect> Suspects => standings
        .Where(each => each.Value.MarginWithoutIt < Suspicious)
        .OrderBy(each => each.Value.MarginWithoutIt)
        .Select(each => new Suspect(
            each.Key, Scorer.ProbabilityOf(each.Key.Sign * LogOddsPerMargin * each.Value.MarginWithoutIt)));

    public float ForceOf(Example example) => standings.GetValueOrDefault(example).Force;

    private static float WidestGap(Vocabulary vocabulary, Knowledge knowledge)
    {
        var (perHam, perSpam, widest) = (1f / knowledge.HamCount, 1f / knowledge.SpamCount, 0f);
        foreach (var (_, counts) in vocabulary.Shared)
        {
            if ((counts.InHam * perHam) - (counts.InSpam * perSpam) is var gap && gap > widest)
                widest = gap;
        }

        return widest;
    }

    private static void Memorize(Example example, Knowledge knowledge)
    {
        Span<Entry> entries = stackalloc Entry[example.Features.Length];
        knowledge.Look(example.Features, entries);
        if (!OneExample.Memorize(example, entries, knowledge))
            return;
        foreach (var (i, feature) in example.Features.Index())
        {
            if (entries[i].Counts.Total == 1)
                knowledge.TableOf(feature).SetWeight(feature, entries[i].Weight);
        }
    }
}
