namespace Hato.Scheme.Embedding.Tests;

public class HostFunctionTests
{
    private readonly SchemeEngine engine =
        WithCall(new() { Capabilities = Capabilities.Import | Capabilities.Process });

    [Fact]
    public void Functions_and_actions_take_up_to_six_arguments_in_order()
    {
        var seen = new List<string>();
        engine.Define("f0", () => "");
        engine.Define("f1", (int a) => $"{a}");
        engine.Define("f2", (int a, string b) => $"{a}{b}");
        engine.Define("f3", (int a, string b, char c) => $"{a}{b}{c}");
        engine.Define("f4", (int a, string b, char c, long d) => $"{a}{b}{c}{d}");
        engine.Define("f5", (int a, string b, char c, long d, Value e) => $"{a}{b}{c}{d}{e}");
        engine.Define("f6", (int a, string b, char c, long d, Value e, double f) => $"{a}{b}{c}{d}{e}{f}");
        engine.Define("a0", () => seen.Add(""));
        engine.Define("a6", (int a, string b, char c, long d, Value e, double f) => seen.Add($"{a}{b}{c}{d}{e}{f}"));
        string[] arguments = ["1", "\"2\"", "#\\3", "4", "5", "6"];

        Assert.All(Enumerable.Range(0, 7), count => Assert.Equal(
            "123456"[..count], engine.Eval<string>($"(f{count} {string.Join(' ', arguments[..count])})")));
        Assert.Equal(Value.Unspecified, engine.Eval($"(a0) (a6 {string.Join(' ', arguments)})"));
        Assert.Equal(["", "123456"], seen);
    }

    [Fact]
    public void A_variadic_function_takes_any_number()
    {
        engine.DefineVariadic("sum", (long[] all) => all.Sum());

        Assert.Equal([0, 1000], engine.Eval<int[]>("(list (sum) (apply sum (make-list 1000 1)))"));
    }

    [Theory]
    [InlineData("(shout)", "shout: expected 1 argument, got 0")]
    [InlineData("(shout 1)", "shout: expected a string, got 1")]
    public void Wrong_arguments_are_an_error_that_names_the_function(string call, string message)
    {
        engine.Define("shout", (string text, CancellationToken _) => text.ToUpperInvariant());

        Assert.Equal(message, engine.Eval<string>($"(guard (e (#t (error-object-message e))) {call})"));
    }

    [Fact]
    public void A_host_library_is_imported_like_any_other_by_any_engine()
    {
        var library = new HostLibrary("(app math 1)");
        library.Define("answer", 42);
        library.Define("half", (int n) => n / 2);
        var closed = new SchemeEngine();
        engine.DefineLibrary(library);
        closed.DefineLibrary(library);

        Assert.Null(engine.Find("half"));
        Assert.Equal(21, engine.Eval<int>("(import (prefix (app math 1) m:)) (m:half m:answer)"));
        Assert.Throws<CapabilityDeniedException>(() => closed.Eval("(import (app math 1))"));
        closed.Import("(only (app math 1) answer)");
        Assert.Equal(42, closed.Eval<int>("answer"));
        Assert.Throws<ArgumentException>(() => new HostLibrary("app"));
    }

    [Fact]
    public void A_host_exception_can_be_caught_and_is_the_inner_exception_if_it_is_not()
    {
        var thrown = new TimeoutException("too slow");
        engine.Define("fail", int () => throw thrown);

        Assert.Equal("too slow", engine.Eval<string>("(guard (e (#t (error-object-message e))) (fail))"));
        Assert.All(
            ["(fail)", "(guard (e (#f 0)) (fail))", "(call (lambda () (call fail)))"],
            code => Assert.Same(thrown, Assert.Throws<SchemeException>(() => engine.Eval(code)).InnerException));
    }

    [Fact]
    public void A_host_function_can_raise_what_it_likes()
    {
        engine.Define("complain", int () => throw new SchemeException("bad", 1, "two"));
        engine.Define("toss", int (Value payload) => throw SchemeException.Raising(payload));

        Assert.Equal(
            "((1 \"two\") ball)",
            engine.Eval("(list (guard (e (#t (error-object-irritants e))) (complain)) (guard (e (#t e)) (toss 'ball)))")
                .ToString());
    }

