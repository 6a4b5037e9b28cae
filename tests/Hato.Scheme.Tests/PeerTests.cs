using CsCheck;

namespace Hato.Scheme.Tests;

/// <summary>Where Guile and Chez Scheme give the same answer, so must we.</summary>
public class PeerTests
{
    [Fact]
    public void Doubtful_cases_agree_with_Guile_and_Chez() =>
        Compare(File.ReadAllLines($"{Shell.Repository}/tests/Hato.Scheme.Tests/doubtful-cases.txt"));

    [Fact]
    public void Arithmetic_agrees_with_Guile_and_Chez()
    {
        var edge = Gen.Select(Property.AnyOf(31, 32, 53, 62, 63, 64, 200), Gen.Int[-2, 2], Property.AnyOf("+", "-"))
            .Select((bits, offset, sign) => $"({sign} (+ (expt 2 {bits}) {offset}))");
        var integer = Gen.OneOf(
            edge, Gen.Int[-9, 9].Where(n => n != 0).Select(n => $"{n}"), Gen.Long.Select(n => $"{n | 1}"));
        var ratio = Gen.Select(integer, integer, (a, b) => $"(/ {a} {b})");
        var real = Gen.OneOf(integer, ratio, Gen.Double[-1e6, 1e6].Select(x => $"(inexact {x:F9})"));
        var expression = Gen.OneOf(
            Gen.Select(Property.AnyOf("+", "-", "*", "/", "<", "=", "max"), real, real, (f, a, b) => $"({f} {a} {b})"),
            Gen.Select(
                Property.AnyOf("quotient", "remainder", "modulo", "gcd", "lcm"),
                integer,
                integer,
                (f, a, b) => $"({f} {a} {b})"),
            Gen.Select(
                Property.AnyOf("round", "floor", "ceiling", "truncate", "exact", "inexact"),
                real,
                (f, a) => $"({f} {a})"),
            Gen.Select(ratio, Property.AnyOf(2, 8, 10), (a, radix) => $"(number->string {a} {radix})"),
            integer.Select(a => $"(call-with-values (lambda () (exact-integer-sqrt (abs {a}))) list)"));

        Compare([.. expression.Examples(1500)]);
    }

    [Fact]
    public void Random_programs_agree_with_Guile_and_Chez()
    {
        var generator = new ProgramGenerator(seed: 1);

        Compare([.. Enumerable.Range(0, 400).Select(_ => generator.Next())]);
    }

    private static void Compare(string[] expressions)
    {
        Shell.Need("guile", "guile-3.0");
        Shell.Need("chezscheme", "chezscheme");
        using var scratch = new Scratch();
        var program = string.Concat(
            expressions.Select(each => $"(write (guard (c (#t 'an-error)) {each})) (newline)\n"));
        var forGuile = scratch.Write("guile.scm", $"(import (scheme base) (scheme char) (scheme lazy))\n{program}");
        var guile = Lines(Shell.Run("guile", "--no-auto-compile", "--r7rs", forGuile).Succeeded());
        var chez = Lines(Shell.Run("chezscheme", "--script", scratch.Write("chez.ss", program)).Succeeded());
        var output = new StringWriter();
        new SchemeEngine(new() { Output = output }).Eval(program);
        var ours = Lines(output.ToString());

        var agreed = Enumerable.Range(0, expressions.Length).Where(i => guile[i] == chez[i]).ToList();
        var values = agreed.Count(i => chez[i] != "an-error");
        Assert.True(values > expressions.Length * 0.75, $"the peers agree on only {values} values");
        Assert.Empty(agreed.Where(i => ours[i] != chez[i]).Select(
            i => $"{expressions[i]} is {ours[i]}, not {chez[i]}").ToList());
    }

    /// <summary>
    /// Each result as we would write it, since the peers differ from each other in such things as 1e3.
    /// </summary>
    private static string[] Lines(string output)
    {
        var engine = new SchemeEngine();
        return [.. output.TrimEnd('\n').Split('\n').Select(
            line => line.StartsWith("#\\") ? line : $"{engine.Eval($"'{line}")}")];
    }
}
