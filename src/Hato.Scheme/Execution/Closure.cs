using System.Runtime.CompilerServices;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>Code with its own copy of each variable that it uses from the procedures around it.</summary>
internal sealed class Closure : Procedure
{
    public readonly Code Code;
    public FewValues<Values3> Captured;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Closure(Code code, int capturedCount)
    {
        Code = code;
        Captured.Reserve(capturedCount);
    }

    public override string? Name => Code.Name;

    public override bool HasBeenCalled => Code.HasBeenCalled;

    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments)
    {
        var code = Code;
        if (!code.Arity.Accepts(arguments.Length))
            return WrongArgumentCount(frame.Machine, code.Arity, arguments.Length);

        var required = code.Arity.Minimum;
        var rest = code.HasRest ? Lists.Of(arguments[required..]) : default;
        if (code.ParameterCount > Frame.Capacity)
        {
            // Too many for the frame: they travel in its first slot, and the body unpacks them.
            frame.Set(0, new Vector(code.HasRest ? [.. arguments[..required], rest] : arguments.ToArray()));
        }
        else
        {
            // In ascending order, so that arguments which lie further up this same frame are read in time.
            for (var i = 0; i < required; i++)
                frame.Set(i, arguments[i]);
            if (code.HasRest)
                frame.Set(required, rest);
        }

        frame.SetSelf(this);
        return Signal.TailCall;
    }

    public override void Measure(HeapMeter meter)
    {
        meter.Add(32, Code.Unit);
        Captured.Measure(meter);
    }
}
