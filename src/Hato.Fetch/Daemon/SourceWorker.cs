using Hato.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Transfers;
using Hato.Mail.Imap;
using Hato.Mail.Network;

namespace Hato.Fetch.Daemon;

/// <summary>
/// Polls one source: at its interval, at once when a watched mailbox gets mail, and less often while it fails.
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
            using var run = new FetchRun(plan, stopping, log);
            var summary = run.Copy(TransferProgress.Hide);
            Report(summary, source.Alias ?? run.Folders.FirstOrDefault()?.Name);
            if (summary.Causes is [] && !summary.IsInterrupted && source.Endpoint is Endpoint.Imap imap)
            {
                var mailboxes = run.Folders.OfType<ImapMailbox>().ToList();
                watchersAt(imap.Account).Update(this, mailboxes, source.Interval, () => wake.Set());
            }

            return summary.Causes is [] ? null : summary.Causes;
        }
        catch (Exception failure)
        {
            // Even a fault of our own must not end the other sources' threads.
            log.WriteNow("error", KnownFailures.Describe(failure));
            return [failure];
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
}
