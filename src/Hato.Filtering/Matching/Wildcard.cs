using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Matching;

/// <summary>
/// A pattern in which * is any bytes and ? is one (RFC 5228 2.7.1). Each * takes as little as it can, so the pieces
/// between them are found one after another, and none is looked for twice.
/// </summary>
internal sealed class Wildcard
{
    private const short AnyByte = -1;

    private readonly List<List<short>> pieces = [[]];

    public Wildcard(ReadOnlySpan<byte> pattern)
    {
        for (var i = 0; i < pattern.Length; i++)
        {
            if (pattern[i] == '*')
            {
                pieces.Add([]);
            }
            else
            {
                pieces[^1].Add(
                    pattern[i] == '?' ? AnyByte : pattern[pattern[i] == '\\' && i + 1 < pattern.Length ? ++i : i]);
            }
        }
    }

    /// <summary>What each wildcard took, in order, or null if the text does not match.</summary>
    public List<Range>? Match(ReadOnlySpan<byte> text)
    {
        var taken = new List<Range>();
        var position = 0;
        foreach (var (index, piece) in pieces.Index())
        {
            var latest = text.Length - piece.Count;
            var earliest = index == pieces.Count - 1 ? Math.Max(latest, position) : position;
            if (Find(text, piece, earliest, index == 0 ? Math.Min(latest, 0) : latest) is not { } start)
                return null;
            if (index > 0)
                taken.Add(position..start);
            for (var i = 0; i < piece.Count; i++)
            {
                if (piece[i] == AnyByte)
                    taken.Add((start + i)..(start + i + 1));
            }

            position = start + piece.Count;
        }

        return taken;
    }

    private static int? Find(ReadOnlySpan<byte> text, List<short> piece, int earliest, int latest)
    {
        for (var start = earliest; start <= latest; start++)
        {
            var length = 0;
            while (length < piece.Count && (piece[length] == AnyByte || piece[length] == text[start + length]))
                length++;
            if (length == piece.Count)
                return start;
            Budget.Work(length);
        }

        return null;
    }
}
