using Hato.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync;
using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.Replicas;
using Hato.Fetch.Transfers;
using Hato.Mail.Imap;
using Hato.Mail.Network;

namespace Hato.Fetch.Daemon;

/// <summary>
/// Polls one source: at its interval, at once when what it watches changes, and less often while it fails.
/// </summary>
/// <param name="plan">Has the one source.</param>
/// <param name="stopping">Ends it.</param>
/// <param name="log">The daemon's.</param>
/// <param name="watchersAt">Gives the connections in IDLE at an account.</param>
internal sealed class SourceWorker(
    FetchPlan plan, StopTokens stopping, Log log, Func<ServerAccount, AccountWatchers> watchersAt)
{
    /// <summary>For a server to notice that a connection has been given up.</summary>
    private static readonly TimeSpan Moment = TimeSpan.FromSeconds(0.5);

    private readonly SourcePlan source = plan.Sources[0];
    private readonly AutoResetEvent wake = new(false);
    private TreeWatcher? tree;

    private IEnumerable<ServerAccount> Accounts =>
        source.Destinations.Prepend(source.Endpoint).OfType<Endpoint.Imap>().Select(imap => imap.Account);

    public void Run()
    {
        var backOff = new BackOff(source.Interval);
        while (!stopping.Graceful.IsCancellationRequested)
        {
            var causes = Poll();
            if (causes?.OfType<ThrottledException>().Max(each => (TimeSpan?)each.Pause) is { } pause)
                stopping.Graceful.WaitHandle.WaitOne(pause < TimeSpan.FromDays(1) ? pause : TimeSpan.FromDays(1));
            else if (causes is not null && IsCrowdedOut(causes) && Accounts.Any(each => watchersAt(each).TryGiveWay()))
                stopping.Graceful.WaitHandle.WaitOne(Moment);
            else
                Sleep(causes is null ? backOff.Reset() : backOff.Next());
        }

        tree?.Dispose();
    }

    // Courier says nothing to one connection too many, and only hangs up.
    private static bool IsCrowdedOut(List<Exception> causes) =>
        causes.Exists(cause => cause is TooManyConnectionsException or ConnectionLostException);

    /// <summary>In short steps by the wall clock, since a timer stands still while a laptop sleeps.</summary>
    private void Sleep(TimeSpan pause)
    {
        const double longestStep = 30_000;
        var until = DateTime.UtcNow + pause;
        for (var left = pause; left > TimeSpan.Zero && left <= pause; left = until - DateTime.UtcNow)
        {
            var step = (int)Math.Ceiling(Math.Min(left.TotalMilliseconds, longestStep));
            if (WaitHandle.WaitAny([wake, stopping.Graceful.WaitHandle], step) != WaitHandle.WaitTimeout)
                return;
        }
    }

    /// <summary>
    /// Null unless the source as a whole failed. One bad message is no reason to keep the rest waiting.
    /// </summary>
    private List<Exception>? Poll()
    {
        try
        {
            // Everything is opened afresh, which is how an edited filter comes into use.
            return (source.Sync is null ? Fetch() : Sync()).Causes is [_, ..] causes ? causes : null;
        }
        catch (Exception failure)
        {
            // Even a fault of our own must not end the other sources' threads.
            log.WriteNow("error", KnownFailures.Describe(failure));
            return [failure];
        }
    }

    private RunSummary Fetch()
    {
        using var run = new FetchRun(plan, stopping, log);
        var summary = run.Copy(TransferProgress.Hide);
        Report(summary, source.Alias ?? run.Folders.FirstOrDefault()?.Name);
        if (summary is { Causes: [], IsInterrupted: false } && source.Endpoint is Endpoint.Imap)
            Watch([.. run.Folders.OfType<ImapMailbox>()], WatchScope.NewMail);
        return summary;
    }

    private RunSummary Sync()
    {
        using var run = new SyncRun(plan, source, stopping, log);
        var summary = run.Run(SyncMode.Sync);
        Report(summary, run.Name);
        foreach (var side in Sides.Both.Where(side => run.Folders is not [] && source.Sync!.Direction.Reaches(side.Other)))
        {
            if (run.Replicas[side] is not ImapReplica server)
            {
                WatchTree(run.Replicas[side].Name);
                continue;
            }

            var mailboxes = run.Folders.Where(folder => folder[side].Exists).OrderBy(folder => !folder.IsInbox).Select(
                server.MailboxOf);
            var notifies = mailboxes.Any(mailbox => mailbox.Connection.OffersNotify);
            Watch([.. mailboxes.Take(notifies ? 1 : int.MaxValue)], notifies ? WatchScope.Account : WatchScope.Mailbox);
        }

        return summary;
    }

    private void Watch(List<ImapMailbox> mailboxes, WatchScope scope)
    {
        if (mailboxes is [var first, ..])
            watchersAt(first.Connection.Account).Update(this, mailboxes, scope, source.Interval, () => wake.Set());
    }

    private void WatchTree(string path)
    {
        if (tree?.IsCurrent == true)
            return;
        try
        {
            tree?.Dispose();
            tree = null;
            tree = new TreeWatcher(path, () => wake.Set());
        }
        catch (IOException failure)
        {
            log.WriteNow("warn", $"{path}: its changes are found only by polling: {failure.Message}");
        }
    }

    private void Report(RunSummary summary, string? name)
    {
        if (summary.HasNews)
            log.Write("notice", $"{name}: {summary.Totals}");
        foreach (var (isError, text) in summary.Remarks)
            log.Write(isError ? "error" : "warn", text);
        log.Flush();
    }
}
