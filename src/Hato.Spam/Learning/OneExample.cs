namespace Hato.Spam.Learning;

/// <summary>
/// Learning and unlearning one example while the others stay as they are. Each method changes the entries of its
/// features, and nothing else.
/// </summary>
internal static class OneExample
{
    // The other examples are not there to push back, so a wrong label must not move the plane far.
    private const float MostForce = 1;

    // How far beyond doubt an example is put, and the fewest features that are trusted to carry all of that.
    private const float Clearance = 0.6f;
    private const int EnoughOwnFeatures = 10;

    /// <summary>Takes the step that <see cref="MarginLearner"/> would take for it, and returns its force.</summary>
    public static float Learn(Example example, Span<Entry> entries, Knowledge knowledge)
    {
        foreach (ref var entry in entries)
            entry = entry with { Counts = entry.Counts.With(example.IsSpam) };

        var weighing = new Weighing(knowledge, example.Features, entries);
        var curvature = MarginLearner.SoftnessOf(example.IsSpam, knowledge);
        foreach (var (i, feature) in example.Features.Index())
            curvature += FreedomOf(entries[i], knowledge) * weighing.ScaleOf(feature) * weighing.ScaleOf(feature);
        var force = Math.Clamp((1 - (example.Sign * weighing.Margin)) / curvature, 0, MostForce);
        Push(example, force, entries, knowledge);
        Memorize(example, entries, knowledge);
        return force;
    }

    /// <summary>Takes back its counts, and the force with which it was learned.</summary>
    public static void Unlearn(Example example, float force, Span<Entry> entries, Knowledge knowledge)
    {
        Push(example, -force, entries, knowledge);
        foreach (ref var entry in entries)
        {
            var counts = entry.Counts.Without(example.IsSpam);
            entry = counts.Total == 0 ? default : entry with { Counts = counts };
        }
    }

    /// <summary>
    /// Where the shared features leave an example in doubt, has those that it alone has make up the rest. So it and its
    /// near copies get the class that they were taught, and other mail is not affected. False if there was no need.
    /// </summary>
    public static bool Memorize(Example example, Span<Entry> entries, Knowledge knowledge)
    {
        var weighing = new Weighing(knowledge, example.Features, entries);
        var shortfall = Clearance + (example.IsSpam ? weighing.Bar - weighing.Evidence : weighing.Evidence);
        if (shortfall <= 0)
            return false;

        var own = 0;
        foreach (var entry in entries)
            own += entry.Counts.Total == 1 ? 1 : 0;
        var share = example.Sign * shortfall / Math.Max(own, EnoughOwnFeatures);
        foreach (var (i, feature) in example.Features.Index())
        {
            if (entries[i].Counts.Total == 1)
                entries[i] = entries[i] with { Weight = entries[i].Weight + (share / weighing.ScaleOf(feature)) };
        }

        return true;
    }

    private static float FreedomOf(Entry entry, Knowledge knowledge) =>
        entry.Counts.Total > 1 ? knowledge.Leanings[entry.Counts].Freedom : 0;

    private static void Push(Example example, float force, Span<Entry> entries, Knowledge knowledge)
    {
        var weighing = new Weighing(knowledge, example.Features, entries);
        foreach (var (i, feature) in example.Features.Index())
        {
            var step = example.Sign * force * weighing.ScaleOf(feature) * FreedomOf(entries[i], knowledge);
            entries[i] = entries[i] with { Weight = entries[i].Weight + step };
        }
    }
}
