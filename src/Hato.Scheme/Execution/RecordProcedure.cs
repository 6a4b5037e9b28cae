using Hato.Scheme.Execution.Inlining;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

internal enum RecordRole
{
    Constructor,
    Predicate,
    Accessor,
    Modifier,
}

/// <summary>One of the procedures that <c>define-record-type</c> makes.</summary>
/// <param name="role">Which of them.</param>
/// <param name="type">The record type.</param>
/// <param name="name">The name that it was defined as.</param>
/// <param name="fields">The field for each of a constructor's arguments, or the one that is read or written.</param>
internal sealed class RecordProcedure(RecordRole role, RecordType type, Symbol name, int[] fields) : Procedure
{
    public RecordRole Role { get; } = role;

    public RecordType Type { get; } = type;

    public int[] Fields { get; } = fields;

    public int ArgumentCount { get; } = role switch
    {
        RecordRole.Constructor => fields.Length,
        RecordRole.Modifier => 2,
        _ => 1,
    };

    public override string Name => name.Text;

    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments)
    {
        if (arguments.Length != ArgumentCount)
            return WrongArgumentCount(frame.Machine, Arity.Exactly(ArgumentCount), arguments.Length);
        Value result;
        var isDone = Role switch
        {
            RecordRole.Accessor => new ReadField(Type, Fields[0]).TryApply(arguments, out result),
            RecordRole.Modifier => new WriteField(Type, Fields[0]).TryApply(arguments, out result),
            RecordRole.Predicate => new IsRecord(Type).TryApply(arguments, out result),
            _ => new MakeRecord(Type, Fields).TryApply(arguments, out result),
        };
        return isDone ? result : Refuse(frame.Machine, arguments[0]);
    }

    public override void Measure(HeapMeter meter) => meter.Add(72 + (4L * Fields.Length), Type, name);

    private Value Refuse(Machine machine, Value argument) =>
        machine.Fail($"{Name}: expected a record of type {Type.Name}, got", argument);
}
