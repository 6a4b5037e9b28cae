using Hato.Mail;

namespace Hato.Mta.Sending;

/// <summary>Remembers the servers that do not answer, so that their mail is put off without another wait.</summary>
/// <param name="firstRetry">None is remembered for longer, so that the message that found it dead tries it again.</param>
internal sealed class DeadHosts(TimeSpan firstRetry)
{
    private const int MostHosts = 10_000;

    // A quick failure costs little, and may be a restart.
    private const int QuickFailures = 5;

    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan AfterSlow = TimeSpan.FromMinutes(5), AfterQuick = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, Health> hosts = [];

    /// <summary>How it last failed, if it is not worth trying yet.</summary>
    public MailException? FindFailure(RemoteServer server)
    {
        lock (hosts)
            return hosts.TryGetValue(server.Place, out var host) && DateTime.UtcNow < host.DeadUntil ? host.Failure : null;
    }

    public void NoteAnswer(RemoteServer server)
    {
        lock (hosts)
        {
            var host = HealthOf(server);
            (host.Answered, host.Failures, host.DeadUntil) = (DateTime.UtcNow, 0, default);
        }
    }

    /// <summary>A failure that was slow in coming is enough by itself.</summary>
    public void NoteSilence(RemoteServer server, MailException failure, DateTime began)
    {
        if (DateTime.UtcNow - began > Slow)
            NoteFailures(server, failure, began, QuickFailures, AfterSlow);
    }

    public void NoteRefusal(RemoteServer server, MailException failure, DateTime began) =>
        NoteFailures(server, failure, began, 1, AfterQuick);

    public void Forget()
    {
        lock (hosts)
            hosts.Clear();
    }

    // They do not count if the server has answered someone else since that try began.
    private void NoteFailures(RemoteServer server, MailException failure, DateTime began, int count, TimeSpan time)
    {
        lock (hosts)
        {
            var (host, now) = (HealthOf(server), DateTime.UtcNow);
            if (host.Answered < began && host.DeadUntil < now && (host.Failures += count) >= QuickFailures)
                (host.Failure, host.DeadUntil) = (failure, now + (time < firstRetry ? time : firstRetry));
        }
    }

    private Health HealthOf(RemoteServer server)
    {
        if (hosts.TryGetValue(server.Place, out var host))
            return host;
        if (hosts.Count == MostHosts)
            hosts.Clear();
        return hosts[server.Place] = new Health();
    }

    private sealed class Health
    {
        public DateTime Answered { get; set; }

        /// <summary>In a row.</summary>
        public int Failures { get; set; }

        public MailException? Failure { get; set; }

        public DateTime DeadUntil { get; set; }
    }
}
