using System.Diagnostics;

namespace Embedding.Benchmarks;

/// <summary>The same work for each engine, which must give the same result.</summary>
/// <remarks>
/// They take many short turns. BenchmarkDotNet runs one after the other, and a shared machine's speed drifts by more
/// between two of its runs than some of these differ.
/// </remarks>
public sealed record Contest(Func<double> Hato, Func<double> Jint, Func<double> Lua)
{
    private const int WarmingRounds = 10;
    private const int Rounds = 21;

    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(50);

    /// <summary>The median microseconds of each.</summary>
    public (double Hato, double Jint, double Lua) Run()
    {
        if (Hato() != Jint() || Hato() != Lua())
            throw new InvalidOperationException($"the engines disagree: {Hato()}, {Jint()} and {Lua()}");
        var rounds = Enumerable.Range(0, WarmingRounds + Rounds)
            .Select(_ => (double[])[Time(Hato), Time(Jint), Time(Lua)])
            .ToArray()[WarmingRounds..];
        return (Median(0), Median(1), Median(2));

        double Median(int engine) => rounds.Select(round => round[engine]).Order().ElementAt(Rounds / 2);
    }

    private static double Time(Func<double> work)
    {
        var (clock, count) = (Stopwatch.StartNew(), 0);
        for (var batch = 1; clock.Elapsed < Turn; count += batch, batch = 1 + (count / 4))
        {
            for (var i = 0; i < batch; i++)
                work();
        }

        return clock.Elapsed.TotalMicroseconds / count;
    }
}
