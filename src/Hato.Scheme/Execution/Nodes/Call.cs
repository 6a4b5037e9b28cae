using System.Runtime.CompilerServices;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>A call that returns here. Its operands are the arguments and then the procedure.</summary>
internal class Call(Node[] operands, SourceLocation? location) : Application(operands, location)
{
    protected sealed override Value Apply(ref Frame frame, ReadOnlySpan<Value> values) =>
        Returned(ref frame, frame.Machine.Call(values[^1], values[..^1]));

    [MethodImpl(MethodImplOptions.NoInlining)]
    protected Value Complete(ref Frame callee, Value result) =>
        Returned(ref callee, Machine.Complete(ref callee, result));

    /// <summary>Calls whatever is not a closure that takes exactly the arguments now in the callee's frame.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    protected Value CallOther(ref Frame frame, ref Frame callee, Value procedure)
    {
        if (procedure.IsUndefined)
            procedure = Operands[^1].Eval(ref frame);
        var arguments = callee.Slots(Operands.Length - 1);
        if (procedure.IsSignal)
            return Suspend(ref frame, arguments);

        var result = Procedure.Enter(procedure, ref callee, arguments);
        return result.IsSignal ? Complete(ref callee, result) : result;
    }
}

internal sealed class Call<TArguments, TOperator>(Node[] operands, TOperator procedure, SourceLocation? location)
    : Call(operands, location)
    where TArguments : struct, IValues
    where TOperator : struct, IOperand
{
    public override Value Eval(ref Frame frame)
    {
        Frame callee = default;
        if (!TryEvalOperands<TArguments, Values6>(ref frame, ref callee.Values))
            return Signal.Unwind;

        var target = procedure.Eval(ref frame);
        var machine = callee.Machine = frame.Machine;
        if (target.Object is not Closure closure || closure.Code.DirectArity != TArguments.Count)
            return CallOther(ref frame, ref callee, target);

        callee.Self = closure;
        var result = machine.TryStep(ref callee) ? closure.Code.Body.Eval(ref callee) : Signal.TailCall;
        return result.IsSignal ? Complete(ref callee, result) : result;
    }
}
