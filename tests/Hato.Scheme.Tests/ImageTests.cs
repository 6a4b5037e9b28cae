using System.Text;

namespace Hato.Scheme.Tests;

public class ImageTests
{
    [Theory]
    [InlineData("(define a (list 1)) (define b (vector a a)) (set-cdr! a b)", "(eq? (vector-ref (cdr a) 1) a)", "#t")]
    [InlineData(
        "(define all (list (expt 2 70) -1/3 -0.0 1+2i #\\λ '|a b| #u8(1) (string #\\a) (eof-object)))",
        "(string-set! (list-ref all 7) 0 #\\b) all",
        "(1180591620717411303424 -1/3 -0.0 1+2i #\\λ |a b| #u8(1) \"b\" #<eof>)")]
    [InlineData(
        "(define-values (up get) (let ((n 0)) (values (lambda () (set! n (+ n 1))) (lambda () n)))) (up)",
        "(up) (get)",
        "2")]
    [InlineData(
        "(define odd (letrec ((e (lambda (n) (or (= n 0) (o (- n 1))))) "
            + "(o (lambda (n) (and (> n 0) (e (- n 1)))))) (cons e o)))",
        "(list ((car odd) 7) ((cdr odd) 7))",
        "(#f #t)")]
    [InlineData(
        "(define f (let ((a (list 1)) (b (list 2)) (c (list 3)) (d (list 4))) (lambda () (append d c b a))))",
        "(f)",
        "(4 3 2 1)")]
    [InlineData(
        "(import (srfi 69) (scheme char)) (define t (make-hash-table string-ci=?)) (define u (make-hash-table eq?))"
            + "(hash-table-set! t \"A\" u) (hash-table-set! u t 1)",
        "(hash-table-ref (hash-table-ref t \"a\") t)",
        "1")]
    [InlineData(
        "(import (srfi 14) (srfi 115)) (define r (regexp `(+ ,(char-set #\\a) ,char-set:digit)))",
        "(regexp-extract r \"a1b2\")",
        "(\"a1\")")]
    [InlineData(
        "(import (chibi)) (define-syntax one (er-macro-transformer (lambda (form r c) (list (r '+) 1))))",
        "(let ((+ -)) (one))",
        "1")]
    [InlineData("(define (f) (g))", "(define (g) 'late) (f)", "late")]
    [InlineData("(define f (case-lambda (() 0) (all all)))", "(list (f) (f 1))", "(0 (1))")]
    [InlineData(
        "(define-record-type p (mk a) p? (a a) (b b b!)) (define r (mk 1)) (b! r r)",
        "(list (p? r) (a (b r)) (a (mk 2)))",
        "(#t 1 2)")]
    [InlineData("(define p (make-parameter 1 -)) (define d (delay (p)))", "(parameterize ((p 2)) (force d))", "-2")]
    [InlineData("(define e (guard (e (#t e)) (error \"m\" 1)))", "(error-object-irritants e)", "(1)")]
    [InlineData(
        "(define m map) (define (car x) 'mine)", "(list (eq? m map) (car 1) (m cadr '((1 2))))", "(#t mine (2))")]
    [InlineData(
        "(define-syntax any (syntax-rules () ((_) #f) ((_ a b ...) (let ((t a)) (if t t (any b ...))))))",
        "(let ((t 5) (if list)) (any #f t))",
        "5")]
    [InlineData(
        "(define-syntax def (syntax-rules () ((_ name) "
            + "(begin (define hidden 7) (define-syntax name (syntax-rules () ((_) hidden))))))) (def m)",
        "(define hidden 0) (m)",
        "7")]
    [InlineData(
        "(define-library (a) (import (scheme base)) (export next) "
            + "(begin (define n 0) (define (next) (set! n (+ n 1)) n)))"
            + "(import (prefix (a) a:)) (a:next)",
        "(import (a)) (next) (a:next)",
        "3")]
    [InlineData(
        "(define deep (do ((n 0 (+ n 1)) (d '() (list d))) ((= n 100000) d)))",
        "(do ((n 0 (+ n 1)) (d deep (car d))) ((null? d) n))",
        "100000")]
    public void What_was_defined_works_after_two_trips_through_an_image(
        string definitions, string use, string result) =>
        Assert.Equal(result, $"{Restored(Restored(Defining(definitions))).Eval(use)}");

    [Fact]
    public void Random_procedures_give_the_same_results_from_an_image()
    {
        var generator = new ProgramGenerator(seed: 2);
        var procedures = Enumerable.Range(0, 60).Select(_ => $"(lambda () {generator.Next()})");
        var engine = Defining($"(define all (list {string.Concat(procedures)}))");
        const string use = "(map (lambda (f) (guard (e (#t 'error)) (f))) all)";

        Assert.Equal($"{Restored(engine).Eval(use)}", $"{engine.Eval(use)}");
    }

    [Theory]
    [InlineData("(define k (list (call/cc values)))", "an image cannot hold the #<continuation> in k")]
    [InlineData("(define p (open-input-string \"\"))", "an image cannot hold the #<input-port> in p")]
    public void What_cannot_be_saved_is_named(string definitions, string message) =>
        Assert.Equal(message, Assert.Throws<SchemeException>(() => Defining(definitions).SaveImage()).Message);

    [Fact]
    public void An_image_of_another_version_is_refused()
    {
        var image = Encoding.Latin1.GetString(Defining("(define x 1)").SaveImage()).Replace("image 0.", "image 9.");

        Assert.StartsWith(
            "this image is from version 9.",
            Assert.Throws<SchemeException>(() => new SchemeEngine().LoadImage(Encoding.Latin1.GetBytes(image)))
                .Message);
    }

    [Fact]
    public void A_cut_or_changed_image_is_refused_or_is_still_whole()
    {
        var image = Defining("(define (f) '(1 2 3))").SaveImage();
        foreach (var at in Enumerable.Range(0, image.Length))
        {
            Assert.Throws<SchemeException>(() => new SchemeEngine().LoadImage(image[..at]));
            var engine = new SchemeEngine();
            var failure =
                Record.Exception(() => engine.LoadImage([.. image[..at], (byte)~image[at], .. image[(at + 1)..]]));
            Assert.True(failure is SchemeException || $"{engine.Eval("(f)")}" == "(1 2 3)");
        }
    }

    private static SchemeEngine Defining(string definitions)
    {
        var engine = new SchemeEngine(new() { Capabilities = Capabilities.Import });
        engine.Eval(definitions);
        return engine;
    }

    private static SchemeEngine Restored(SchemeEngine saved)
    {
        var engine = Defining("");
        engine.LoadImage(saved.SaveImage());
        return engine;
    }
}
