using System.Runtime.CompilerServices;

namespace Hato.Scheme.Execution.Nodes;

/// <summary>
/// A call of a known primitive that leaves the frame alone, with a number of arguments that it takes.
/// </summary>
internal class PrimitiveCall(Primitive primitive, Node[] operands, SourceLocation? location)
    : Application(operands, location)
{
    public readonly Primitive Primitive = primitive;

    public Node[] Arguments => Array.ConvertAll(Operands, operand => operand.Node);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Value Invoke(ref Frame frame, Value only) => Apply(ref frame, [only]);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Value Invoke(ref Frame frame, Value left, Value right) => Apply(ref frame, [left, right]);

    protected sealed override Value Apply(ref Frame frame, ReadOnlySpan<Value> values) =>
        Returned(ref frame, Primitive.Invoke(ref frame, values));
}

internal sealed class PrimitiveCall<TArguments>(Primitive primitive, Node[] operands, SourceLocation? location)
    : PrimitiveCall(primitive, operands, location)
    where TArguments : struct, IValues
{
    public override Value Eval(ref Frame frame)
    {
        TArguments arguments = default;
        return TryEvalOperands<TArguments, TArguments>(ref frame, ref arguments)
            ? Apply(ref frame, AsSpan(ref arguments))
            : Signal.Unwind;
    }
}
