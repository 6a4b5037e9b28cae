namespace Hato.Mail.Stores.Mh;

/// <summary>The named sets of message numbers in .mh_sequences, such as <c>unseen: 3 7-12</c>.</summary>
internal sealed class MhSequences
{
    private const string Unseen = "unseen";

    // The first two have the names that mutt gives them.
    private static readonly (string Name, MessageFlags Flag)[] FlagSequences =
    [
        ("replied", MessageFlags.Answered), ("flagged", MessageFlags.Flagged), ("draft", MessageFlags.Draft),
        ("deleted", MessageFlags.Deleted), ("passed", MessageFlags.Passed),
    ];

    /// <summary>Each sequence as ranges, in order and apart.</summary>
    private readonly OrderedDictionary<string, List<(long First, long Last)>> sequences = [];

    public MhSequences(string text)
    {
        var unfolded = text.Replace("\r", "").Replace("\n ", " ").Replace("\n\t", " ");
        foreach (var line in unfolded.Split('\n'))
        {
            if (line.Split(':', 2) is not [var name, var members])
                continue;
            foreach (var range in members.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
            {
                var ends = range.Split('-', 2);
                if (int.TryParse(ends[0], out var first) && int.TryParse(ends[^1], out var last) && first <= last)
                    Add(name.Trim(), first, last);
            }
        }
    }

    public MessageFlags FlagsOf(long number) => FlagSequences
        .Where(sequence => Contains(sequence.Name, number))
        .Aggregate(
            Contains(Unseen, number) ? MessageFlags.None : MessageFlags.Seen,
            (flags, sequence) => flags | sequence.Flag);

    /// <summary>The other sequences that a message is in.</summary>
    public IReadOnlyList<string> KeywordsOf(long number) =>
        [.. sequences.Keys.Where(name => IsKeyword(name) && Contains(name, number))];

    /// <summary>Records a new message. A removed one that had its number may still be in the sequences.</summary>
    public void Set(long number, Message message)
    {
        Remove(number);
        if (!message.Flags.HasFlag(MessageFlags.Seen))
            Add(Unseen, number, number);
        foreach (var (name, _) in FlagSequences.Where(sequence => message.Flags.HasFlag(sequence.Flag)))
            Add(name, number, number);
        foreach (var keyword in message.Keywords.Where(IsKeyword))
            Add(keyword, number, number);
    }

    public void Remove(long number)
    {
        foreach (var ranges in sequences.Values)
            Remove(ranges, number);
    }

    public override string ToString() => string.Concat(sequences
        .Where(sequence => sequence.Value.Count > 0)
        .Select(sequence => $"{sequence.Key}: {string.Join(' ', sequence.Value.Select(Format))}\n"));

    // "cur" is where the user is in the folder.
    private static bool IsKeyword(string name) =>
        name is not (Unseen or "cur") && !name.Contains(':') && !Array.Exists(FlagSequences, each => each.Name == name);

    private static string Format((long First, long Last) range) =>
        range.First == range.Last ? $"{range.First}" : $"{range.First}-{range.Last}";

    /// <summary>The index of the first range that ends at or after a number.</summary>
    private static int Search(List<(long First, long Last)> ranges, long number)
    {
        var (low, high) = (0, ranges.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = ranges[middle].Last < number ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private static void Remove(List<(long First, long Last)> ranges, long number)
    {
        var index = Search(ranges, number);
        if (index == ranges.Count || ranges[index].First > number)
            return;

        (long First, long Last)[] sides = [(ranges[index].First, number - 1), (number + 1, ranges[index].Last)];
        ranges.RemoveAt(index);
        ranges.InsertRange(index, sides.Where(side => side.First <= side.Last));
    }

    private bool Contains(string name, long number) =>
        sequences.TryGetValue(name, out var ranges) && Search(ranges, number) is var index
        && index < ranges.Count && ranges[index].First <= number;

    private void Add(string name, long first, long last)
    {
        if (!sequences.TryGetValue(name, out var ranges))
            sequences[name] = ranges = [];

        var index = Search(ranges, first - 1);
        for (; index < ranges.Count && ranges[index].First <= last + 1; ranges.RemoveAt(index))
            (first, last) = (Math.Min(first, ranges[index].First), Math.Max(last, ranges[index].Last));
        ranges.Insert(index, (first, last));
    }
}
