using System.Numerics;
using System.Text;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Matching;

/// <summary>
/// A pattern in which * is any of its comparator's characters and ? is one (RFC 5228 2.7.1). Each * takes as little as
/// it can, so the pieces between them are found one after another, and none is looked for twice.
/// </summary>
internal sealed class Wildcard
{
    private const int AnyOne = -1;

    private readonly List<List<int>> pieces = [[]];
    private readonly Comparator comparator;

    public Wildcard(string written, Comparator comparator)
    {
        this.comparator = comparator;
        int[] pattern = comparator == Comparator.UnicodeCasemap
            ? [.. UnicodeCasemap.Fold(written).Select(each => each.Character)]
            : Array.ConvertAll(comparator.KeyOf(written), each => (int)each);
        for (var i = 0; i < pattern.Length; i++)
        {
            if (pattern[i] == '*')
            {
                pieces.Add([]);
            }
            else
            {
                pieces[^1].Add(
                    pattern[i] == '?' ? AnyOne : pattern[pattern[i] == '\\' && i + 1 < pattern.Length ? ++i : i]);
            }
        }
    }

    /// <summary>All of a text and then what each wildcard took, or null if it does not match.</summary>
    public string[]? Match(string text)
    {
        if (comparator == Comparator.UnicodeCasemap)
            return MatchFolded(text);
        if (Match<byte>(comparator.KeyOf(text)) is not { } taken)
            return null;
        var bytes = Encoding.UTF8.GetBytes(text);
        return [text, .. taken.Select(range => Encoding.UTF8.GetString(bytes.AsSpan(range)))];
    }

    private string[]? MatchFolded(string text)
    {
        var folded = UnicodeCasemap.Fold(text).ToArray();
        return Match<int>(Array.ConvertAll(folded, each => each.Character)) is { } taken
            ? [text, .. taken.Select(range => text[OriginOf(range.Start.Value)..OriginOf(range.End.Value)])]
            : null;

        int OriginOf(int place) => place < folded.Length ? folded[place].Origin : text.Length;
    }

    private List<Range>? Match<T>(ReadOnlySpan<T> text)
        where T : IBinaryInteger<T>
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
                if (piece[i] == AnyOne)
                    taken.Add((start + i)..(start + i + 1));
            }

            position = start + piece.Count;
        }

        return taken;
    }

    private static int? Find<T>(ReadOnlySpan<T> text, List<int> piece, int earliest, int latest)
        where T : IBinaryInteger<T>
    {
        for (var start = earliest; start <= latest; start++)
        {
            var length = 0;
            while (length < piece.Count
                && (piece[length] == AnyOne || piece[length] == int.CreateTruncating(text[start + length])))
            {
                length++;
            }

            if (length == piece.Count)
                return start;
            Budget.Work(length);
        }

        return null;
    }
}
