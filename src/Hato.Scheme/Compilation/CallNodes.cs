using Hato.Scheme.Execution;
using Hato.Scheme.Execution.Nodes;

namespace Hato.Scheme.Compilation;

/// <summary>Picks the node for a call by its number of arguments.</summary>
internal static class CallNodes
{
    private interface INodeChoice
    {
        Node ForCount<TValues>()
            where TValues : struct, IValues;

        Node ForAnyCount();
    }

    /// <summary>The operands are the arguments and then the procedure.</summary>
    public static Node ForProcedure(Node[] operands, bool isTail, SourceLocation? location) =>
        operands[^1] is GlobalReference reference
            ? Choose(
                operands.Length - 1,
                new ProcedureChoice<GlobalOperand>(operands, new(reference.Global), isTail, location))
            : Choose(operands.Length - 1, new ProcedureChoice<Operand>(operands, new(operands[^1]), isTail, location));

    public static Node ForPrimitive(Primitive primitive, Node[] arguments, SourceLocation? location) =>
        Choose(arguments.Length, new PrimitiveChoice(primitive, arguments, location));

    public static Node ForJump(Node[] values, int[] slots, int loopDepth) =>
        Choose(values.Length, new JumpChoice(values, slots, loopDepth));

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
            _ => choice.ForAnyCount(),
        };

    private readonly struct ProcedureChoice<TOperator>(
        Node[] operands, TOperator procedure, bool isTail, SourceLocation? location) : INodeChoice
        where TOperator : struct, IOperand
    {
        public Node ForCount<TValues>()
            where TValues : struct, IValues => isTail
            ? new TailCall<TValues, TOperator>(operands, procedure, location)
            : new Call<TValues, TOperator>(operands, procedure, location);

        public Node ForAnyCount() => isTail ? new TailCall(operands, location) : new Call(operands, location);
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
            where TValues : struct, IValues => new Jump<TValues>(values, slots, loopDepth);

        public Node ForAnyCount() => new Jump(values, slots, loopDepth);
    }
}
