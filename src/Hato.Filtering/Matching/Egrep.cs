using System.Buffers;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Matching;

/// <summary>Where a match ends, and where the part after its <c>\/</c> starts, if it has one.</summary>
internal readonly record struct EgrepMatch(int End, int? Mark);

/// <summary>
/// A pattern as procmail matches it: on bytes, the match that ends first, and then as much as can be after <c>\/</c>.
/// .NET's expressions choose other matches, and so extract and count otherwise.
/// </summary>
internal sealed class Egrep
{
    private const int Unmarked = int.MaxValue;
    private const int SymbolsBetweenChecks = 4096;

    private readonly int stateCount;
    private readonly Threads opening;
    private readonly EgrepState[]?[] openingBySymbol = new EgrepState[EgrepParser.Edge + 1][];
    private readonly SearchValues<byte> firstBytes;

    public Egrep(byte[] pattern, bool ignoresCase)
    {
        var parser = new EgrepParser(pattern, ignoresCase);
        var start = parser.Parse();
        opening = new Threads(stateCount = parser.States.Count);
        opening.Enter(start, Unmarked, position: 0);
        firstBytes = SearchValues.Create(
        [
            .. Enumerable.Range(0, 256).Where(value => opening.Waiting.Exists(state => state.Symbols![value]))
                .Select(value => (byte)value),
        ]);
    }

    /// <summary>
    /// The first match from a place on. It may use again a newline that stands just before that place.
    /// </summary>
    public EgrepMatch? Find(ReadOnlySpan<byte> text, int from = 0)
    {
        if (opening.Accepted == Unmarked)
            return new EgrepMatch(from, null);

        var (current, next) = (new Threads(stateCount), new Threads(stateCount));
        EgrepMatch? best = opening.Accepted is null ? null : new EgrepMatch(from, from);
        var first = from == 0 || text[from - 1] == '\n' ? from - 1 : from;
        for (var (at, steps) = (first, 0); at <= text.Length; at++)
        {
            if (current.Waiting is [] && at > from)
            {
                if (best is not null)
                    break;
                at = text[at..].IndexOfAny(firstBytes) is >= 0 and var skipped ? at + skipped : text.Length;
            }

            if (++steps % SymbolsBetweenChecks == 0)
                Budget.CheckClock();
            var symbol = at < 0 || at == text.Length ? EgrepParser.Edge : text[at];
            Advance(current, next, symbol, at, latestMark: best?.Mark ?? Unmarked);
            (current, next) = (next, current);
            if (current.Accepted == Unmarked && best is null)
                return new EgrepMatch(at + 1, null);
            if (current.Accepted is { } mark && mark <= (best?.Mark ?? mark))
                best = new EgrepMatch(at + 1, mark);
        }

        return best;
    }

    private void Advance(Threads current, Threads next, int symbol, int at, int latestMark)
    {
        next.Clear();
        foreach (var state in current.Waiting)
        {
            if (state.Symbols![symbol] && current.MarkOf(state) <= latestMark)
                next.Enter(state.Next, current.MarkOf(state), at + 1);
        }

        if (latestMark < at)
            return;
        foreach (var state in openingBySymbol[symbol] ?? FindOpening(symbol))
            next.Enter(state.Next, opening.MarkOf(state) == Unmarked ? Unmarked : at, at + 1);
    }

    private EgrepState[] FindOpening(int symbol) =>
        openingBySymbol[symbol] = [.. opening.Waiting.Where(state => state.Symbols![symbol])];

    /// <summary>The states that the text so far can lead to, each with the earliest mark on a way there.</summary>
    private sealed class Threads(int stateCount)
    {
        private readonly (int Round, int Mark)[] entered = new (int, int)[stateCount];
        private readonly Stack<(EgrepState State, int Mark)> forks = new();
        private int round = 1;

        public List<EgrepState> Waiting { get; } = [];

        /// <summary>The earliest mark with which the pattern's end was reached, if it was.</summary>
        public int? Accepted { get; private set; }

        public int MarkOf(EgrepState state) => entered[state.Number].Mark;

        public void Clear()
        {
            Waiting.Clear();
            (round, Accepted) = (round + 1, null);
        }

        public void Enter(EgrepState? state, int mark, int position)
        {
            Follow(state, mark, position);
            while (forks.TryPop(out var fork))
                Follow(fork.State, fork.Mark, position);
        }

        private void Follow(EgrepState? state, int mark, int position)
        {
            for (; state is not null; state = state.Next)
            {
                mark = state.IsMark ? position : mark;
                var isNew = entered[state.Number].Round != round;
                if (!isNew && MarkOf(state) <= mark)
                    return;

                entered[state.Number] = (round, mark);
                if (state.Symbols is not null)
                {
                    if (isNew)
                        Waiting.Add(state);
                    return;
                }

                if (state.Other is not null)
                    forks.Push((state.Other, mark));
            }

            Accepted = Math.Min(Accepted ?? mark, mark);
        }
    }
}
