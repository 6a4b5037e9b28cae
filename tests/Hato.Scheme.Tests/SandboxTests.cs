using CsCheck;
using Hato.Scheme.Libraries;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Tests;

public class SandboxTests
{
    private const string Ring = "(define ring (list 1 2)) (set-cdr! (cdr ring) ring)";

    public static TheoryData<string> EndlessPrograms =>
    [
        "(let loop () (loop))",
        "(define (f) (g)) (define (g) (f)) (f)",
        "(let ((k (call/cc values))) (k k))",
        "(define code '(eval code)) (eval code)",
        "((lambda (f) (f f)) (lambda (f) (f f)))",
        "(define-syntax m (syntax-rules () ((_) (m)))) (m)",
        "(let retry () (guard (e (#t (retry))) (let loop () (loop))))",
        "(dynamic-wind list (lambda () (let loop () (loop))) (lambda () (let loop () (loop))))",
        "(define again (list apply #f)) (set-car! (cdr again) again) (apply apply again)",
        "(define big (make-list 50000 0)) (let loop () (length big) (loop))",
        $"{Ring} (for-each values ring)",
    ];

    [Theory]
    [MemberData(nameof(EndlessPrograms))]
    public void An_endless_program_ends_at_the_time_limit(string code) =>
        AssertStoppedAndUsable<TimeLimitException>(new() { TimeLimit = TimeSpan.FromMilliseconds(200) }, code);

    [Theory]
    [MemberData(nameof(EndlessPrograms))]
    public void An_endless_program_ends_at_the_step_limit(string code) =>
        AssertStoppedAndUsable<StepLimitException>(new() { StepLimit = 50_000 }, code);

    [Theory]
    [MemberData(nameof(EndlessPrograms))]
    public void An_endless_program_can_be_cancelled(string code)
    {
        using var cancel = new CancellationTokenSource(50);

        Assert.ThrowsAny<OperationCanceledException>(() => new SchemeEngine().Eval(code, cancel.Token));
    }

    [Theory]
    [InlineData("(let loop ((all '())) (loop (cons 1 all)))")]
    [InlineData("(let recur ((n 100000)) (if (= n 0) 0 (+ 1 (recur (- n 1)))))")]
    [InlineData("(let loop ((all '(1))) (loop (append all all)))")]
    [InlineData("(let loop ((text \"a\")) (loop (string-append text text)))")]
    [InlineData("(let loop ((all '())) (loop (cons (make-vector 100000) all)))")]
    [InlineData("(let loop ((f car)) (loop (lambda () f)))")]
    [InlineData("(let loop ((n 0) (all '())) (loop (+ n 1) (cons (string->symbol (number->string n)) all)))")]
    [InlineData("(let ((port (open-output-string))) (let loop () (write-string \"0123456789\" port) (loop)))")]
    [InlineData(
        "(let ((port (open-output-bytevector))) (let loop () (write-bytevector (make-bytevector 500) port) (loop)))")]
    [InlineData("(let loop ((all '())) (loop (cons (environment '(prefix (scheme base) a)) all)))")]
    [InlineData("(let loop ((all '())) (loop (cons (eval `(lambda () ',(make-vector 1000))) all)))")]
    [InlineData("(let loop ((all '())) (loop (cons (call/cc values) all)))")]
    [InlineData("(make-vector 10000000000)")]
    [InlineData("(make-list 10000000000)")]
    [InlineData("(expt 7 (expt 10 10))")]
    [InlineData("#e1e999999999")]
    [InlineData("(define-syntax m (syntax-rules () ((_ a ...) (m a ... a ...)))) (m 1)")]
    [InlineData("(guard (e (#t 'swallowed)) (make-string 100000000))")]
    [InlineData($"{Ring} (write-simple ring (open-output-string))")]
    public void A_program_that_hoards_ends_at_the_memory_limit(string code) =>
        AssertStoppedAndUsable<MemoryLimitException>(
            new() { MemoryLimit = 4 << 20, Capabilities = Capabilities.Import }, code);

    [Fact]
    public void Cyclic_data_is_written_compared_and_refused_a_length() => Assert.Equal(
        "(#0=(1 2 . #0#) #t no-length)",
        new SchemeEngine(new() { StepLimit = 50_000 })
            .Eval($"{Ring} (list ring (equal? ring (cons 1 (cdr ring))) (guard (e (#t 'no-length)) (length ring)))")
            .ToString());

