using Hato.Scheme;

namespace Embedding;

public static class Sequences
{
    public static void Run()
    {
        using var engine = new SchemeEngine();
        Console.WriteLine(engine.Fold(engine.Lookup("+"), 0, Enumerable.Range(1, 10))); // 55

        var powers = engine.Produce(engine.Eval("(lambda (yield) (do ((n 1 (* n 2))) (#f) (yield n)))"));
        var large = engine.Filter(engine.Eval("(lambda (n) (> n 100))"), powers);
        Console.WriteLine(string.Join(' ', large.Take(3))); // 128 256 512
    }
}
