using System.Globalization;
using System.Text;

namespace Hato.Filtering.Matching;

/// <summary>The form in which i;unicode-casemap compares text: decomposed, and in one case (RFC 5051 2).</summary>
/// <remarks>.NET decomposes only by way of ICU, which the binary does without.</remarks>
internal static class UnicodeCasemap
{
    private const int FirstSyllable = 0xAC00, LastSyllable = 0xD7A3;

    private static Dictionary<int, int[]> Decompositions => field ??= ReadDecompositions();

    /// <summary>Each character of that form, and where in the text the one that it came from starts.</summary>
    public static IEnumerable<(int Character, int Origin)> Fold(string text)
    {
        var origin = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            foreach (var part in Decompose(rune.Value))
                yield return (Rune.ToUpperInvariant(new Rune(part)).Value, origin);
            origin += rune.Utf16SequenceLength;
        }
    }

    // Hangul is decomposed by rule (Unicode 3.12).
    private static int[] Decompose(int character) => (character - FirstSyllable) switch
    {
        _ when character < 0x80 => [character],
        >= 0 and <= LastSyllable - FirstSyllable and var index =>
        [
            0x1100 + (index / 588), 0x1161 + (index % 588 / 28),
            .. index % 28 == 0 ? [] : new[] { 0x11A7 + (index % 28) },
        ],
        _ => Decompositions.GetValueOrDefault(character) ?? [character],
    };

    private static Dictionary<int, int[]> ReadDecompositions()
    {
        using var table =
            new StreamReader(typeof(UnicodeCasemap).Assembly.GetManifestResourceStream("decompositions.txt")!);
        return table.ReadToEnd().Split('\n').Where(line => line is [not '#', ..])
            .Select(line => Array.ConvertAll(
                line.Split(' '), number => int.Parse(number, NumberStyles.HexNumber, CultureInfo.InvariantCulture)))
            .ToDictionary(row => row[0], row => row[1..]);
    }
}
