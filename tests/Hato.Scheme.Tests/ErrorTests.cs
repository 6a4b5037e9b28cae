namespace Hato.Scheme.Tests;

public class ErrorTests
{
    [Theory]
    [InlineData("(define (f x)\n  (car x))\n(f 5)", "2:3: car: expected a pair, got 5")]
    [InlineData("(list 1\n      missing)", "2:7: unbound variable: missing")]
    [InlineData("(define (f) (missing 1))\n(f)", "1:14: unbound variable: missing")]
    [InlineData("(set! missing 1)", "1:7: unbound variable: missing")]
    [InlineData("(define (f a) a)\n(define (g) (f 1 2))\n(g)", "2:13: f: expected 1 argument, got 2")]
    [InlineData("\n (\"text\" 1)", "2:2: not a procedure: \"text\"")]
    [InlineData("(if (< 1 'a) 1 2)", "1:5: <: expected a real number, got a")]
    [InlineData("(define (f) (error \"it broke:\" 1 \"two\"))\n(f)", "1:13: it broke: 1 \"two\"")]
    [InlineData("\n\n  (raise 'up)", "3:3: uncaught raise of up")]
    [InlineData("(letrec ((a b) (b 1)) a)", "1:13: variable used before its definition: b")]
    [InlineData("(string-ref \"λ😀\" (/ 1 0))", "1:18: /: division by zero")]
    public void A_run_time_error_names_its_place_and_cause(string code, string message) =>
        Assert.Equal(message, ErrorOf(code));

    [Theory]
    [InlineData("(define (f items)\n  (map car items))\n(f '(1))", "2:3: car: expected a pair, got 1")]
    [InlineData("(define (f) (for-each (lambda (x)\n  (cdr x)) '(1)))\n(f)", "2:3: cdr: expected a pair, got 1")]
    [InlineData("(guard (e (#f 0))\n  (vector-ref #() 0))", "2:3: vector-ref: index 0 is out of range for length 0")]
    [InlineData("(guard (e (#f 0))\n  (raise 7))", "2:3: uncaught raise of 7")]
    [InlineData("1\n(let-values (((a b) 1)) a)", "2:1: expected 2 values, got 1")]
    [InlineData(
        "(define (f)\n  (list (eval '(car 1) (interaction-environment))))\n(f)", "2:9: car: expected a pair, got 1")]
    [InlineData(
        "(define (f n) (if (= n 0) (car n) (+ 1 (f (- n 1)))))\n(f 200000)", "1:27: car: expected a pair, got 0")]
    public void An_error_inside_a_library_is_placed_in_the_users_code(string code, string message) =>
        Assert.Equal(message, ErrorOf(code));

    [Theory]
    [InlineData("(define (f)\n  (list 1", "2:3: this parenthesis is never closed")]
    [InlineData("(list 1))", "1:9: this ) closes nothing")]
    [InlineData("(let ([a 1)) a)", "1:11: expected ] here")]
    [InlineData("(list \"a\\d\")", "1:9: unknown escape \\d; a backslash is written \\\\")]
    [InlineData("(list “a”)", "1:7: a typographic quotation mark cannot start a string; use \"")]
    [InlineData("(let ((a 1)\n      (b))\n  a)", "2:7: malformed binding: expected (name value), got (b)")]
    [InlineData("\n(if)", "2:1: malformed if: expected (if test consequent [alternative]), got (if)")]
    [InlineData("(define-syntax m (syntax-rules () ((_) 1)))\n (m 2)", "2:2: no rule of m matches (m 2)")]
    [InlineData("(import (only (scheme base) nope))", "1:29: (scheme base) does not export nope")]
    [InlineData("(import (hato internal core))", "1:9: there is no library (hato internal core)")]
    [InlineData("(define-library (a) (export b))", "1:29: (a) exports a name that it does not define: b")]
    public void A_syntax_error_names_its_place_and_cause(string code, string message) =>
        Assert.Equal(message, ErrorOf(code));

    [Fact]
    public void A_huge_or_cyclic_irritant_is_cut_short()
    {
        var message = ErrorOf(
            "(define ring (list 1)) (set-cdr! ring ring) (error \"ring\" ring (make-string 1000000 #\\a))");

        Assert.InRange(message.Length, 200, 400);
    }

    [Fact]
    public void Files_that_include_each_other_are_named_in_order()
    {
        using var scratch = new Scratch();
        scratch.Write("b.scm", "(include \"a.scm\")");
        var engine = new SchemeEngine(new() { Capabilities = Capabilities.FileRead });

        var error = Assert.Throws<SchemeException>(() => engine.Load(scratch.Write("a.scm", "(include \"b.scm\")")));

        Assert.EndsWith($"{scratch["a.scm"]} -> {scratch["b.scm"]} -> {scratch["a.scm"]}", error.Message);
    }

    [Fact]
    public void Libraries_that_import_each_other_are_named_in_order()
    {
        using var scratch = new Scratch();
        scratch.Write("a.sld", "(define-library (a) (import (b)))");
        scratch.Write("b.sld", "(define-library (b) (import (a)))");
        var engine = new SchemeEngine(new() { Capabilities = Capabilities.Import, LibraryPath = [scratch.Root] });

        Assert.EndsWith(
            "(a) -> (b) -> (a)", Assert.Throws<SchemeException>(() => engine.Eval("(import (a))")).Message);
    }

    private static string ErrorOf(string code) =>
        Assert.Throws<SchemeException>(() => new SchemeEngine(new() { Capabilities = Capabilities.Import }).Eval(code))
            .Message.Replace("<string>:", "");
}
