using System.Runtime.CompilerServices;

namespace Hato.Scheme.Execution.Nodes;

internal sealed class MakeClosure(Code code, Node[] captures) : Node
{
    private readonly Operand[] sources = Array.ConvertAll(captures, capture => new Operand(capture));

    public override Value Eval(ref Frame frame)
    {
        var closure = Allocate();
        Capture(ref frame, closure);
        return closure;
    }

    public Closure Allocate() => new(code, sources.Length);

    public void Capture(ref Frame frame, Closure closure)
    {
        for (var i = 0; i < sources.Length; i++)
            Value.Store(ref closure.Captured[i], sources[i].Eval(ref frame));
    }
}

/// <summary>Binds procedures that refer to each other: all are allocated before any captures the others.</summary>
internal sealed class BindClosures(int firstSlot, MakeClosure[] closures, Node body) : Node
{
    public override Value Eval(ref Frame frame)
    {
        for (var i = 0; i < closures.Length; i++)
            frame.Set(firstSlot + i, closures[i].Allocate());
        for (var i = 0; i < closures.Length; i++)
            closures[i].Capture(ref frame, (Closure)frame.Get(firstSlot + i).Object!);
        return body.Eval(ref frame);
    }
}

/// <summary>The body of a procedure that needs more slots than a standard frame has.</summary>
internal sealed class WideBody(int parameterCount, int slotCount, Node body) : Node
{
    public override Value Eval(ref Frame frame) => WideFrame.Run(new Entry(this), ref frame, slotCount);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Value EvalIn(ref Frame given, ref Frame wide)
    {
        var arguments = parameterCount > Frame.Capacity
            ? ((Vector)given.Get(0).Object!).Items
            : given.Slots(parameterCount);
        for (var i = 0; i < arguments.Length; i++)
            wide.Set(i, arguments[i]);

        var result = body.Eval(ref wide);
        if (result == Signal.TailCall)
        {
            given.SetSelf(wide.Self);
            for (var i = wide.Self.Code.SlotsOnEntry - 1; i >= 0; i--)
                given.Set(i, wide.Get(i));
        }
        else if (result.IsSignal)
        {
            wide.Machine.Unwinder.SaveFrame(ref wide, slotCount);
        }

        return result;
    }

    private readonly struct Entry(WideBody node) : IWideWork
    {
        public Value Run(ref Frame given, ref Frame wide) => node.EvalIn(ref given, ref wide);
    }
}

/// <summary>Stands for a procedure that was paused with its arguments in place, before its body began.</summary>
internal sealed class ProcedureEntry : Node
{
    public static readonly ProcedureEntry Instance = new();

    public override Value Eval(ref Frame frame) => Signal.TailCall;

    public override Value Resume(ref Frame frame, Value value, in Progress progress) => Eval(ref frame);
}
