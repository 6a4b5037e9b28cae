using System.Runtime.ExceptionServices;
using Hato.Configuration;

namespace Hato.Fetch.Transfers;

/// <summary>
/// Shares jobs out among a few logins, since one spends most of its time waiting for answers. It makes do with as many
/// as the server allows.
/// </summary>
/// <typeparam name="T">What one thread works with.</typeparam>
/// <param name="first">That of the calling thread.</param>
/// <param name="most">How many there may be in all.</param>
/// <param name="start">Makes another, and logs it in.</param>
internal sealed class Workers<T>(T first, int most, Func<CancellationToken, T> start) : IDisposable
    where T : class, IDisposable
{
    // A login takes about as many round trips as so many jobs.
    private const int JobsWorthALogin = 4;

    private static readonly TimeSpan LateLogin = TimeSpan.FromSeconds(2);

    private readonly T?[] others = new T?[most - 1];
    private bool wasTurnedAway;

    public T First => first;

    /// <summary>Does the jobs, roughly in order. An exception stops any more being begun, and is thrown here.</summary>
    public void Run<TJob>(IReadOnlyList<TJob> jobs, Action<T, TJob> work)
    {
        using var over = new CancellationTokenSource();
        ExceptionDispatchInfo? failure = null;
        var next = -1;
        var threads = Enumerable.Range(0, others.Length)
            .Where(at =>
                others[at] is null ? !wasTurnedAway && jobs.Count > (at + 1) * JobsWorthALogin : jobs.Count > at + 1)
            .Select(at => new Thread(() => Work(others[at] ??= TryStart(over.Token))))
            .ToList();
        threads.ForEach(thread => thread.Start());
        Work(first);

        // One that is still logging in serves the next jobs. Dropped, it would go on counting at the server for a while.
        over.CancelAfter(LateLogin);
        threads.ForEach(thread => thread.Join());
        failure?.Throw();

        void Work(T? worker)
        {
            try
            {
                while ((worker, failure) is ({ } own, null) && Interlocked.Increment(ref next) is var at && at < jobs.Count)
                    work(own, jobs[at]);
            }
            catch (Exception cause)
            {
                failure ??= ExceptionDispatchInfo.Capture(cause);
            }
        }
    }

    /// <summary>Disposes of them all at once, since each may wait for a goodbye. The first can still be used.</summary>
    public void LogOut()
    {
        var threads = others.OfType<T>().Select(worker => new Thread(worker.Dispose)).ToList();
        threads.ForEach(thread => thread.Start());
        first.Dispose();
        threads.ForEach(thread => thread.Join());
        Array.Clear(others);
    }

    public void Dispose() => LogOut();

    private T? TryStart(CancellationToken cancel)
    {
        try
        {
            return start(cancel);
        }
        catch (Exception failure) when (failure is OperationCanceledException || KnownFailures.IsExpected(failure))
        {
            wasTurnedAway = true;
            return null;
        }
    }
}
