using Hato.Scheme.Execution;
using Hato.Scheme.Execution.Inlining;
using Hato.Scheme.Execution.Nodes;

namespace Hato.Scheme.Compilation;

/// <summary>
/// Picks specialised nodes for the commonest primitives, by the primitive and the kinds of its operands.
/// </summary>
internal static class Inliner
{
    /// <summary>Builds a node for a test: either a call that gives a boolean, or a branch.</summary>
    private interface ITestUse
    {
        Node Unary<TTest>()
            where TTest : struct, IUnaryTest;

        Node Binary<TTest>()
            where TTest : struct, IBinaryTest;
    }

    private interface IBinaryNodeChoice
    {
        Node For<TLeft, TRight>(TLeft left, TRight right)
            where TLeft : struct, IOperand
            where TRight : struct, IOperand;
    }

    public static Node? TryInline(Primitive primitive, Node[] arguments, SourceLocation? location)
    {
        // (+ a b c) is (+ (+ a b) c), and the inner sum then needs no general call either.
        if (primitive.Name is "+" or "-" or "*" && arguments.Length is > 2 and <= Frame.Capacity)
            arguments = [TryInline(primitive, arguments[..^1], location)!, arguments[^1]];

        var call = new InlinedCall(primitive, arguments, location);
        return (primitive.Name, arguments.Length) switch
        {
            ("+", 2) => call.Operation2<Add>(),
            ("-", 2) => call.Operation2<Subtract>(),
            ("*", 2) => call.Operation2<Multiply>(),
            ("/", 2) => call.Operation2<Divide>(),
            ("quotient", 2) => call.Operation2<Quotient>(),
            ("remainder" or "modulo", 2) => call.Operation2<Remainder>(),
            ("cons", 2) => call.Operation2<Cons>(),
            ("vector-ref", 2) => call.Operation2<VectorRef>(),
            ("string-ref", 2) => call.Operation2<StringRef>(),
            ("car", 1) => call.Operation1<Car>(),
            ("cdr", 1) => call.Operation1<Cdr>(),
            ("caar", 1) => call.Operation1<Composed<Car, Car>>(),
            ("cadr", 1) => call.Operation1<Composed<Car, Cdr>>(),
            ("cdar", 1) => call.Operation1<Composed<Cdr, Car>>(),
            ("cddr", 1) => call.Operation1<Composed<Cdr, Cdr>>(),
            ("caddr", 1) => call.Operation1<Composed<Car, Composed<Cdr, Cdr>>>(),
            ("cdddr", 1) => call.Operation1<Composed<Cdr, Composed<Cdr, Cdr>>>(),
            ("cadddr", 1) => call.Operation1<Composed<Composed<Car, Cdr>, Composed<Cdr, Cdr>>>(),
            ("-", 1) => call.Operation1<Negate>(),
            ("max", 2) => call.Operation2<Extreme<Greater>>(),
            ("min", 2) => call.Operation2<Extreme<Less>>(),
            ("set-car!", 2) => call.Operation2<SetCar>(),
            ("set-cdr!", 2) => call.Operation2<SetCdr>(),
            ("vector-length", 1) => call.Operation1<VectorLength>(),
            ("string-length", 1) => call.Operation1<StringLength>(),
            ("bytevector-length", 1) => call.Operation1<BytevectorLength>(),
            ("bytevector-u8-ref", 2) => call.Operation2<BytevectorRef>(),
            ("vector-set!", 3) => new VectorSetCall(primitive, arguments, location),
            _ => TryTest(primitive, arguments.Length, call),
        };
    }

    /// <summary>One node for an <c>if</c> and the predicate that is its test.</summary>
    public static Node? TryFuse(PrimitiveCall test, (Node Consequent, Node Alternative) branches) =>
        TryTest(test.Primitive, test.Arguments.Length, new Branch(test, branches.Consequent, branches.Alternative));

