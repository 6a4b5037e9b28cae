using Hato.Scheme;

namespace Embedding;

public static class AsyncFunctions
{
    public static async Task Run()
    {
        using var engine = new SchemeEngine();
        engine.Define("price", async (string item, CancellationToken cancel) =>
        {
            await Task.Delay(10, cancel);
            return item.Length;
        });
        Console.WriteLine(await engine.EvalAsync<int>("(apply + (map price '(\"tea\" \"rice\")))")); // 7
    }
}
