using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;
using static Hato.Scheme.Matching.Pattern;

namespace Hato.Scheme.Matching;

internal enum Operation : byte
{
    Character,
    FoldedCharacter,
    OneOf,
    Accept,

    /// <summary>Goes on with the next instruction, and with less priority at the operand.</summary>
    Fork,

    /// <summary>Goes on at the operand, and with less priority with the next instruction.</summary>
    LazyFork,
    Jump,
    Save,

    /// <summary>Adds the number and the present bounds of a submatch to the end of what is saved.</summary>
    Keep,
    Assert,

    /// <summary>Runs the program that follows, and goes on at the operand if that matches.</summary>
    Require,
    Forbid,
}

internal record struct Instruction(Operation Operation, int Operand = 0, CharSet? Set = null, bool IsBackward = false);

/// <summary>Turns a pattern into a program for <see cref="Matcher"/>.</summary>
internal sealed class RegexpCompiler
{
    private readonly List<Instruction> program = [];

    public static Instruction[] Compile(Pattern pattern)
    {
        var compiler = new RegexpCompiler();
        compiler.Emit(pattern, isBackward: false);
        compiler.Add(new(Operation.Accept));
        return [.. compiler.program];
    }

    public static SchemeException TooLarge() => Errors.General(
        $"a regular expression has more than {Limits.RegexpSize:N0} parts, with its repetitions written out");

    private int Add(Instruction instruction)
    {
        Budget.Tick(24);
        program.Add(program.Count < Limits.RegexpSize ? instruction : throw TooLarge());
        return program.Count - 1;
    }

    private void PointHere(int from) => program[from] = program[from] with { Operand = program.Count };

    private void Emit(Pattern pattern, bool isBackward) => HostStack.Recurse(pattern, pattern =>
    {
        Budget.Tick();
        Dispatch(pattern, isBackward);
        return pattern;
    });

    private void Dispatch(Pattern pattern, bool isBackward)
    {
        switch (pattern)
        {
            case Character(var character, var ignoresCase):
                Add(ignoresCase
                    ? new(Operation.FoldedCharacter, Casing.Fold(character).Value)
                    : new(Operation.Character, character.Value));
                break;
            case OneOf(var set):
                Add(new(Operation.OneOf, Set: set));
                break;
            case Sequence(var parts):
                foreach (var part in isBackward ? parts.Reverse() : parts)
                    Emit(part, isBackward);
                break;
            case Choice(var options):
                EmitChoice(options, isBackward);
                break;
            case Repetition repetition:
                EmitRepetition(repetition, isBackward);
                break;
            case Submatch(var number, var body, var keepsAll):
                Add(new(Operation.Save, (2 * number) + (isBackward ? 1 : 0)));
                Emit(body, isBackward);
                Add(new(Operation.Save, (2 * number) + (isBackward ? 0 : 1)));
                if (keepsAll)
                    Add(new(Operation.Keep, number));
                break;
            case Assertion(var boundary):
                Add(new(Operation.Assert, (int)boundary));
                break;
            case Look(var body, var isBehind, var isNegated):
                var look = Add(new(isNegated ? Operation.Forbid : Operation.Require, IsBackward: isBehind));
                Emit(body, isBehind);
                Add(new(Operation.Accept));
                PointHere(look);
                break;
        }
    }

    private void EmitChoice(Pattern[] options, bool isBackward)
    {
        var exits = new List<int>();
        foreach (var option in options.SkipLast(1))
        {
            var fork = Add(new(Operation.Fork));
            Emit(option, isBackward);
            exits.Add(Add(new(Operation.Jump)));
            PointHere(fork);
        }

        Emit(options.LastOrDefault() ?? new OneOf(CharSet.Empty), isBackward);
        exits.ForEach(PointHere);
    }

    private void EmitRepetition(Repetition repetition, bool isBackward)
    {
        var (body, least, most, isGreedy) = repetition;
        var (exits, lastStart) = (new List<int>(), 0);
        for (var turn = 0; turn < (most ?? Math.Max(least, 1)); turn++)
        {
            if (turn >= least)
                exits.Add(Add(new(isGreedy ? Operation.Fork : Operation.LazyFork)));
            lastStart = program.Count;
            Emit(body, isBackward);
            if (program.Count == lastStart)
                break;
        }

        if (most is null)
            Add(new(isGreedy ? Operation.LazyFork : Operation.Fork, lastStart));
        exits.ForEach(PointHere);
    }
}
