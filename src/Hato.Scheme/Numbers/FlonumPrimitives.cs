using System.Runtime.InteropServices;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Numbers;

/// <summary>The operations of SRFI 144 that differ from the generic ones, or that have none.</summary>
[PrimitiveGroup("flonums")]
internal static class FlonumPrimitives
{
    [Primitive("flonum?")]
    public static bool IsFlonum(Value value) => value.IsFlonum;

    [Primitive("fladjacent")]
    public static double Adjacent(double x, double towards) =>
        x < towards ? Math.BitIncrement(x) : x > towards ? Math.BitDecrement(x) : x == towards ? x : double.NaN;

    [Primitive("flcopysign")]
    public static double CopySign(double x, double sign) => Math.CopySign(x, sign);

    [Primitive("make-flonum")]
    public static double Scale(double x, long exponent) => Math.ScaleB(x, (int)Math.Clamp(exponent, -9999, 9999));

    [Primitive("flinteger-exponent")]
    public static int Exponent(double x) => Math.ILogB(x);

    [Primitive("flsign-bit")]
    public static int SignBit(double x) => double.IsNegative(x) ? 1 : 0;

    [Primitive("fl+*")]
    public static double MultiplyAdd(double x, double y, double z) => Math.FusedMultiplyAdd(x, y, z);

    [Primitive("flhypot")]
    public static double Hypotenuse(double x, double y) => double.Hypot(x, y);

    [Primitive("flexpt")]
    public static double Power(double x, double y) => Math.Pow(x, y);

    [Primitive("flremainder")]
    public static double Remainder(double x, double y) => x % y;

    [Primitive("flexp2")]
    public static double Exp2(double x) => double.Exp2(x);

    [Primitive("flcbrt")]
    public static double Cbrt(double x) => Math.Cbrt(x);

    [Primitive("fllog")]
    public static double Log(double x) => Math.Log(x);

    [Primitive("fllog2")]
    public static double Log2(double x) => Math.Log2(x);

    [Primitive("fllog10")]
    public static double Log10(double x) => Math.Log10(x);

    [Primitive("flsqrt")]
    public static double Sqrt(double x) => Math.Sqrt(x);

    [Primitive("flasin")]
    public static double Asin(double x) => Math.Asin(x);

    [Primitive("flacos")]
    public static double Acos(double x) => Math.Acos(x);

    [Primitive("flsinh")]
    public static double Sinh(double x) => Math.Sinh(x);

    [Primitive("flcosh")]
    public static double Cosh(double x) => Math.Cosh(x);

    [Primitive("fltanh")]
    public static double Tanh(double x) => Math.Tanh(x);

    [Primitive("flasinh")]
    public static double Asinh(double x) => Math.Asinh(x);

    [Primitive("flacosh")]
    public static double Acosh(double x) => Math.Acosh(x);

    [Primitive("flatanh")]
    public static double Atanh(double x) => Math.Atanh(x);

    [Primitive("flexp-1")]
    public static double ExpMinus1(double x) => MathCalls.ExpMinus1(x);

    [Primitive("fllog1+")]
    public static double LogOf1Plus(double x) => MathCalls.LogOf1Plus(x);

    [Primitive("flgamma")]
    public static double Gamma(double x) => MathCalls.Gamma(x);

    [Primitive("flerf")]
    public static double Erf(double x) => MathCalls.Erf(x);

    [Primitive("flerfc")]
    public static double Erfc(double x) => MathCalls.Erfc(x);

    [Primitive("flloggamma")]
    public static Value LogGamma(double x) => MultipleValues.Of([MathCalls.LogGamma(x, out var sign), (double)sign]);

    [Primitive("flremquo")]
    public static Value Remquo(double x, double y) => MultipleValues.Of([MathCalls.Remquo(x, y, out var low), low]);

    [Primitive("flfirst-bessel")]
    public static double FirstBessel(long order, double x) => MathCalls.FirstBessel(Order(order), x);

    [Primitive("flsecond-bessel")]
    public static double SecondBessel(long order, double x) => MathCalls.SecondBessel(Order(order), x);

    // The time that a Bessel function takes grows with its order.
    private static int Order(long order)
    {
        if (order is < -Limits.BesselOrder or > Limits.BesselOrder)
            throw Errors.WrongType($"an order of at most {Limits.BesselOrder:N0}", order);
        Budget.Work(Math.Abs(order));
        return (int)order;
    }
}

/// <summary>The functions of the C library that .NET lacks, or has with less precision.</summary>
internal static partial class MathCalls
{
    private const string Library = "libm.so.6";

    [LibraryImport(Library, EntryPoint = "expm1")]
    public static partial double ExpMinus1(double x);

    [LibraryImport(Library, EntryPoint = "log1p")]
    public static partial double LogOf1Plus(double x);

    [LibraryImport(Library, EntryPoint = "tgamma")]
    public static partial double Gamma(double x);

    [LibraryImport(Library, EntryPoint = "lgamma_r")]
    public static partial double LogGamma(double x, out int sign);

    [LibraryImport(Library, EntryPoint = "erf")]
    public static partial double Erf(double x);

    [LibraryImport(Library, EntryPoint = "erfc")]
    public static partial double Erfc(double x);

    [LibraryImport(Library, EntryPoint = "jn")]
    public static partial double FirstBessel(int order, double x);

    [LibraryImport(Library, EntryPoint = "yn")]
    public static partial double SecondBessel(int order, double x);

    [LibraryImport(Library, EntryPoint = "remquo")]
    public static partial double Remquo(double x, double y, out int quotient);
}
