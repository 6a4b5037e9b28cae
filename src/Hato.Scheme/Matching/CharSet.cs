using System.Text;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Matching;

/// <summary>A set of characters, which never changes.</summary>
internal sealed class CharSet : HeapObject
{
    public const string Expected = "a char-set";
    public const int End = 0x110000;

    private const int FirstSurrogate = 0xD800;
    private const int AfterSurrogates = 0xE000;

    private readonly Func<Rune, bool>? test;
    private int[]? bounds;

    public CharSet(int[] bounds) => this.bounds = bounds;

    /// <summary>One that is spelled out only if more is asked of it than whether it holds a character.</summary>
    public CharSet(Func<Rune, bool> test) => this.test = test;

    public static CharSet Empty { get; } = new([]);

    public static CharSet Full { get; } = new([0, FirstSurrogate, AfterSurrogates, End]);

    /// <summary>In order, the first code point of each run, and the one after its last.</summary>
    public int[] Bounds => bounds ??= Scan(test!);

    public int Count => Bounds.Select((bound, index) => index % 2 == 0 ? -bound : bound).Sum();

    public override string Description => string.Concat(Bounds.Chunk(2)
        .Select(run => run[1] == run[0] + 1 ? $" #x{run[0]:x}" : $" #x{run[0]:x}-#x{run[1] - 1:x}")
        .Prepend("char-set"));

    /// <summary>The characters of some ranges, each without its end. They may overlap, and come in any order.</summary>
    public static CharSet Of(IEnumerable<(int Start, int End)> ranges)
    {
        var merged = new List<int>();
        var clipped = ranges.Select(range => (range.Start, End: Math.Min(range.End, End)));
        foreach (var (start, end) in clipped.Where(range => range.Start < range.End).Order())
        {
            Budget.Tick();
            if (merged is [.., var last] && start <= last)
                merged[^1] = Math.Max(last, end);
            else
                merged.AddRange(start, end);
        }

        return new CharSet([.. merged]) & Full;
    }

    public static CharSet Of(IEnumerable<Rune> characters) =>
        Of(characters.Select(character => character.Value).Distinct().Select(code => (code, code + 1)));

    public static CharSet operator |(CharSet a, CharSet b) => Combine(a, b, (inA, inB) => inA || inB);

    public static CharSet operator &(CharSet a, CharSet b) => Combine(a, b, (inA, inB) => inA && inB);

    public static CharSet operator -(CharSet a, CharSet b) => Combine(a, b, (inA, inB) => inA && !inB);

    public static CharSet operator ^(CharSet a, CharSet b) => Combine(a, b, (inA, inB) => inA != inB);

    public bool Contains(Rune character) => test?.Invoke(character) ?? BoundsUpTo(character.Value) % 2 == 1;

    /// <summary>The least member that is not below a code point, or <see cref="End"/>.</summary>
    public int FirstFrom(int code) =>
        BoundsUpTo(code) is var passed && passed % 2 == 1 ? code : passed < Bounds.Length ? Bounds[passed] : End;

    public override void Measure(HeapMeter meter) => meter.Add(test is null ? 56 + (4L * Bounds.Length) : 0);

    private static int[] Scan(Func<Rune, bool> test)
    {
        // Nothing is assigned in planes 4 to 13, and the last two are for private use.
        var found = new List<int>();
        foreach (var (start, end) in (Span<(int, int)>)[(0, 0x40000), (0xE0000, 0xE1000)])
        {
            for (var code = start; code < end; code++)
            {
                if ((Rune.TryCreate(code, out var character) && test(character)) == (found.Count % 2 == 0))
                    found.Add(code);
            }
        }

        return [.. found];
    }

    private static CharSet Combine(CharSet a, CharSet b, Func<bool, bool, bool> keeps)
    {
        var (left, right, result) = (a.Bounds, b.Bounds, new List<int>());
        Budget.Allocate(4L * (left.Length + right.Length));
        for (var (i, j) = (0, 0); i < left.Length || j < right.Length;)
        {
            var (nextLeft, nextRight) = (i < left.Length ? left[i] : End + 1, j < right.Length ? right[j] : End + 1);
            var code = Math.Min(nextLeft, nextRight);
            (i, j) = (nextLeft == code ? i + 1 : i, nextRight == code ? j + 1 : j);
            if (keeps(i % 2 == 1, j % 2 == 1) == (result.Count % 2 == 0))
                result.Add(code);
        }

        return new([.. result]);
    }

    private int BoundsUpTo(int code) => Bounds.AsSpan().BinarySearch(code) is var found && found < 0 ? ~found : found + 1;
}
