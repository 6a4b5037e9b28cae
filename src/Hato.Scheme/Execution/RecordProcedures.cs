using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>One of the procedures that <c>define-record-type</c> makes.</summary>
internal abstract class RecordProcedure(RecordType type, Symbol name) : Procedure
{
    protected readonly RecordType Type = type;

    public override string Name => name.Text;

    public override void Measure(HeapMeter meter) => meter.Add(48, Type, name);

    protected Value Refuse(Machine machine, ReadOnlySpan<Value> arguments, int expectedCount) =>
        arguments.Length == expectedCount
            ? machine.Fail($"{Name}: expected a record of type {Type.Name}, got", arguments[0])
            : WrongArgumentCount(machine, Arity.Exactly(expectedCount), arguments.Length);
}

internal sealed class RecordConstructor(RecordType type, Symbol name, int[] fieldOfArgument)
    : RecordProcedure(type, name)
{
    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments)
    {
        if (arguments.Length != fieldOfArgument.Length)
            return Refuse(frame.Machine, arguments, fieldOfArgument.Length);

        var fields = new Value[Type.FieldCount];
        if (arguments.Length < fields.Length)
            fields.AsSpan().Fill(Value.False);
        for (var i = 0; i < arguments.Length; i++)
            fields[fieldOfArgument[i]] = arguments[i];
        return new Record(Type, fields);
    }
}

internal sealed class RecordPredicate(RecordType type, Symbol name) : RecordProcedure(type, name)
{
    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments) =>
        arguments is [var candidate]
            ? Value.From(candidate.Object is Record record && record.Type == Type)
            : Refuse(frame.Machine, arguments, 1);
}

internal sealed class RecordAccessor(RecordType type, Symbol name, int index) : RecordProcedure(type, name)
{
    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments) =>
        arguments is [{ Object: Record record }] && record.Type == Type
            ? record.Fields[index]
            : Refuse(frame.Machine, arguments, 1);
}

internal sealed class RecordModifier(RecordType type, Symbol name, int index) : RecordProcedure(type, name)
{
    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments)
    {
        if (arguments is not [{ Object: Record record }, var value] || record.Type != Type)
            return Refuse(frame.Machine, arguments, 2);
        record.Fields[index] = value;
        return Value.Unspecified;
    }
}
