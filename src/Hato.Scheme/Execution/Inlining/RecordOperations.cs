using System.Runtime.CompilerServices;
using Hato.Scheme.Execution.Nodes;
using static Hato.Scheme.Execution.Inlining.Outcome;

namespace Hato.Scheme.Execution.Inlining;

/// <summary>The common case of one of the procedures that <c>define-record-type</c> makes.</summary>
internal interface IRecordOperation
{
    bool TryApply(ReadOnlySpan<Value> arguments, out Value result);
}

/// <summary>
/// A call of a variable that held a record procedure when the call was compiled. If it no longer does, or the arguments
/// are wrong, the general call takes over.
/// </summary>
internal sealed class RecordCall<TArguments, TOperation>(
    Node[] arguments, Box variable, TOperation operation, Application general) : Application(arguments, null)
    where TArguments : struct, IValues
    where TOperation : struct, IRecordOperation
{
    private readonly HeapObject? expected = variable.Value.Object;

    public override Value Eval(ref Frame frame)
    {
        TArguments values = default;
        if (!TryEvalOperands<TArguments, TArguments>(ref frame, ref values))
            return Signal.Unwind;
        return variable.Value.Object == expected && operation.TryApply(AsSpan(ref values), out var result)
            ? result
            : Apply(ref frame, AsSpan(ref values));
    }

    protected override Value Apply(ref Frame frame, ReadOnlySpan<Value> values) =>
        general.EvalRemaining(ref frame, values, null);
}

/// <summary>The same for an accessor, whose one argument can stay in registers.</summary>
internal sealed class FieldReference(Node[] arguments, Box variable, RecordType type, int index, Application general)
    : Application(arguments, null)
{
    private readonly HeapObject? expected = variable.Value.Object;
    private readonly Operand only = new(arguments[0]);

    public override Value Eval(ref Frame frame)
    {
        var value = only.Eval(ref frame);
        return value.Object is Record record && record.Type == type && variable.Value.Object == expected
            ? record.Fields[index]
            : Otherwise(ref frame, value);
    }

    protected override Value Apply(ref Frame frame, ReadOnlySpan<Value> values) =>
        general.EvalRemaining(ref frame, values, null);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Value Otherwise(ref Frame frame, Value value) =>
        value.IsSignal ? Suspend(ref frame) : Apply(ref frame, [value]);
}

internal readonly struct ReadField(RecordType type, int index) : IRecordOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryApply(ReadOnlySpan<Value> arguments, out Value result) =>
        arguments[0].Object is Record record && record.Type == type
            ? Is(record.Fields[index], out result)
            : Declined(out result);
}

internal readonly struct WriteField(RecordType type, int index) : IRecordOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryApply(ReadOnlySpan<Value> arguments, out Value result)
    {
        if (arguments[0].Object is not Record record || record.Type != type)
            return Declined(out result);
        Value.Store(ref record.Fields[index], arguments[1]);
        return Is(Value.Unspecified, out result);
    }
}

internal readonly struct IsRecord(RecordType type) : IRecordOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryApply(ReadOnlySpan<Value> arguments, out Value result) =>
        Is(Value.From(arguments[0].Object is Record record && record.Type == type), out result);
}

internal readonly struct MakeRecord(RecordType type, int[] fieldOfArgument) : IRecordOperation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryApply(ReadOnlySpan<Value> arguments, out Value result)
    {
        var record = new Record(type);
        if (arguments.Length < type.FieldCount)
        {
            for (var i = 0; i < type.FieldCount; i++)
                record.Fields[i] = Value.False;
        }

        for (var i = 0; i < arguments.Length; i++)
            Value.Store(ref record.Fields[fieldOfArgument[i]], arguments[i]);
        return Is<Value>(record, out result);
    }
}