    private static Node? TryTest<TUse>(Primitive primitive, int argumentCount, TUse use)
        where TUse : struct, ITestUse => (primitive.Name, argumentCount) switch
        {
            ("null?", 1) => use.Unary<IsNull>(),
            ("pair?", 1) => use.Unary<IsPair>(),
            ("symbol?", 1) => use.Unary<IsSymbol>(),
            ("zero?", 1) => use.Unary<IsZero>(),
            ("not", 1) => use.Unary<IsFalse>(),
            ("vector?", 1) => use.Unary<IsVector>(),
            ("string?", 1) => use.Unary<IsString>(),
            ("number?", 1) => use.Unary<IsNumber>(),
            ("eof-object?", 1) => use.Unary<IsEof>(),
            ("even?", 1) => use.Unary<IsEven>(),
            ("odd?", 1) => use.Unary<IsOdd>(),
            ("positive?", 1) => use.Unary<IsPositive>(),
            ("negative?", 1) => use.Unary<IsNegative>(),
            ("char=?", 2) => use.Binary<CompareCharacters<Equal>>(),
            ("equal?", 2) => use.Binary<EqualAtoms>(),
            ("eq?", 2) => use.Binary<Eq>(),
            ("eqv?", 2) => use.Binary<Eqv>(),
            ("=", 2) => use.Binary<Compare<Equal>>(),
            ("<", 2) => use.Binary<Compare<Less>>(),
            (">", 2) => use.Binary<Compare<Greater>>(),
            ("<=", 2) => use.Binary<Compare<LessOrEqual>>(),
            (">=", 2) => use.Binary<Compare<GreaterOrEqual>>(),
            _ => null,
        };

    private static Node ByOperands<TChoice>(Node[] operands, TChoice choice)
        where TChoice : struct, IBinaryNodeChoice => operands[0] is LocalReference local
        ? ByRightOperand(new SlotOperand(local.Slot), operands[1], choice)
        : ByRightOperand(new NodeOperand(operands[0]), operands[1], choice);

    private static Node ByRightOperand<TLeft, TChoice>(TLeft left, Node right, TChoice choice)
        where TLeft : struct, IOperand
        where TChoice : struct, IBinaryNodeChoice => right switch
        {
            LocalReference local => choice.For(left, new SlotOperand(local.Slot)),
            Constant { Value.IsFixnum: true } constant => choice.For(left, new FixnumOperand(constant.Value.Bits)),
            Constant constant => choice.For(left, new ConstantOperand(constant.Value)),
            _ => choice.For(left, new NodeOperand(right)),
        };

    private readonly record struct InlinedCall(
        Primitive Primitive, Node[] Operands, SourceLocation? Location) : ITestUse
    {
        public Node Operation1<TOperation>()
            where TOperation : struct, IUnaryOperation => Operands[0] is LocalReference local
            ? new UnaryCall<TOperation, SlotOperand>(Primitive, Operands, new(local.Slot), Location)
            : new UnaryCall<TOperation, NodeOperand>(Primitive, Operands, new(Operands[0]), Location);

        public Node Operation2<TOperation>()
            where TOperation : struct, IBinaryOperation => ByOperands(Operands, new BinaryCallChoice<TOperation>(this));

        public Node Unary<TTest>()
            where TTest : struct, IUnaryTest => Operation1<UnaryPredicate<TTest>>();

        public Node Binary<TTest>()
            where TTest : struct, IBinaryTest => Operation2<BinaryPredicate<TTest>>();
    }

    private readonly record struct Branch(PrimitiveCall Test, Node Consequent, Node Alternative) : ITestUse
    {
        public Node Unary<TTest>()
            where TTest : struct, IUnaryTest => Test.Arguments[0] is LocalReference local
            ? new UnaryBranch<TTest, SlotOperand>(Test, new(local.Slot), Consequent, Alternative)
            : new UnaryBranch<TTest, NodeOperand>(Test, new(Test.Arguments[0]), Consequent, Alternative);

        public Node Binary<TTest>()
            where TTest : struct, IBinaryTest => ByOperands(Test.Arguments, new BinaryBranchChoice<TTest>(this));
    }

    private readonly struct BinaryCallChoice<TOperation>(InlinedCall call) : IBinaryNodeChoice
        where TOperation : struct, IBinaryOperation
    {
        public Node For<TLeft, TRight>(TLeft left, TRight right)
            where TLeft : struct, IOperand
            where TRight : struct, IOperand =>
            new BinaryCall<TOperation, TLeft, TRight>(call.Primitive, call.Operands, left, right, call.Location);
    }

    private readonly struct BinaryBranchChoice<TTest>(Branch branch) : IBinaryNodeChoice
        where TTest : struct, IBinaryTest
    {
        public Node For<TLeft, TRight>(TLeft left, TRight right)
            where TLeft : struct, IOperand
            where TRight : struct, IOperand =>
            new BinaryBranch<TTest, TLeft, TRight>(branch.Test, left, right, branch.Consequent, branch.Alternative);
    }
}
