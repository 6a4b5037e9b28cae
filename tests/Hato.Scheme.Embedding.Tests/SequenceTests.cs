namespace Hato.Scheme.Embedding.Tests;

public class SequenceTests
{
    private readonly SchemeEngine engine = new(new() { StepLimit = 10_000 });
    private int taken;

    [Fact]
    public void Fold_passes_the_item_and_then_the_result() =>
        Assert.Equal("(\"b\" \"a\")", $"{engine.Fold(engine.Lookup("cons"), Value.Null, ["a", "b"])}");

    [Fact]
    public void Map_and_filter_take_only_what_is_asked_for()
    {
        var squares = engine.Map(engine.Lookup("square"), engine.Filter(engine.Lookup("odd?"), Naturals()));

        Assert.Equal(0, taken);
        Assert.Equal([1, 9, 25], squares.Take(3));
        Assert.Equal(5, taken);
    }

    [Fact]
    public async Task Async_sequences_are_folded_mapped_and_filtered()
    {
        engine.Define("double", (int n) => Task.Run(() => 2 * n));
        var odd = engine.FilterAsync(engine.Lookup("odd?"), Naturals().ToAsyncEnumerable());

        Assert.Equal(
            18, await engine.FoldAsync(engine.Lookup("+"), 0, engine.MapAsync(engine.Lookup("double"), odd).Take(3)));
        Assert.Equal(5, taken);
    }

    [Fact]
    public void Producers_take_turns_each_item_on_a_fresh_budget()
    {
        var naturals = engine.Produce(engine.Eval("(lambda (yield) (do ((n 0 (+ n 1))) (#f) (yield n)))"));

        Assert.Equal((19_999, 20_000), naturals.Zip(naturals.Skip(1)).Take(20_000).Last());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void A_producer_cleans_up_once_whether_it_ends_or_is_abandoned(int wanted)
    {
        engine.Define("done", () => taken++);
        var items = engine.Produce(
            engine.Eval("(lambda (yield) (dynamic-wind list (lambda () (for-each yield '(1 2))) done))"));

        Assert.Equal((Math.Min(wanted, 2), 1), (items.Take(wanted).ToList().Count, taken));
    }

    [Fact]
    public void A_producer_that_fails_does_so_after_its_earlier_items()
    {
        using var items = engine.Produce(
            engine.Eval("(define kept #f) (lambda (yield) (set! kept yield) (yield 1) (car 1))"))
            .GetEnumerator();

        Assert.True(items.MoveNext());
        Assert.Contains("its own producer", Assert.Throws<SchemeException>(() => engine.Eval("(kept 2)")).Message);
        Assert.Contains("car", Assert.Throws<SchemeException>(() => items.MoveNext()).Message);
    }

    [Fact]
    public async Task An_async_producer_may_wait_between_items()
    {
        engine.Define("double", (int n) => Task.Run(() => 2 * n));
        var items = engine.ProduceAsync(engine.Eval("(lambda (yield) (do ((n 1 (double n))) (#f) (yield n)))"));

        Assert.Equal([1, 2, 4], await items.Take(3).ToListAsync());
    }

    private IEnumerable<int> Naturals()
    {
        while (true)
            yield return ++taken;
    }
}