    [Fact]
    public void Files_count_as_output_and_only_so_many_may_be_open()
    {
        using var scratch = new Scratch();
        using var engine = new SchemeEngine(new() { Capabilities = Capabilities.All, OutputLimit = 100 });
        engine.Define("f", scratch["f"]);

        Assert.Throws<OutputLimitException>(() => engine.Eval(
            "(define port (open-binary-output-file f)) (do () (#f) (write-u8 0 port))"));
        Assert.Equal(100, scratch.Read("f").Length);
        Assert.Equal(Limits.OpenFiles - 1, engine.Eval<int>("""
            (let more ((all '()))
              (let ((next (guard (e ((file-error? e) #f)) (open-input-file f))))
                (if next (more (cons next all)) (length all))))
            """));
    }

    [Fact]
    public void A_million_open_parentheses_end_at_the_memory_limit() =>
        AssertStoppedAndUsable<MemoryLimitException>(new() { MemoryLimit = 4 << 20 }, new string('(', 1_000_000));

    [Fact]
    public void Garbage_does_not_count_against_the_memory_limit()
    {
        var engine = new SchemeEngine(new() { MemoryLimit = 4 << 20 });

        Assert.Equal(
            "2000", $"{engine.Eval("(do ((i 0 (+ i 1))) ((= i 2000) i) (make-vector 50000) (make-list 500))")}");
    }

    [Fact]
    public void What_earlier_calls_kept_counts_against_the_memory_limit()
    {
        var engine = new SchemeEngine(new() { MemoryLimit = 4 << 20 });

        Assert.Throws<MemoryLimitException>(() =>
        {
            for (var i = 0; i < 100; i++)
                engine.Eval($"(define kept{i} (make-vector 20000))");
        });
    }

    [Fact]
    public void Arithmetic_that_could_not_end_in_time_is_refused_before_it_starts() =>
        AssertStoppedAndUsable<TimeLimitException>(new() { TimeLimit = TimeSpan.FromSeconds(1) }, "(expt 3 40000000)");

    [Fact]
    public void Output_is_limited_exactly()
    {
        var output = new StringWriter();

        AssertStoppedAndUsable<OutputLimitException>(
            new() { Output = output, OutputLimit = 4 }, "(do () (#f) (display 12))");
        Assert.Equal("1212", output.ToString());
    }

    [Theory]
    [InlineData("(open-input-file \"f\")", Capabilities.FileRead)]
    [InlineData("(guard (e (#t 0)) (file-exists? \"f\"))", Capabilities.FileRead)]
    [InlineData("(load \"f\")", Capabilities.FileRead)]
    [InlineData("(include \"f\")", Capabilities.FileRead)]
    [InlineData("(eval '(include \"f\") (environment '(scheme base)))", Capabilities.FileRead)]
    [InlineData("(with-output-to-file \"f\" list)", Capabilities.FileWrite)]
    [InlineData("(import (rename (scheme file) (delete-file rm))) (apply rm '(\"f\"))", Capabilities.FileWrite)]
    [InlineData(
        "((eval 'get-environment-variable (environment '(scheme process-context))) \"HOME\")",
        Capabilities.Environment)]
    [InlineData("(import (some library))", Capabilities.Import)]
    [InlineData("(import (scheme base))", Capabilities.Import)]
    [InlineData("(eval '(import (scheme base)) (interaction-environment))", Capabilities.Import)]
    [InlineData("(define-library (a) (import (scheme base)))", Capabilities.Import)]
    [InlineData("(environment '(scheme base))", Capabilities.Import)]
    [InlineData("(define-library (a) (include \"f\"))", Capabilities.FileRead)]
    [InlineData("(exit)", Capabilities.Process)]
    [InlineData("(command-line)", Capabilities.Environment)]
    public void Each_way_out_needs_its_own_capability(string code, Capabilities needed)
    {
        var engine = new SchemeEngine(new() { Capabilities = Capabilities.All & ~needed, LibraryPath = ["lib"] });

        Assert.Equal(needed, Assert.Throws<CapabilityDeniedException>(() => engine.Eval(code)).Missing);
    }

    [Fact]
    public void Every_primitive_that_declares_a_capability_checks_it()
    {
        var guarded = PrimitiveTable.Create().Where(primitive => primitive.Needs != Capabilities.None).ToList();

        Assert.Contains(guarded, primitive => primitive.Name == "open-binary-output-file");
        Assert.All(guarded, primitive => Assert.Throws<CapabilityDeniedException>(() =>
            new SchemeEngine().Eval($"(apply {primitive.Name} (make-list {primitive.Arity.Minimum} \"f\"))")));
    }

