using Hato.Configuration;
using Hato.Mail.Imap;

namespace Hato.Fetch.Daemon;

/// <summary>
/// The connections that wait in IDLE at one account, for all of its sources. A server allows a user only so many, some
/// of which other devices hold, and polling comes first.
/// </summary>
internal sealed class AccountWatchers(Log log) : IDisposable
{
    /// <summary>Servers that allow more than a few allow ten or fifteen.</summary>
    private const int MostWatched = 8;

    /// <summary>How long a limit that was met is taken to hold.</summary>
    private static readonly TimeSpan LimitLifetime = TimeSpan.FromHours(1);

    private readonly Lock gate = new();
    private readonly List<Watch> watches = [];
    private int allowed = MostWatched;
    private DateTime limitedAt;

    /// <summary>Watches as many of a source's mailboxes as there is room for, the first ones first.</summary>
    public void Update(
        SourceWorker owner, List<ImapMailbox> mailboxes, WatchScope scope, TimeSpan interval, Action changed)
    {
        lock (gate)
        {
            if (DateTime.UtcNow - limitedAt > LimitLifetime)
                allowed = MostWatched;
            if (watches.Exists(watch => watch.Watcher.WasTurnedAway))
                Limit(watches.Count(watch => !watch.Watcher.WasTurnedAway));

            var wanted = mailboxes.Take(allowed - watches.Count(watch => watch.Owner != owner)).ToList();
            Stop(watch => watch.Owner == owner && !wanted.Exists(mailbox => mailbox.Path == watch.Path));
            foreach (var mailbox in wanted.Where(
                mailbox => !watches.Exists(watch => watch.Owner == owner && watch.Path == mailbox.Path)))
            {
                watches.Add(new Watch(owner, mailbox.Path, new MailboxWatcher(mailbox, scope, interval, changed, log)));
            }
        }
    }

    /// <summary>For a poll that could not connect: frees a connection. False if none is held.</summary>
    public bool TryGiveWay()
    {
        lock (gate)
        {
            var connected = watches.Count(watch => watch.Watcher.IsConnected);
            if (connected == 0)
                return false;

            Stop(watch => !watch.Watcher.IsConnected);
            Limit(connected - 1);
            return true;
        }
    }

    public void Dispose() => Stop(_ => true);

    private void Limit(int most)
    {
        if (most < allowed)
            log.WriteNow("notice", $"the server allows few connections, so {most} wait in IDLE and polling does the rest");

        (allowed, limitedAt) = (Math.Min(allowed, most), DateTime.UtcNow);
        Stop(watch => watch.Watcher.WasTurnedAway);
        Stop(watches.Skip(allowed).ToList().Contains);
    }

    private void Stop(Predicate<Watch> isChosen)
    {
        foreach (var watch in watches.FindAll(isChosen))
        {
            watch.Watcher.Dispose();
            watches.Remove(watch);
        }
    }

    private sealed record Watch(SourceWorker Owner, string Path, MailboxWatcher Watcher);
}
