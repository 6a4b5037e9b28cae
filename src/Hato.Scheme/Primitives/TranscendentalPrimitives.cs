using System.Numerics;
using Hato.Scheme.Numbers;
using static Hato.Scheme.Numbers.Arithmetic;

namespace Hato.Scheme.Primitives;

/// <summary>The inexact and complex libraries (R7RS 6.2.6). Branch cuts follow from the report's formulas.</summary>
internal static class TranscendentalPrimitives
{
    private static Value One => Value.From(1);

    private static Value I => ComplexNumber.Of(Value.From(0), One);

    [Primitive("exp")]
    public static Value Exp(Value number) => Apply(number, Math.Exp, Complex.Exp);

    [Primitive("log")]
    public static Value Log(Value number, Value? radix = null) =>
        radix is null ? Powers.Log(number) : Divide(Powers.Log(number), Powers.Log(radix.Value));

    [Primitive("sin")]
    public static Value Sin(Value number) => Apply(number, Math.Sin, Complex.Sin);

    [Primitive("cos")]
    public static Value Cos(Value number) => Apply(number, Math.Cos, Complex.Cos);

    [Primitive("tan")]
    public static Value Tan(Value number) => Apply(number, Math.Tan, Complex.Tan);

    [Primitive("asin")]
    public static Value Asin(Value number) => IsWithinUnit(number)
        ? Value.From(Math.Asin(Tower.ToDouble(number)))
        : Multiply(Negate(I), Powers.Log(Add(Multiply(I, number), Sqrt(Subtract(One, Multiply(number, number))))));

    [Primitive("acos")]
    public static Value Acos(Value number) =>
        IsWithinUnit(number)
            ? Value.From(Math.Acos(Tower.ToDouble(number)))
            : Subtract(Value.From(Math.PI / 2), Asin(number));

    [Primitive("atan")]
    public static Value Atan(Value number, Value? x = null)
    {
        if (x is not null)
            return Value.From(Math.Atan2(Tower.ToDouble(number), Tower.ToDouble(x.Value)));
        if (Tower.IsReal(number))
            return Value.From(Math.Atan(Tower.ToDouble(number)));

        var turned = Multiply(I, number);
        return Divide(Subtract(Powers.Log(Add(One, turned)), Powers.Log(Subtract(One, turned))), Add(I, I));
    }

    [Primitive("sqrt")]
    public static Value Sqrt(Value number) =>
        number is { IsFlonum: true, Flonum: >= 0 } ? Value.From(Math.Sqrt(number.Flonum)) : Powers.Sqrt(number);

    [Primitive("make-rectangular")]
    public static Value MakeRectangular(Value real, Value imaginary) =>
        ComplexNumber.Of(Tower.RequireReal(real), Tower.RequireReal(imaginary));

    [Primitive("make-polar")]
    public static Value MakePolar(Value magnitude, Value angle) =>
        ComplexNumber.OfPolar(Tower.RequireReal(magnitude), angle);

    [Primitive("real-part")]
    public static Value RealPart(Value number) => Tower.RealPart(number);

    [Primitive("imag-part")]
    public static Value ImaginaryPart(Value number) => Tower.ImaginaryPart(number);

    [Primitive("magnitude")]
    public static Value Magnitude(Value number) => Powers.Magnitude(number);

    [Primitive("angle")]
    public static Value Angle(Value number) => Tower.IsReal(number) && Tower.IsExact(number) && Sign(number) >= 0
        ? Value.From(0)
        : Value.From(Tower.ToComplex(number).Phase);

    private static bool IsWithinUnit(Value number) => Tower.IsReal(number) && Compare(Abs(number), One) is not > 0;

    private static Value Apply(Value number, Func<double, double> onReal, Func<Complex, Complex> onComplex) =>
        Tower.IsReal(number)
            ? Value.From(onReal(Tower.ToDouble(number)))
            : ComplexNumber.Of(onComplex(Tower.ToComplex(number)));
}
