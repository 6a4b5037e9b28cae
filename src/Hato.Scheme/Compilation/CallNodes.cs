using Hato.Scheme.Execution;
using Hato.Scheme.Execution.Inlining;
using Hato.Scheme.Execution.Nodes;

namespace Hato.Scheme.Compilation;

/// <summary>Picks the node for a call by what is known of its procedure, and by its number of arguments.</summary>
internal static class CallNodes
{
    private interface INodeChoice
    {
        Node ForCount<TValues>()
            where TValues : struct, IValues;

        Node ForAnyCount();
    }

    public static Node For(Node procedure, Node[] arguments, bool isTail, SourceLocation? location)
    {
        var known = (procedure as Constant)?.Value.Object;
        if (TryPrimitive(known, arguments, location) is { } direct)
            return direct;

        // The user's frame is kept under a built-in written in Scheme, so that an error in there can name this call.
        // The procedures that R7RS 3.5 requires to make tail calls are all primitives.
        var keepsFrame = !isTail || (location is not null && known is Closure { Code.Location: null } or CaseLambda);
        var call = new CallShape([.. arguments, procedure], location, isTail, keepsFrame);
        var global = (procedure as GlobalReference)?.Global;
        var general = (Application)(global is null
            ? Choose(arguments.Length, new ProcedureChoice<Operand>(call, new(procedure)))
            : Choose(arguments.Length, new ProcedureChoice<GlobalOperand>(call, new(global))));

        var expected = known ?? global?.Value.Object;
        if (expected is RecordProcedure record && record.ArgumentCount == arguments.Length)
            return ForRecord(record, arguments, global?.Cell ?? new Box(record), general);
        return global is not null && TryPrimitive(expected, arguments, location) is { } specific
            ? new Speculation(global, specific, general)
            : general;
    }

    public static Node ForJump(Node[] values, int[] slots, int loopDepth) =>
        Choose(values.Length, new JumpChoice(values, slots, loopDepth));

    private static Node? TryPrimitive(HeapObject? procedure, Node[] arguments, SourceLocation? location) =>
        procedure is Primitive { MakesTailCalls: false } primitive && primitive.Arity.Accepts(arguments.Length)
            ? Inliner.TryInline(primitive, arguments, location)
                ?? Choose(arguments.Length, new PrimitiveChoice(primitive, arguments, location))
            : null;

    private static Node ForRecord(RecordProcedure procedure, Node[] arguments, Box cell, Application general)
    {
        var (type, fields) = (procedure.Type, procedure.Fields);
        return procedure.Role switch
        {
            RecordRole.Accessor => new FieldReference(arguments, cell, type, fields[0], general),
            RecordRole.Modifier => new RecordCall<Values2, WriteField>(arguments, cell, new(type, fields[0]), general),
            RecordRole.Predicate => new RecordCall<Values1, IsRecord>(arguments, cell, new(type), general),
            _ => Choose(arguments.Length, new ConstructorChoice(arguments, cell, new(type, fields), general)),
        };
    }

    private static Node Choose<TChoice>(int count, TChoice choice)
        where TChoice : struct, INodeChoice => count switch
        {
            0 => choice.ForCount<Values0>(),
            1 => choice.ForCount<Values1>(),
            2 => choice.ForCount<Values2>(),
            3 => choice.ForCount<Values3>(),
            4 => choice.ForCount<Values4>(),
            5 => choice.ForCount<Values5>(),
            6 => choice.ForCount<Values6>(),
            7 => choice.ForCount<Values7>(),
            8 => choice.ForCount<Values8>(),
            _ => choice.ForAnyCount(),
        };

    /// <summary>The operands are the arguments and then the procedure.</summary>
    private sealed record CallShape(Node[] Operands, SourceLocation? Location, bool IsTail, bool KeepsFrame);

    private readonly struct ProcedureChoice<TOperator>(CallShape call, TOperator procedure) : INodeChoice
        where TOperator : struct, IOperand
    {
        public Node ForCount<TValues>()
            where TValues : struct, IValues => call.KeepsFrame
            ? new Call<TValues, TOperator>(call.Operands, procedure, call.Location, call.IsTail)
            : TValues.Count is 1 or 2 ? new ShortTailCall<TValues, TOperator>(call.Operands, procedure, call.Location)
            : new TailCall<TValues, TOperator>(call.Operands, procedure, call.Location);

        public Node ForAnyCount() => call.KeepsFrame
            ? new Call(call.Operands, call.Location, call.IsTail)
            : new TailCall(call.Operands, call.Location);
    }

    private readonly struct ConstructorChoice(
        Node[] arguments, Box cell, MakeRecord operation, Application general) : INodeChoice
    {
        public Node ForCount<TValues>()
            where TValues : struct, IValues => new RecordCall<TValues, MakeRecord>(arguments, cell, operation, general);

        public Node ForAnyCount() => general;
    }

    private readonly struct PrimitiveChoice(
        Primitive primitive, Node[] arguments, SourceLocation? location) : INodeChoice
    {
        public Node ForCount<TValues>()
            where TValues : struct, IValues => new PrimitiveCall<TValues>(primitive, arguments, location);

        public Node ForAnyCount() => new PrimitiveCall(primitive, arguments, location);
    }

    private readonly struct JumpChoice(Node[] values, int[] slots, int loopDepth) : INodeChoice
    {
        public Node ForCount<TValues>()
            where TValues : struct, IValues => TValues.Count is >= 1 and <= 3
            ? new ShortJump<TValues>(values, slots, loopDepth)
            : new Jump<TValues>(values, slots, loopDepth);

        public Node ForAnyCount() => new Jump(values, slots, loopDepth);
    }
}
