namespace Hato.Scheme.Tests;

/// <summary>Through apply, a primitive is never inlined. Called by name it must do just the same.</summary>
public class InliningTests
{
    private static readonly string[] Samples =
    [
        "0", "1", "-3", "-9223372036854775808", "9223372036854775807", "100000000000000000000", "1/2", "2.0", "-0.0",
        "+nan.0", "9007199254740993", "9007199254740992.0", "3037000500",
        "#f", "'()", "'a", "#\\a", "#\\b", "\"a\"", "(eof-object)", "(list 1 2 3 4)", "(cons 1 2)",
        "(vector 1 2)", "(bytevector 7 8)",
    ];

    [Theory]
    [InlineData("- car cdr cadr cddr caddr cdddr cadddr vector-length string-length bytevector-length")]
    [InlineData("abs sqrt inexact char->integer char?")]
    [InlineData("not null? pair? symbol? vector? string? number? eof-object? zero? even? odd? positive? negative?")]
    public void An_inlined_primitive_of_one_argument_does_what_the_primitive_does(string names) =>
        Compare(names, "a", Samples);

    [Theory]
    [InlineData("+ - * / quotient remainder modulo max min = < >=")]
    [InlineData("eqv? equal? char=? vector-ref string-ref bytevector-u8-ref set-car! set-cdr!")]
    public void An_inlined_primitive_of_two_arguments_does_what_the_primitive_does(string names) =>
        Compare(names, "a b", [.. Samples.SelectMany(first => Samples.Select(second => $"{first} {second}"))]);

    [Fact]
    public void An_inlined_primitive_of_three_arguments_does_what_the_primitive_does()
    {
        string[] few = ["0", "1", "-1", "256", "1.0", "'a", "(vector 1 2)", "(bytevector 7 8)"];
        Compare(
            "< <= vector-set! bytevector-u8-set!",
            "a b c",
            [.. few.SelectMany(a => few.SelectMany(b => few.Select(c => $"{a} {b} {c}")))]);
    }

    [Fact]
    public void Map_treats_a_long_list_as_it_does_a_short_one() => Assert.Equal(
        "(#t (5 6) (1 6) \"map: expected a list, but it ends in\")",
        new SchemeEngine().Eval("""
            (define long (append (make-list 2000 0) '(1 6)))
            (define again #f)
            (define results '())
            (let ((mapped (map (lambda (n) (if (= n 1) (call/cc (lambda (k) (set! again k) n)) n)) long)))
              (set! results (cons mapped results))
              (if (null? (cdr results)) (again 5)))
            (list (equal? long (cadr results)) (list-tail (car results) 2000) (list-tail (cadr results) 2000)
                  (guard (e (#t (error-object-message e))) (map - (append long 7))))
            """).ToString());

    private static void Compare(string names, string parameters, string[] argumentLists)
    {
        var engine = new SchemeEngine();
        engine.Eval("(define-syntax try (syntax-rules () ((_ x) (guard (e (#t (error-object-message e))) x))))");
        foreach (var name in names.Split(' '))
        {
            var (inlined, applied) = ($"({name} {parameters})", $"(apply {name} (list {parameters}))");
            engine.Eval($"""
                (define (inlined {parameters}) (list (try {inlined}) (try (if {inlined} 'yes 'no)) a))
                (define (applied {parameters}) (list (try {applied}) (try (if {applied} 'yes 'no)) a))
                """);
            Assert.All(argumentLists, arguments => Assert.Equal(
                $"{name} {engine.Eval($"(applied {arguments})")}",
                $"{name} {engine.Eval($"(inlined {arguments})")}"));
        }
    }
}
