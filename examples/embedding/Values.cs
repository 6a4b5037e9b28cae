using Hato.Scheme;

namespace Embedding;

public static class Values
{
    public static void Run()
    {
        using var engine = new SchemeEngine();
        engine.Eval("(define (factorial n) (if (< n 2) 1 (* n (factorial (- n 1)))))");
        Console.WriteLine(engine.Eval<int>("(factorial 10)")); // 3628800
        Console.WriteLine(engine.Apply(engine.Lookup("factorial"), 25)); // 15511210043330985984000000

        engine.Define("sizes", Value.List(3, 1, 2));
        Console.WriteLine(engine.Eval<int[]>("(map square sizes)").Sum()); // 14

        Console.WriteLine(Describe(engine.Read("(move 3 4)"))); // 5 away
    }

    private static string Describe(Value command) => command switch
    {
        { AsList: [{ AsSymbol: "move" }, { AsReal: double x }, { AsReal: double y }] } => $"{double.Hypot(x, y)} away",
        { AsString: string text } => text,
        _ => $"some {command.Kind}",
    };
}
