using Hato.Configuration;
using Hato.Mail.Imap;
using Hato.Mail.Network;

namespace Hato.Fetch.Daemon;

/// <summary>Keeps a connection of its own in IDLE on one mailbox, and calls back when there may be news.</summary>
internal sealed class MailboxWatcher : IDisposable
{
    // Well within the 29 minutes of RFC 2177, since routers forget a quiet connection much sooner.
    private static readonly TimeSpan LongestRenewal = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan ShortestRenewal = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource stop = new();
    private readonly Thread thread;

    public MailboxWatcher(ImapMailbox like, WatchScope scope, TimeSpan interval, Action changed, Log log)
    {
        var renewal = TimeSpan.FromTicks(Math.Clamp(interval.Ticks, ShortestRenewal.Ticks, LongestRenewal.Ticks));
        thread = new Thread(() => Run(like, scope, renewal, changed, log));
        thread.Start();
    }

    public bool IsConnected { get; private set; }

    /// <summary>Whether it has given up, because the server had no connection to spare.</summary>
    public bool WasTurnedAway { get; private set; }

    public void Dispose()
    {
        stop.Cancel();
        thread.Join();
        stop.Dispose();
    }

    private void Run(ImapMailbox like, WatchScope scope, TimeSpan renewal, Action changed, Log log)
    {
        var backOff = new BackOff(TimeSpan.FromSeconds(1));
        while (true)
        {
            var started = DateTime.UtcNow;
            try
            {
                using var connection = new ImapConnection(
                    like.Connection.Account)
                { TracksChanges = scope != WatchScope.NewMail };
                new ImapWatch(like.On(connection), scope, renewal).Run(Notify, stop.Token);
                return;
            }
            catch (TooManyConnectionsException)
            {
                WasTurnedAway = true;
                return;
            }
            catch (Exception failure)
            {
                if (stop.IsCancellationRequested)
                    return;
                log.WriteNow("warn", $"{KnownFailures.Describe(failure)}; IDLE will resume");
            }
            finally
            {
                IsConnected = false;
            }

            if (DateTime.UtcNow - started > TimeSpan.FromMinutes(1))
                backOff.Reset();
            if (stop.Token.WaitHandle.WaitOne(backOff.Next()))
                return;
        }

        void Notify()
        {
            IsConnected = true;
            changed();
        }
    }
}
