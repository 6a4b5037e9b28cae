namespace Hato.Scheme.Embedding.Tests;

public class AsyncTests
{
    private readonly SchemeEngine engine = new(new() { Capabilities = Capabilities.Import });
    private readonly TaskCompletionSource<int> answer = new();

    public AsyncTests()
    {
        engine.Define("ask", () => answer.Task);
        engine.Define("later", async (Value value) =>
        {
            await Task.Yield();
            return value;
        });
    }

    [Fact]
    public async Task The_call_comes_back_while_the_function_waits_and_the_engine_is_taken()
    {
        var result = engine.EvalAsync<int>("(+ 1 (ask))");

        Assert.False(result.IsCompleted);
        Assert.Throws<InvalidOperationException>(() => engine.Eval("1"));
        await Assert.ThrowsAsync<InvalidOperationException>(() => engine.EvalAsync("1"));
        answer.SetResult(41);
        Assert.Equal(42, await result);
        Assert.Equal(1, engine.Eval<int>("1"));
    }

    [Theory]
    [InlineData("(map later '(1 2))", "(1 2)")]
    [InlineData("(let deep ((n 100000)) (if (= n 0) (later 0) (+ 1 (deep (- n 1)))))", "100000")]
    [InlineData("(let ((p (make-parameter 1))) (parameterize ((p 2)) (later 0) (p)))", "2")]
    [InlineData("(let* ((n 0) (k (later (call/cc values)))) (set! n (+ n 1)) (if (< n 3) (k k) n))", "3")]
    [InlineData(
        "(define-library (a) (import (scheme base) (host)) (export b) (begin (define b (one)))) (import (a)) b", "1")]
    public async Task An_async_function_is_a_plain_call_anywhere(string code, string result)
    {
        var host = new HostLibrary("(host)");
        host.Define("one", () => Task.Run(() => 1));
        engine.DefineLibrary(host);

        Assert.Equal(result, $"{await engine.EvalAsync(code)}");
    }

    [Fact]
    public async Task Async_functions_may_have_no_result_and_any_number_of_arguments()
    {
        var total = 0;
        engine.Define("add!", async (int n) => { total += await Task.Run(() => n); });
        engine.DefineVariadic("sum", (int[] all) => Task.Run(all.Sum));
        engine.Define("six", (int a, int b, int c, int d, int e, int f) => Task.Run(() => a + b + c + d + e - f));

        Assert.Equal(Value.Unspecified, await engine.EvalAsync("(add! (sum 1 2 (six 1 1 1 1 1 2)))"));
        Assert.Equal(6, total);
        Assert.Throws<ArgumentException>(() => engine.Define("light", () => new ValueTask<int>(1)));
    }

    [Fact]
    public async Task A_failed_task_is_raised_where_it_was_awaited()
    {
        var thrown = new IOException("offline");
        answer.SetException(thrown);

        Assert.Equal("offline", await engine.EvalAsync<string>("(guard (e (#t (error-object-message e))) (ask))"));
        var error = await Assert.ThrowsAsync<SchemeException>(() => engine.EvalAsync("\n(list (ask))"));
        Assert.Equal((thrown, "<string>:2:7: offline"), (error.InnerException, error.Message));
    }

    [Fact]
    public async Task Files_and_data_may_wait_too()
    {
        using var scratch = new Scratch();
        var item = new object();

        Assert.Equal(2, await engine.LoadAsync(scratch.Write("p.scm", "(+ 1 (later 1))")));
        Assert.Same(
            item, (await engine.EvalDatumAsync(Value.List(Value.Symbol("later"), Value.Wrap(item)))).AsHostObject);
    }

    [Fact]
    public void A_synchronous_call_refuses_to_wait() =>
        Assert.Contains("EvalAsync", Assert.Throws<SchemeException>(() => engine.Eval("(ask)")).Message);

    [Fact]
    public async Task An_async_function_may_call_back_and_be_left_by_a_continuation()
    {
        engine.Define("soon", async (Value thunk) =>
        {
            await Task.Delay(1);
            return await engine.ApplyAsync(thunk, []);
        });

        var results = await engine.EvalAsync<int[]>("""
            (list (soon (lambda () (soon (lambda () (later 1)))))
                  (call/cc (lambda (k) (soon (lambda () (k 2))) 0)))
            """);

        Assert.Equal([1, 2], results);
    }

    [Fact]
    public async Task A_wait_is_ended_by_the_token_even_if_the_function_ignores_it()
    {
        using var cancel = new CancellationTokenSource();
        var result = engine.EvalAsync("(guard (e (#t 0)) (ask))", cancel.Token);
        cancel.Cancel();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => result);
        Assert.Equal(1, await engine.EvalAsync<int>("(later 1)"));
    }

    [Fact]
    public async Task Waiting_counts_against_the_time_limit_and_the_late_function_is_shut_out()
    {
        var limited = new SchemeEngine(new() { TimeLimit = TimeSpan.FromMilliseconds(300) });
        var intrusion = new TaskCompletionSource<Exception>();
        limited.Define("slow", async () =>
        {
            await answer.Task;
            intrusion.SetResult(Record.Exception(() => limited.Eval("1")));
        });
        limited.Define("hang", (CancellationToken token) => Task.Delay(Timeout.Infinite, token));

        await Assert.ThrowsAsync<TimeLimitException>(() => limited.ApplyAsync(limited.Lookup("slow"), []));
        var next = limited.ApplyAsync(limited.Lookup("hang"), []);
        answer.SetResult(0);

        // If the second call has ended already, the engine is free and anyone may come in.
        Assert.True(await intrusion.Task is InvalidOperationException || next.IsCompleted);
        await Assert.ThrowsAsync<TimeLimitException>(() => next);
    }

    [Fact]
    public async Task The_memory_limit_holds_across_threads()
    {
        var limited = new SchemeEngine(new() { MemoryLimit = 4 << 20 });
        limited.Define("hop", () => Task.Delay(1));

        await Assert.ThrowsAsync<MemoryLimitException>(
            () => limited.EvalAsync("(do ((n 0 (+ n 1)) (all '() (cons (make-vector 20000) all))) ((= n 200)) (hop))"));
    }
}
