using System.Numerics;
using System.Text;

namespace Hato.Scheme.Embedding.Tests;

public class ValueTests
{
    private readonly SchemeEngine engine = new();

    [Fact]
    public void Each_kind_is_told_apart()
    {
        engine.Define("thing", Value.Wrap("a host's string"));
        string[] samples =
        [
            "(interaction-environment)", "(if #f #f)", "'()", "(eof-object)", "#f", "(expt 2 70)", "1/2", "1.5", "+i",
            "#\\a", "\"a\"", "'a", "'(1)", "#(1)", "#u8(1)", "car", "(open-output-string)", "(delay 1)",
            "(guard (e (#t e)) (car 1))", "thing", "(values)",
        ];

        Assert.Equal(Enum.GetValues<ValueKind>(), samples.Select(sample => engine.Eval(sample).Kind));
    }

    [Fact]
    public void Host_values_go_there_and_back()
    {
        Check(true, "#t");
        Check(int.MinValue, "-2147483648");
        Check(ulong.MaxValue, "18446744073709551615");
        Check(BigInteger.Pow(10, 20), "100000000000000000000");
        Check(1.5f, "1.5");
        Check(-12.25m, "-49/4");
        Check(new Complex(1, 2), "1.0+2.0i");
        Check('λ', "#\\λ");
        Check(new Rune(0x1F600), "#\\😀");
        Check("a\n😀", "\"a\\n😀\"");
        Check(new byte[] { 1, 255 }, "#u8(1 255)");
        Check(new short[][] { [1], [] }, "((1) ())");
        Check(new List<string> { "a" }, "(\"a\")");
        Check<IReadOnlyList<double>>([0.5], "(0.5)");
        Check<int?>(null, "#f");
        Check<int?>(3, "3");
        Check(new Uri("file:///a"), "#<Uri>");

        static void Check<T>(T item, string written)
        {
            Assert.Equal(written, Value.Of(item).ToString());
            Assert.Equal(item, Value.Of(item).To<T>());
        }
    }

    [Fact]
    public void Values_are_built_from_their_parts() => Assert.Equal(
        "((a . 1) #(2.5 \"s\" #\\c #t) ((\"k\" . 2)))",
        Value.List(
            Value.Cons(Value.Symbol("a"), 1),
            Value.Vector(2.5, "s", 'c', true),
            Value.Of(new Dictionary<string, int> { ["k"] = 2 })).ToString());

    [Fact]
    public void Patterns_take_values_apart()
    {
        var value = engine.Eval("'((k . 1) #(2.5 \"s\") #\\c #u8(7) #f)");

        Assert.True(value is
        {
            AsList:
            [
            { AsPair: ({ AsSymbol: "k" }, { AsInteger: 1 }) },
            { AsVector: [{ AsReal: 2.5, AsInteger: null }, { AsString: "s", AsSymbol: null }] },
            { AsCharacter.Value: 'c' }, { AsBytes: [7] }, { AsBoolean: false, IsTrue: false },
            ],
        });
        Assert.Equal(1, (int)value.Car.Cdr);
        Assert.Null(engine.Read("#0=(1 . #0#)").AsList);
        Assert.Equal([1, 2], engine.Eval("(values 1 2)").AsMultipleValues);
    }

    [Fact]
    public void A_wrong_type_is_refused_and_never_rounded()
    {
        Assert.Equal("expected a string, got a", Refusal<string>("'a"));
        Assert.Equal("expected an exact integer from 0 to 255, got 256", Refusal<byte>("256"));
        Assert.StartsWith("expected an exact integer", Refusal<int>("2147483648"));
        Assert.StartsWith("expected an exact integer", Refusal<long>("1.0"));
        Assert.Equal("expected a boolean, got 0", Refusal<bool>("0"));
        Assert.Equal("expected a list or vector, each item a string, got (1)", Refusal<string[]>("'(1)"));
        Assert.Equal("expected a host object of type Uri, got 1", Refusal<Uri>("1"));
        Assert.Throws<InvalidCastException>(() => Value.Null.Car);

        string Refusal<T>(string code) => Assert.Throws<InvalidCastException>(() => engine.Eval<T>(code)).Message;
    }

    [Fact]
    public void Equality_is_eq_unless_asked_otherwise()
    {
        var (a, b) = (Value.List(1, "s"), Value.List(1, "s"));

        Assert.True(a != b && a.IsEqualTo(b) && !a.IsEqualTo(a.Cdr) && Value.Symbol("x") == engine.Eval("'x"));
    }
}
