using System.Collections.Concurrent;
using Hato.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync;
using Hato.Fetch.Transfers;
using Hato.Mail.Network;

namespace Hato.Fetch.Daemon;

/// <summary>Serves every source on a thread of its own, until it is told to stop.</summary>
internal sealed class FetchDaemon
{
    private readonly Func<FetchPlan> readPlan;
    private readonly Log log;
    private readonly SemaphoreSlim signals = new(0);
    private FetchPlan plan;
    private volatile bool isStopping;

    /// <summary>Reads the plan, and throws if there is a mistake in it.</summary>
    public FetchDaemon(Func<FetchPlan> readPlan, Log log)
    {
        (this.readPlan, this.log) = (readPlan, log);
        plan = ReadPlan();
    }

    public void Reload() => signals.Release();

    public void Stop()
    {
        isStopping = true;
        signals.Release();
    }

    public void Run()
    {
        while (!isStopping)
        {
            using var stopping = new StopTokens();
            var watchers = new ConcurrentDictionary<string, AccountWatchers>();
            var threads = plan.Sources
                .Select(source => new SourceWorker(plan with { Sources = [source] }, stopping, log, WatchersAt))
                .Select(worker => new Thread(worker.Run))
                .ToList();
            threads.ForEach(thread => thread.Start());
            do
                signals.Wait();
            while (!isStopping && !TryReload());

            stopping.Request();
            threads.ForEach(thread => thread.Join());
            foreach (var each in watchers.Values)
                each.Dispose();

            AccountWatchers WatchersAt(ServerAccount account) => watchers.GetOrAdd(account.Key, _ => new(log));
        }

        log.WriteNow("notice", "stopped");
    }

    private FetchPlan ReadPlan()
    {
        var read = readPlan() with { IsRepeated = true };
        if (read.Sources.Any(source => source.Endpoint is Endpoint.Standard))
            throw new FormatException("a daemon cannot read standard input");
        if (read.IgnoresHistory)
            throw new FormatException("a daemon with --all would copy everything again at every poll");

        using var unused = new StopTokens();
        var fetched = read with { Sources = [.. read.Sources.Where(source => source.Sync is null)] };
        new FetchRun(fetched, unused, log, finding => log.WriteNow("warning", finding)).Dispose();
        foreach (var source in read.Sources.Where(source => source.Sync is not null))
            new SyncRun(read, source, unused, log).Dispose();
        return read;
    }

    private bool TryReload()
    {
        try
        {
            plan = ReadPlan();
            log.WriteNow("notice", "reloaded the config");
            return true;
        }
        catch (Exception failure) when (failure is FormatException || KnownFailures.IsExpected(failure))
        {
            log.WriteNow("error", $"{failure.Message}; the config in use stays as it was");
            return false;
        }
    }
}
