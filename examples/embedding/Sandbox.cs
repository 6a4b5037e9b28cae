using Hato.Scheme;

namespace Embedding;

public static class Sandbox
{
    public static void Run()
    {
        using var engine = new SchemeEngine(new()
        {
            TimeLimit = TimeSpan.FromSeconds(10),
            StepLimit = 1_000_000,
            MemoryLimit = 16 << 20,
            OutputLimit = 10_000,
        });
        Console.WriteLine(Try(engine, "(display 'hello)")); // hello
        Console.WriteLine(Try(engine, "(open-input-file \"secret\")")); // CapabilityDeniedException
        Console.WriteLine(Try(engine, "(guard (e (#t 'mine)) (do () (#f)))")); // StepLimitException
        Console.WriteLine(Try(engine, "(make-vector 10000000000)")); // MemoryLimitException
    }

    private static string Try(SchemeEngine engine, string untrusted)
    {
        using var capture = engine.CaptureOutput();
        try
        {
            engine.Eval(untrusted);
            return capture.Output;
        }
        catch (SandboxException violation)
        {
            return violation.GetType().Name;
        }
    }
}
