using Hato.Scheme;
using Jint;
using Lua;
using Lua.Standard;

namespace Embedding.Benchmarks;

/// <summary>A new engine with its standard library, and with limits where it has them.</summary>
public static class Creation
{
    private const int Memory = 16 << 20;

    private static readonly TimeSpan Time = TimeSpan.FromSeconds(10);

    /// <param name="isUsed">Whether it also evaluates a little, which shows any work that it has only put off.</param>
    public static Contest Of(bool isUsed) => new(
        () =>
        {
            using var engine = new SchemeEngine(new() { TimeLimit = Time, MemoryLimit = Memory });
            return isUsed ? engine.Eval<int>("(+ 1 (abs 2))") : 0;
        },
        () =>
        {
            using var engine = new Engine(options => options.TimeoutInterval(Time).LimitMemory(Memory));
            return isUsed ? engine.Evaluate("1 + Math.abs(2)").AsNumber() : 0;
        },
        () =>
        {
            using var state = LuaState.Create();
            state.OpenStandardLibraries();
            return isUsed ? state.DoStringAsync("return 1 + math.abs(2)").Result[0].Read<double>() : 0;
        });
}