    [Theory]
    [InlineData("(guard (e (#t (note e))) (wound (lambda () (raise 'raised))))", "inner host outer raised")]
    [InlineData("(note (call/cc (lambda (k) (wound (lambda () (k 'left))))))", "inner host outer left")]
    [InlineData("(wound (lambda () (exit 3)))", "inner host outer")]
    [InlineData("(wound (lambda () (emergency-exit 3)))", "host")]
    [InlineData("(parameterize ((p 'bound)) (wound (lambda () (note (p)))))", "bound inner host outer")]
    public void Control_passes_through_a_host_function_in_order(string code, string order)
    {
        var notes = new List<string>();
        engine.Define("note", (Value what) => notes.Add($"{what}"));
        engine.Define("through", (Value thunk) =>
        {
            try
            {
                return engine.Apply(thunk);
            }
            finally
            {
                notes.Add("host");
            }
        });
        engine.Eval("""
            (define p (make-parameter 'unbound))
            (define (wind name thunk) (dynamic-wind list thunk (lambda () (note name))))
            (define (wound thunk) (wind 'outer (lambda () (through (lambda () (wind 'inner thunk))))))
            """);

        var ending = Record.Exception(() => engine.Eval(code));

        Assert.Equal(order, string.Join(' ', notes));
        Assert.Equal(code.Contains("exit") ? 3 : null, ((SchemeExitException)ending)?.Status);
    }

    [Fact]
    public void A_trace_goes_through_a_host_function() => Assert.Equal(
        [1, 2, 3],
        Assert.Throws<SchemeException>(
            () => engine.Eval("(define (f) (list (car 1)))\n(define (g) (list (call f)))\n(g)"))
            .Trace.Select(call => call.Line));

    [Fact]
    public void A_generator_can_be_resumed_from_one_callback_after_another()
    {
        engine.Eval("""
            (define return #f)
            (define (resume)
              (for-each (lambda (n) (call/cc (lambda (k) (set! resume (lambda () (k #f))) (return n)))) '(1 2 3)))
            (define (next) (call/cc (lambda (k) (set! return k) (resume))))
            """);

        Assert.Equal([1, 2, 3], engine.Eval<int[]>("(list (call next) (call next) (call next))"));
    }

    [Theory]
    [InlineData(100, "0")]
    [InlineData(101, "host functions and Scheme call each other over 100 deep")]
    public void Callbacks_nest_up_to_their_limit(int depth, string outcome)
    {
        engine.Eval("(define (down n) (if (= n 0) 0 (call (lambda () (down (- n 1))))))");
        var result = "";

        var refusal = (MemoryLimitException)Record.Exception(() => result = $"{engine.Eval($"(down {depth})")}");

        Assert.Equal(outcome, refusal?.Reason ?? result);
    }

    [Fact]
    public void Callbacks_spend_the_budget_of_the_outer_call()
    {
        var limited = WithCall(new() { StepLimit = 100_000, MemoryLimit = 4 << 20 });

        Assert.Throws<StepLimitException>(() => limited.Eval("(do () (#f) (guard (e (#t 0)) (call list)))"));
        Assert.Throws<MemoryLimitException>(() => limited.Eval(
            "(let hoard ((n 6)) (let ((mine (make-bytevector 1500000))) "
            + "(if (> n 0) (call (lambda () (hoard (- n 1))))) mine))"));
    }

    [Fact]
    public void A_function_gets_the_token_and_its_cancellation_cannot_be_caught()
    {
        using var cancel = new CancellationTokenSource();
        engine.Define("stop", (CancellationToken token) =>
        {
            cancel.Cancel();
            token.ThrowIfCancellationRequested();
        });

        Assert.ThrowsAny<OperationCanceledException>(() => engine.Eval("(guard (e (#t 0)) (stop))", cancel.Token));
        Assert.Equal(1, engine.Eval<int>("1"));
    }

    private static SchemeEngine WithCall(SchemeOptions options)
    {
        var engine = new SchemeEngine(options);
        engine.Define("call", (Value thunk) => engine.Apply(thunk));
        return engine;
    }
}
