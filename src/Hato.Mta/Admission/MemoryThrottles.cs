using Hato.Mta.Configuration;

namespace Hato.Mta.Admission;

/// <summary>The throttles of one process. Each event is kept until it stops counting.</summary>
internal sealed class MemoryThrottles(TimeProvider clock) : IThrottles
{
    private const int MostKeys = 200_000;

    private static readonly TimeSpan SweepInterval = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, Queue<DateTime>> expiries = [];
    private DateTime nextSweep;

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    public ValueTask<bool> TryCountAsync(string key, Rate rate)
    {
        lock (expiries)
        {
            Sweep();
            if (CountOf(key) >= rate.Count)
                return new(false);

            // Past the limit newcomers go uncounted, so that a flood cannot make it forget those who are throttled.
            if (expiries.Count < MostKeys)
                expiries.TryAdd(key, []);
            expiries.GetValueOrDefault(key)?.Enqueue(Now + rate.Period);
            return new(true);
        }
    }

    public ValueTask<bool> IsReachedAsync(string key, Rate rate)
    {
        lock (expiries)
            return new(CountOf(key) >= rate.Count);
    }

    private int CountOf(string key)
    {
        if (!expiries.TryGetValue(key, out var times))
            return 0;
        while (times.TryPeek(out var first) && first <= Now)
            times.Dequeue();
        return times.Count;
    }

    private void Sweep()
    {
        if (Now < nextSweep)
            return;
        nextSweep = Now + SweepInterval;
        foreach (var key in expiries.Keys.Where(key => CountOf(key) == 0).ToList())
            expiries.Remove(key);
    }
}
