using BenchmarkDotNet.Attributes;

namespace Embedding.Benchmarks;

/// <summary>One call of a function in scripts/, which all three must answer alike.</summary>
public class Scripts : Engines
{
    private const int Size = 1000;

    [Params("increment", "call_host", "recursion", "floats", "sieve", "closures", "records", "strings")]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        Choose(Name);
        RequireAgreement(Size);
    }

    [Benchmark]
    public double Hato() => CallScheme(Size);

    [Benchmark]
    public double Jint() => CallJavaScript(Size);

    [Benchmark]
    public ValueTask<double> Lua() => CallLua(Size);
}
