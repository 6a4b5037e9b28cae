namespace Hato.Scheme.Primitives;

/// <summary>Equivalence predicates, booleans and symbols (R7RS 6.1, 6.3 and 6.5).</summary>
internal static class EquivalencePrimitives
{
    [Primitive("eq?")]
    public static bool IsEq(Value a, Value b) => a == b;

    [Primitive("eqv?")]
    public static bool IsEqv(Value a, Value b) => Equivalence.Eqv(a, b);

    [Primitive("equal?")]
    public static bool IsEqual(Value a, Value b) => Equivalence.Equal(a, b);

    [Primitive("not")]
    public static bool Not(Value value) => value.IsFalse;

    [Primitive("boolean?")]
    public static bool IsBoolean(Value value) => value.IsBoolean;

    [Primitive("boolean=?")]
    public static bool BooleansEqual(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => AsBoolean(a) == AsBoolean(b));

    [Primitive("symbol?")]
    public static bool IsSymbol(Value value) => value.Object is Symbol;

    [Primitive("symbol=?")]
    public static bool SymbolsEqual(Value first, params ReadOnlySpan<Value> rest) =>
        Argument.Chain(first, rest, (a, b) => AsSymbol(a) == AsSymbol(b));

    [Primitive("symbol->string")]
    public static SchemeString SymbolToString(Symbol symbol) => SchemeString.Constant(symbol.Text);

    [Primitive("string->symbol")]
    public static Symbol StringToSymbol(string name) => Symbol.Intern(name);

    private static bool AsBoolean(Value value) =>
        value.IsBoolean ? value.IsTrue : throw Errors.WrongType("a boolean", value);

    private static Symbol AsSymbol(Value value) =>
        value.Object as Symbol ?? throw Errors.WrongType(Symbol.Expected, value);
}
