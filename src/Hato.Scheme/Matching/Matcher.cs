using System.Text;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme.Matching;

/// <summary>
/// Runs every path through a program in step, as Thompson and Pike did, so that time is linear in the text. Only a
/// look-ahead or look-behind reads a part of it again.
/// </summary>
internal sealed class Matcher(Automaton regexp, SchemeString subject, Range range, bool isBackward = false)
{
    private readonly Instruction[] program = regexp.Program;
    private readonly int[] visitedAt = Budget.NewArray<int>(regexp.Program.Length);
    private readonly Stack<Path> pending = [];
    private List<Path> current = [];
    private List<Path> following = [];
    private int generation = 1;
    private long work;

    /// <summary>Whether some path was still open at the end of the text.</summary>
    public bool WantsMore { get; private set; }

    private ReadOnlySpan<Rune> Text => subject.Characters[range];

    /// <summary>Where each submatch starts and ends, or -1, counting from the start of the range.</summary>
    public int[]? Match(int from, bool isWhole)
    {
        var unset = Budget.NewArray<int>(2 * (regexp.Names.Length + 1));
        Array.Fill(unset, -1);
        return Run(0, unset, from, isAnchored: isWhole, mustReachEnd: isWhole);
    }

    private int[]? Run(int entry, int[] saved, int at, bool isAnchored, bool mustReachEnd)
    {
        var text = Text;
        var (first, last, step) = (at, isBackward ? 0 : text.Length, isBackward ? -1 : 1);
        (Path Path, int End)? best = null;
        for (; ; at += step)
        {
            if (best is null && (!isAnchored || at == first))
            {
                if (!isAnchored && following.Count == 0 && (at = SkipToCandidate(at)) < 0)
                    break;
                Follow(new Path(entry, at, saved), at);
            }
            else if (following.Count == 0)
            {
                break;
            }

            (current, following) = (following, current);
            following.Clear();
            generation++;
            foreach (var path in current)
            {
                if (path.Start * step > best?.Path.Start * step)
                    break;
                if (program[path.Next].Operation != Operation.Accept)
                {
                    if (at == last)
                        WantsMore = true;
                    else if (Accepts(program[path.Next], text[isBackward ? at - 1 : at]))
                        Follow(path with { Next = path.Next + 1 }, at + step);
                }
                else if (!mustReachEnd || at == last)
                {
                    best = (path, at);
                    if (!regexp.PrefersLongest)
                        break;
                }
            }

            if (at == last)
                break;
        }

        return best is var (winner, end) ? [winner.Start, end, .. winner.Saved.AsSpan(2)] : null;
    }

    private static bool Accepts(Instruction instruction, Rune character) => instruction.Operation switch
    {
        Operation.Character => character.Value == instruction.Operand,
        Operation.FoldedCharacter => Casing.Fold(character).Value == instruction.Operand,
        _ => instruction.Set!.Contains(character),
    };

    private int SkipToCandidate(int from)
    {
        generation++;
        return StringSearch.IndexOf(subject.CodePoints[range][from..], regexp.Prefix) is >= 0 and var offset
            ? from + offset
            : -1;
    }

    /// <summary>Takes a path through all that reads no character, and notes where it then waits for one.</summary>
    private void Follow(Path path, int at)
    {
        do
        {
            while (path.Next >= 0 && visitedAt[path.Next] != generation)
            {
                visitedAt[path.Next] = generation;
                path = Step(path, at);
                if (++work % 1024 == 0)
                    Budget.Work(8 * 1024);
            }
        }
        while (pending.TryPop(out path));
    }

    private Path Step(Path path, int at)
    {
        var (operation, operand, _, looksBackward) = program[path.Next];
        var (onward, elsewhere) = (path with { Next = path.Next + 1 }, path with { Next = operand });
        switch (operation)
        {
            case Operation.Fork:
                pending.Push(elsewhere);
                return onward;
            case Operation.LazyFork:
                pending.Push(onward);
                return elsewhere;
            case Operation.Jump:
                return elsewhere;
            case Operation.Save:
                var saved = Budget.Copy<int>(path.Saved);
                saved[operand] = at;
                return onward with { Saved = saved };
            case Operation.Keep:
                Budget.Allocate(4L * path.Saved.Length);
                return onward with { Saved = [.. path.Saved, operand, .. path.Saved.AsSpan(2 * operand, 2)] };
            case Operation.Assert:
                return ((Boundary)operand).IsAt(Text, at) ? onward : Path.Ended;
            case Operation.Require or Operation.Forbid:
                Budget.Tick();
                var found = HostStack.Recurse(
                    (inner: new Matcher(regexp, subject, range, looksBackward), onward, at),
                    static look => look.inner.Run(look.onward.Next, look.onward.Saved, look.at, true, false));
                return found is null == (operation == Operation.Forbid)
                    ? elsewhere with { Saved = found ?? path.Saved }
                    : Path.Ended;
            default:
                following.Add(path);
                return Path.Ended;
        }
    }

    private readonly record struct Path(int Next, int Start, int[] Saved)
    {
        public static Path Ended => new(-1, 0, []);
    }
}
