namespace Hato.Scheme.Embedding.Tests;

public class EngineTests
{
    private readonly SchemeEngine engine = new();

    [Fact]
    public void Engines_run_in_parallel_with_their_own_definitions() => Assert.Equal(
        Enumerable.Range(0, 16).Select(n => n * 1000),
        Enumerable.Range(0, 16).AsParallel().AsOrdered().Select(n =>
        {
            using var own = new SchemeEngine();
            own.Define("n", n);
            return own.Eval<int>("(apply + (vector->list (vector-map (lambda (x) n) (make-vector 1000))))");
        }));

    [Fact]
    public void Text_data_and_files_are_evaluated_in_one_environment()
    {
        using var scratch = new Scratch();
        scratch.Write("lib/more.scm", "(define z (+ x y)) 'loaded");
        engine.Eval("(define x 1)");
        engine.EvalDatum(Value.List(Value.Symbol("define"), Value.Symbol("y"), engine.Read("(* 2 3)")));
        engine.LibraryPath.Add(scratch["lib"]);

        Assert.Equal("loaded", engine.Load("more.scm").AsSymbol);
        Assert.Equal(7, (int)engine.Lookup("z"));
    }

    [Fact]
    public void A_name_that_is_unbound_or_syntax_is_not_found()
    {
        engine.Eval("(define (f) later)");

        Assert.All(["later", "if", "nothing"], name => Assert.Null(engine.Find(name)));
        Assert.Equal("unbound variable: later", Assert.Throws<SchemeException>(() => engine.Lookup("later")).Message);
        engine.Define("later", "now");
        Assert.Equal("now", engine.Eval<string>("(f)"));
    }

    [Fact]
    public void Reading_does_not_evaluate()
    {
        Assert.Equal(["(car 1)", "x"], engine.ReadAll("(car 1) x").Select(datum => engine.Write(datum)));
        Assert.Equal("(a b)", engine.Display(engine.Read("(\"a\" #\\b)")));
        Assert.Contains("has 2", Assert.Throws<SchemeException>(() => engine.Read("1 2")).Message);
        Assert.Equal(3, Assert.Throws<SchemeException>(() => engine.Read("\n\n(")).Location.Line);
    }

    [Fact]
    public void An_error_has_what_was_raised_and_the_calls_that_led_to_it()
    {
        var error = Assert.Throws<SchemeException>(() => engine.Eval("""
            (define (inner) (list (raise 'up)))
            (define (outer) (list (inner)))
            (outer)
            """));

        Assert.Equal("up", error.Payload.AsSymbol);
        Assert.Equal([(1, "inner"), (2, "outer"), (3, null)], error.Trace.Select(call => (call.Line, call.Procedure)));
    }

    [Fact]
    public void Output_is_captured_and_then_goes_where_it_did()
    {
        var output = new StringWriter();
        (engine.Input, engine.Output) = (new StringReader("one two"), output);
        using (var capture = engine.CaptureOutput())
        {
            engine.Eval("(display (read)) (write 'oops (current-error-port))");
            Assert.Equal(("one", "oops"), (capture.Output, capture.Error));
        }

        engine.Eval("(display (read))");
        Assert.Equal("two", output.ToString());
    }

    [Fact]
    public void Without_the_capability_standard_input_is_empty() => Assert.Equal(Value.Eof, engine.Eval("(read-line)"));

    [Fact]
    public void The_heap_counts_live_data_and_collecting_frees_the_rest()
    {
        var empty = engine.MeasureHeap();
        engine.Eval("(define big (make-vector 1000000 0))");
        Assert.InRange(engine.MeasureHeap() - empty, 16_000_000, 16_100_000);

        engine.Eval("(set! big #f)");
        Assert.InRange(engine.MeasureHeap() - empty, 0, 10_000);
        var garbage = Forgotten();
        engine.Collect();
        Assert.False(garbage.IsAlive);
    }

    [Fact]
    public void Disposing_closes_files_and_refuses_further_use()
    {
        using var scratch = new Scratch();
        var own = new SchemeEngine(new() { Capabilities = Capabilities.FileWrite });
        var port = own.Eval($"(open-output-file \"{scratch["f"]}\")");
        own.Dispose();
        own.Dispose();

        Assert.True(own.IsDisposed);
        Assert.False((bool)engine.Apply(engine.Lookup("output-port-open?"), port));
        Assert.Throws<ObjectDisposedException>(() => own.Eval("1"));
        Assert.Throws<ObjectDisposedException>(() => own.Define("x", 1));
    }

    [Fact]
    public void A_second_thread_is_refused_while_the_first_is_inside()
    {
        Exception[] refusals = [];
        engine.Define("meanwhile", () =>
        {
            var other = new Thread(
                () => refusals = [Record.Exception(() => engine.Eval("1")), Record.Exception(engine.Dispose)]);
            other.Start();
            other.Join();
        });

        Assert.Equal(2, engine.Eval<int>("(meanwhile) 2"));
        Assert.All(
            [0, 1], i => Assert.Contains("in use", Assert.IsType<InvalidOperationException>(refusals[i]).Message));
    }

    [Fact]
    public void An_image_finds_host_functions_by_name()
    {
        engine.Define("base", () => 1);
        engine.Eval("(define (f) (+ 1 (base)))");
        var image = engine.SaveImage();
        var other = new SchemeEngine();

        Assert.Contains("host function base", Assert.Throws<SchemeException>(() => other.LoadImage(image)).Message);
        Assert.Null(other.Find("f"));
        other.Define("base", () => 10);
        other.LoadImage(image);
        Assert.Equal(11, other.Eval<int>("(f)"));
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    private WeakReference Forgotten()
    {
        var item = new object();
        engine.Define("item", Value.Wrap(item));
        engine.Eval("(set! item #f)");
        return new WeakReference(item);
    }
}
