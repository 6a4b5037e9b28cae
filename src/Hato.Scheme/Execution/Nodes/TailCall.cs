using System.Runtime.CompilerServices;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>A call that takes over the frame. Its operands are the arguments and then the procedure.</summary>
internal class TailCall(Node[] operands, SourceLocation? location) : Application(operands, location)
{
    protected sealed override Value Apply(ref Frame frame, ReadOnlySpan<Value> values) =>
        CallOther(ref frame, values[^1], values[..^1]);

    [MethodImpl(MethodImplOptions.NoInlining)]
    protected Value CallOther(ref Frame frame, Value procedure, ReadOnlySpan<Value> arguments)
    {
        if (procedure.IsUndefined)
            procedure = Operands[^1].Eval(ref frame);
        return procedure.IsSignal
            ? Suspend(ref frame, arguments)
            : Returned(ref frame, Procedure.Enter(procedure, ref frame, arguments));
    }
}

internal sealed class TailCall<TArguments, TOperator>(Node[] operands, TOperator procedure, SourceLocation? location)
    : TailCall(operands, location)
    where TArguments : struct, IValues
    where TOperator : struct, IOperand
{
    public override Value Eval(ref Frame frame)
    {
        TArguments arguments = default;
        if (!TryEvalOperands<TArguments, TArguments>(ref frame, ref arguments))
            return Signal.Unwind;

        var target = procedure.Eval(ref frame);
        if (target.Object is not Closure closure || closure.Code.DirectArity != TArguments.Count)
            return CallOther(ref frame, target, AsSpan(ref arguments));

        for (var i = 0; i < TArguments.Count; i++)
            frame.Set(i, Unsafe.Add(ref Unsafe.As<TArguments, Value>(ref arguments), i));
        frame.SetSelf(closure);
        return Signal.TailCall;
    }
}
