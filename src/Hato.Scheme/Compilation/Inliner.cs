using Hato.Scheme.Execution;
using Hato.Scheme.Execution.Inlining;
using Hato.Scheme.Execution.Nodes;

namespace Hato.Scheme.Compilation;

/// <summary>
/// Picks specialised nodes for the commonest primitives, by the primitive and the kinds of its operands.
/// </summary>
internal static class Inliner
{
    /// <summary>The most items of a call of <c>list</c> that is taken apart into calls of <c>cons</c>.</summary>
    private const int MostConsed = 4;

    /// <summary>Builds a node for a test: either a call that gives a boolean, or a branch.</summary>
    private interface ITestUse
    {
        Node Unary<TTest>()
            where TTest : struct, IUnaryTest;

        Node Binary<TTest>()
            where TTest : struct, IBinaryTest;
    }

    private interface IOperandChoice
    {
        Node For<TOperand>(TOperand operand)
            where TOperand : struct, IOperand;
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

        if (primitive.Name is "list" && arguments.Length is > 0 and <= MostConsed)
        {
            var cons = (Primitive)Libraries.CoreLibrary.Primitive("cons").Object!;
            return arguments.Reverse().Aggregate<Node, Node>(
                new Constant(Value.Null), (rest, item) => TryInline(cons, [item, rest], location)!);
        }

        var call = new InlinedCall(primitive, arguments, location);
        return (primitive.Name, arguments.Length) switch
        {
            ("+", 2) => call.Operation2<Add>(),
            ("-", 2) => call.Operation2<Subtract>(),
            ("*", 2) => call.Operation2<Multiply>(),
            ("/", 2) => call.Operation2<Divide>(),
            ("quotient", 2) => call.Operation2<Quotient>(),
            ("remainder", 2) => call.Operation2<Remainder>(),
            ("modulo", 2) => call.Operation2<Modulo>(),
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
            ("char->integer", 1) => call.Operation1<CharacterCode>(),
            ("abs", 1) => call.Operation1<Absolute>(),
            ("sqrt", 1) => call.Operation1<SquareRoot>(),
            ("inexact" or "exact->inexact", 1) => call.Operation1<Inexact>(),
            ("vector-set!", 3) => new TernaryCall<VectorSet>(primitive, arguments, location),
            ("bytevector-u8-set!", 3) => new TernaryCall<BytevectorSet>(primitive, arguments, location),
            ("<", 3) => new TernaryCall<Between<Less>>(primitive, arguments, location),
            ("<=", 3) => new TernaryCall<Between<LessOrEqual>>(primitive, arguments, location),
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
            ("char?", 1) => use.Unary<IsCharacter>(),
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

    private static Node ByOperand<TChoice>(Node operand, TChoice choice)
        where TChoice : struct, IOperandChoice =>
        operand is LocalReference local ? choice.For(new SlotOperand(local.Slot))
        : PlaceOperand.For(operand) is { } place ? choice.For(place)
        : StepOperand.For(operand) is { } step ? choice.For(step)
        : choice.For(new NodeOperand(operand));

    private static Node ByOperands<TChoice>(Node[] operands, TChoice choice)
        where TChoice : struct, IBinaryNodeChoice =>
            ByOperand(operands[0], new LeftChoice<TChoice>(operands[1], choice));

    private readonly struct LeftChoice<TChoice>(Node right, TChoice choice) : IOperandChoice
        where TChoice : struct, IBinaryNodeChoice
    {
        public Node For<TLeft>(TLeft left)
            where TLeft : struct, IOperand =>
            right is Constant { Value.IsFixnum: true } constant ? choice.For(
                left, new FixnumOperand(constant.Value.Bits))
            : right is LocalReference local ? choice.For(left, new SlotOperand(local.Slot))
            : PlaceOperand.For(right) is { } place ? choice.For(left, place)
            : StepOperand.For(right) is { } step ? choice.For(left, step)
            : choice.For(left, new NodeOperand(right));
    }

    private readonly struct UnaryCallChoice<TOperation>(InlinedCall call) : IOperandChoice
        where TOperation : struct, IUnaryOperation
    {
        public Node For<TOperand>(TOperand operand)
            where TOperand : struct, IOperand =>
            new UnaryCall<TOperation, TOperand>(call.Primitive, call.Operands, operand, call.Location);
    }

    private readonly struct UnaryBranchChoice<TTest>(Branch branch) : IOperandChoice
        where TTest : struct, IUnaryTest
    {
        public Node For<TOperand>(TOperand operand)
            where TOperand : struct, IOperand =>
            new UnaryBranch<TTest, TOperand>(branch.Test, operand, branch.Consequent, branch.Alternative);
    }

    private readonly record struct InlinedCall(
        Primitive Primitive, Node[] Operands, SourceLocation? Location) : ITestUse
    {
        public Node Operation1<TOperation>()
            where TOperation : struct, IUnaryOperation => ByOperand(Operands[0], new UnaryCallChoice<TOperation>(this));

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
            where TTest : struct, IUnaryTest => ByOperand(Test.Arguments[0], new UnaryBranchChoice<TTest>(this));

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
