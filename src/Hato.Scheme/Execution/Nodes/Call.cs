using System.Runtime.CompilerServices;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>A call that returns here. Its operands are the arguments and then the procedure.</summary>
/// <param name="operands">The arguments, and then the procedure.</param>
/// <param name="location">Where it stands in the user's code.</param>
/// <param name="isTail">Whether it is in tail position, and so must leave nothing in a continuation.</param>
internal class Call(Node[] operands, SourceLocation? location, bool isTail) : Application(operands, location)
{
    private const int InCallee = 1;

    public sealed override Value Resume(ref Frame frame, Value value, in Progress progress) =>
        progress.Step == InCallee ? value : base.Resume(ref frame, value, progress);

    protected sealed override Value Apply(ref Frame frame, ReadOnlySpan<Value> values) =>
        Await(frame.Machine, frame.Machine.Call(values[^1], values[..^1]));

    [MethodImpl(MethodImplOptions.NoInlining)]
    protected Value Complete(ref Frame callee, Value result) =>
        Await(callee.Machine, Machine.Complete(ref callee, result));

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

    // The node has no work left. It saves itself to mark its place for a trace.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Value Await(Machine machine, Value result) =>
        !result.IsSignal ? result
        : isTail ? machine.Unwinder.NoteCallSite(Location)
        : machine.Unwinder.SaveCall(this, InCallee);
}

internal sealed class Call<TArguments, TOperator>(
    Node[] operands, TOperator procedure, SourceLocation? location, bool isTail) : Call(operands, location, isTail)
    where TArguments : struct, IValues
    where TOperator : struct, IOperand
{
    public override Value Eval(ref Frame frame)
    {
        Frame callee = default;
        if (!TryEvalOperands<TArguments, Values8>(ref frame, ref callee.Values))
            return Signal.Unwind;

        var target = procedure.Eval(ref frame);
        var machine = callee.Machine = frame.Machine;
        if (target.Object is not Closure closure || closure.Code.DirectArity != TArguments.Count)
            return CallOther(ref frame, ref callee, target);

        callee.Self = closure;
        while (machine.TryStep(ref callee))
        {
            var result = closure.Code.Body.Eval(ref callee);
            if (!result.IsSignal)
                return result;
            if (result != Signal.TailCall)
                return Complete(ref callee, Signal.Unwind);
            closure = callee.Self;
        }

        return Complete(ref callee, Signal.TailCall);
    }
}
