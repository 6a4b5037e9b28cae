using Hato.Fetch.Planning;
using Hato.Fetch.Transfers;
using Hato.Filtering;
using Hato.Mail.Imap;

namespace Hato.Fetch.Daemon;

/// <summary>
/// Polls one source: at its interval, at once when a watched mailbox gets mail, and less often while it fails.
/// </summary>
internal sealed class SourceWorker(FetchPlan plan, Stopping stopping, Log log)
{
    /// <summary>Each takes a connection, and servers allow a user ten or fifteen.</summary>
    private const int MostWatched = 8;

    private readonly SourcePlan source = plan.Sources[0];
    private readonly Dictionary<string, MailboxWatcher> watchers = [];
    private readonly AutoResetEvent wake = new(false);

    public void Run()
    {
        var backOff = new BackOff(source.Interval);
        while (!stopping.Soon.IsCancellationRequested)
            Sleep(Poll() ? backOff.Reset() : backOff.Next());

        foreach (var watcher in watchers.Values)
            watcher.Dispose();
    }

    /// <summary>In short steps by the wall clock, since a timer stands still while a laptop sleeps.</summary>
    private void Sleep(TimeSpan pause)
    {
        const double longestStep = 30_000;
        var until = DateTime.UtcNow + pause;
        for (var left = pause; left > TimeSpan.Zero && left <= pause; left = until - DateTime.UtcNow)
        {
            var step = (int)Math.Ceiling(Math.Min(left.TotalMilliseconds, longestStep));
            if (WaitHandle.WaitAny([wake, stopping.Soon.WaitHandle], step) != WaitHandle.WaitTimeout)
                return;
        }
    }

    /// <summary>False if the source as a whole failed. One bad message is no reason to keep the rest waiting.</summary>
    private bool Poll()
    {
        try
        {
            // Everything is opened afresh, which is how an edited filter comes into use.
            using var run = new FetchRun(plan, stopping, log);
            var summary = run.Copy(TransferProgress.Hide);
            Report(summary, source.Alias ?? run.Folders.FirstOrDefault()?.Name);
            if (summary.Errors is [] && !summary.IsInterrupted)
                Watch([.. run.Folders.OfType<ImapMailbox>().Take(MostWatched)]);
            return summary.Errors is [];
        }
        catch (Exception failure)
        {
            // Even a fault of our own must not end the other sources' threads.
            log.WriteNow("error", Faults.Describe(failure));
            return false;
        }
    }

    private void Report(FetchSummary summary, string? name)
    {
        if (summary.Delivered + summary.Discarded + summary.Deleted + summary.Failures.Count > 0)
            log.Write("notice", $"{name}: {summary.Totals}");
        foreach (var (isError, text) in summary.Remarks)
            log.Write(isError ? "error" : "warn", text);
        log.Flush();
    }

    private void Watch(List<ImapMailbox> mailboxes)
    {
        foreach (var gone in watchers.Keys.Except(mailboxes.Select(mailbox => mailbox.Path)).ToList())
        {
            watchers[gone].Dispose();
            watchers.Remove(gone);
        }

        foreach (var mailbox in mailboxes.Where(mailbox => !watchers.ContainsKey(mailbox.Path)))
            watchers[mailbox.Path] = new MailboxWatcher(mailbox, source.Interval, () => wake.Set(), log);
    }
}
