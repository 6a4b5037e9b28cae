using System.Collections.Concurrent;
using Hato.Mta.Queueing;

namespace Hato.Mta.Tests;

public class SchedulerTests
{
    [Fact]
    public void Destinations_take_turns_when_there_are_too_few_threads()
    {
        var (scheduler, order) = (new Scheduler(() => 5, shared: 1, most: 1), new ConcurrentQueue<char>());
        using ManualResetEventSlim go = new();
        using CountdownEvent done = new(7);

        foreach (var name in "aaaabbc")
        {
            scheduler.Add($"{name}", () =>
            {
                go.Wait();
                order.Enqueue(name);
                done.Signal();
            });
        }
        go.Set();

        Assert.True(done.Wait(TimeSpan.FromMinutes(1)));
        Assert.Equal("abcabaa", string.Concat(order));
    }

    [Fact]
    public void Every_job_runs_once_and_within_the_limits()
    {
        var (scheduler, random) = (new Scheduler(() => 3, shared: 6, most: 8), new Random(1));
        var (running, all, excesses) = (new int[20], 0, 0);
        using CountdownEvent done = new(3000);

        foreach (var index in Enumerable.Range(0, 3000).Select(_ => random.Next(random.Next(1, 21))))
        {
            scheduler.Add($"{index}", () =>
            {
                if (Interlocked.Increment(ref running[index]) > 3 | Interlocked.Increment(ref all) > 8)
                    Interlocked.Increment(ref excesses);
                Thread.Yield();
                Interlocked.Decrement(ref running[index]);
                Interlocked.Decrement(ref all);
                done.Signal();
            });
        }

        Assert.True(done.Wait(TimeSpan.FromMinutes(1)));
        Assert.Equal(0, excesses);
    }
}
