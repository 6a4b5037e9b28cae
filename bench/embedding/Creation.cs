using BenchmarkDotNet.Attributes;
using Hato.Scheme;
using Jint;
using Lua;
using Lua.Standard;

namespace Embedding.Benchmarks;

/// <summary>A new engine with its standard library, and a first small use of that.</summary>
public class Creation
{
    [Benchmark]
    public double Hato()
    {
        using var engine = new SchemeEngine(new() { TimeLimit = TimeSpan.FromSeconds(1), MemoryLimit = 16 << 20 });
        return engine.Eval<int>("(+ 1 (abs 2))");
    }

    [Benchmark]
    public double Jint()
    {
        using var engine = new Engine(
            options => options.TimeoutInterval(TimeSpan.FromSeconds(1)).LimitMemory(16 << 20));
        return engine.Evaluate("1 + Math.abs(2)").AsNumber();
    }

    [Benchmark]
    public async ValueTask<double> Lua()
    {
        using var state = LuaState.Create();
        state.OpenStandardLibraries();
        return (await state.DoStringAsync("return 1 + math.abs(2)"))[0].Read<double>();
    }
}
