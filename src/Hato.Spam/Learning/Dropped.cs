namespace Hato.Spam.Learning;

/// <summary>The examples that a full model gave up, by class and by the folder that they were taught from.</summary>
internal sealed class Dropped
{
    private const int MostGroupsNamed = 10;

    private readonly Dictionary<(bool IsSpam, string Folder), Group> groups = [];

    public int Count { get; private set; }

    /// <summary>A sentence for the user, or null if nothing was dropped.</summary>
    public string? Notice
    {
        get
        {
            var largest = groups.Values.OrderByDescending(group => group.Count).ToList();
            var others = largest.Skip(MostGroupsNamed).Sum(group => group.Count);
            return Count == 0 ? null : "the spam model is full, so it dropped "
                + string.Join("; ", largest.Take(MostGroupsNamed)) + (others > 0 ? $"; and {others:N0} more" : "");
        }
    }

    public void Add(Example example)
    {
        var (provenance, time) = (example.Provenance, example.Provenance.Time);
        var key = (example.IsSpam, provenance.Folder);
        var group = groups.GetValueOrDefault(key) ?? new(key.IsSpam, key.Folder, 0, uint.MaxValue, 0);
        if (provenance.IsKnown)
            group = group with { First = Math.Min(group.First, time), Last = Math.Max(group.Last, time) };
        groups[key] = group with { Count = group.Count + 1 };
        Count++;
    }

    private sealed record Group(bool IsSpam, string Folder, int Count, uint First, uint Last)
    {
        public override string ToString() => $"{Count:N0} {(IsSpam ? "spam" : "ham")}"
            + (Folder is "" ? "" : $" from {Folder}")
            + (First > Last ? ", taught by an earlier Hato"
                : Day(First) == Day(Last) ? $", dated {Day(First)}"
                : $", dated {Day(First)} to {Day(Last)}");

        private static string Day(uint time) => $"{DateTimeOffset.FromUnixTimeSeconds(time):yyyy-MM-dd}";
    }
}