    [Theory]
    [InlineData(Limits.SyntaxDepth - 1, null)]
    [InlineData(Limits.SyntaxDepth, "code is nested more than 10,000 deep")]
    public void Code_may_nest_up_to_its_limit_on_a_small_stack(int depth, string error)
    {
        var code = string.Concat(Enumerable.Repeat("(- ", depth)) + "1" + new string(')', depth);
        Exception failure = null;
        var thread = new Thread(() => failure = Record.Exception(() => new SchemeEngine().Eval(code)), 256 << 10);

        thread.Start();
        thread.Join();

        Assert.Equal(error, ((SchemeException)failure)?.Reason);
    }

    [Theory]
    [InlineData(16, null)]
    [InlineData(17, null)]
    [InlineData(48, null)]
    [InlineData(49, null)]
    [InlineData(257, null)]
    [InlineData(Limits.LocalVariables, null)]
    [InlineData(Limits.LocalVariables + 1, "more than 2,048 local variables in scope")]
    public void A_procedure_may_have_local_variables_up_to_its_limit(int count, string error)
    {
        var bindings = string.Concat(Enumerable.Range(1, count - 1).Select(i => $"(v{i} (list {i}))"));
        var code =
            $"(define (f n) (let ({bindings}) (if (= n 0) 0 (+ (f (- n 1)) (car v1) (car v{count - 1}))))) (f 300)";

        if (error is null)
            Assert.Equal($"{300 * count}", $"{new SchemeEngine().Eval(code)}");
        else
            Assert.Equal(error, Assert.Throws<SchemeException>(() => new SchemeEngine().Eval(code)).Reason);
    }

    [Theory]
    [InlineData("(exact-integer? (expt 2 67108863))", "#t")]
    [InlineData("(expt 2 67108864)", "\"expt: the result would have more than 67,108,864 bits\"")]
    [InlineData(
        "(make-bytevector 1000000001)", "\"make-bytevector: too long: the limit is 1,000,000,000 elements, not\"")]
    public void Sizes_are_limited_even_with_no_memory_limit(string code, string result) =>
        Assert.Equal(result, $"{new SchemeEngine().Eval($"(guard (e (#t (error-object-message e))) {code})")}");

    [Fact]
    public void Random_text_gives_a_value_or_a_Scheme_error()
    {
        var texts = Property.TextFrom(
            25, "(", "(", "(", ")", ")", ")", " ", " ", " x ", " 1 ", " . ", "'", "`", ",", ",@", "#", "#(",
            "#;", "#0=", "#0#", "\"", "\\",
            "|", "#\\", " ... ", "(lambda ", "(let ", "(define ", "(define-syntax x ", "(syntax-rules ", "(do ",
            "(cond ", " else ",
            " => ", "(case ", "(set! ", "(guard ", "(define-record-type ", "(define-values ",
            "(import ", "(define-library ", "()", "e+/i@");

        Assert.All(
            texts.Examples(6000),
            text => AssertSurvives(text + new string(')', Math.Max(0, text.Count('(') - text.Count(')')))));
    }

    [Fact]
    public void Every_procedure_refuses_wrong_arguments_with_a_Scheme_error()
    {
        string[] samples =
        [
            "0", "-1", "2", "(expt 10 30)", "1/2", "-0.0", "+nan.0", "+inf.0", "+i", "1.5-inf.0i", "#f", "'()",
            "'(1 . 2)", "'((a))", "'a",
            "#\\a", "(string #\\a)", "\"\"", "(vector 1)", "(bytevector 1)", "list", "(open-input-string \"(\")",
            "(open-output-string)",
        ];
        var names = StandardLibraries.Catalog.Union(
            "scheme/base", "scheme/r5rs", "scheme/char", "scheme/inexact", "scheme/eval").Exports.Keys;
        var arguments = Property.AnyOf(samples).Array[0, 4].Select(each => string.Join(' ', each));
        var engine = new SchemeEngine(new() { StepLimit = 20_000, MemoryLimit = 8 << 20, Output = TextWriter.Null });

        foreach (var (index, name) in names.Index())
        {
            Assert.All(
                arguments.Examples(80, (ulong)index), each => AssertSurvives($"(apply {name} (list {each}))", engine));
        }
    }

    private static void AssertSurvives(string code, SchemeEngine engine = null)
    {
        engine ??= new SchemeEngine(new() { StepLimit = 20_000, MemoryLimit = 8 << 20 });
        var failure = Record.Exception(() => engine.Eval(code).ToString());
        Assert.True(failure is null or SchemeException, $"{code}\n{failure}");
    }

    private static void AssertStoppedAndUsable<TException>(SchemeOptions options, string code)
        where TException : SandboxException
    {
        var engine = new SchemeEngine(options);

        Assert.Throws<TException>(() => engine.Eval(code));
        Assert.Equal("3", $"{engine.Eval("(+ 1 2)")}");
    }
}
