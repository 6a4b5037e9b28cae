using Hato.Mail;
using Hato.Mta.Configuration;

namespace Hato.Mta.Sending;

/// <summary>
/// The connections to other servers. Each is kept a moment for the next message, and a server that turns one more away
/// is given no more than it has.
/// </summary>
internal sealed class ConnectionPool(MtaSettings settings, DeadHosts dead)
{
    private static readonly TimeSpan Glance = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, Host> hosts = [];
    private bool isSweeping;

    /// <summary>A connection that is the caller's until it is given back. It may wait for another's.</summary>
    /// <exception cref="MailException">The server cannot be reached, or lately could not be.</exception>
    public Connection Take(RemoteServer server, CancellationToken cancel)
    {
        while (true)
        {
            if (TakeIdleOrMakeRoom(server, cancel) is { } idle)
                return idle;
            var began = DateTime.UtcNow;
            try
            {
                return Connection.Open(server, settings.HostName, cancel);
            }
            catch (MailException failure) when (failure is not TlsFailedException)
            {
                dead.NoteSilence(server, failure, began);

                // One that has other connections may only be full.
                if (Release(server.Key, isRefused: true) > 0)
                    continue;
                dead.NoteRefusal(server, failure, began);
                throw;
            }
            catch
            {
                Release(server.Key, isRefused: false);
                throw;
            }
        }
    }

    public void Give(Connection connection, bool isReusable)
    {
        if (!isReusable || !connection.Client.IsOpen || connection.Messages >= MtaLimits.MessagesPerConnection)
        {
            Close(connection);
            return;
        }

        lock (hosts)
        {
            connection.IdleSince = DateTime.UtcNow;
            hosts[connection.Key].Idle.Add(connection);
            Monitor.PulseAll(hosts);
            if (!isSweeping)
                _ = Sweep();
        }
    }

    /// <summary>Says goodbye on those that have been idle for some time.</summary>
    public Task CloseIdle(TimeSpan time)
    {
        var closing = new List<Connection>();
        lock (hosts)
        {
            foreach (var host in hosts.Values)
            {
                var old = host.Idle.FindAll(connection => DateTime.UtcNow - connection.IdleSince >= time);
                host.Idle.RemoveAll(old.Contains);
                closing.AddRange(old);
            }
        }

        return Task.WhenAll(closing.ConvertAll(connection => Blocking.Run(() => Close(connection))));
    }

    private async Task Sweep()
    {
        for (isSweeping = true; ;)
        {
            await Task.Delay(Glance);
            _ = CloseIdle(MtaLimits.IdleConnection);
            lock (hosts)
            {
                if (!(isSweeping = hosts.Count > 0))
                    return;
            }
        }
    }

    private Connection? TakeIdleOrMakeRoom(RemoteServer server, CancellationToken cancel)
    {
        var key = server.Key;
        lock (hosts)
        {
            for (; ; Monitor.Wait(hosts, Glance))
            {
                cancel.ThrowIfCancellationRequested();
                var host = hosts.GetValueOrDefault(key);
                if (host?.Idle is [.., var latest])
                {
                    host.Idle.Remove(latest);
                    return latest;
                }

                if (dead.FindFailure(server) is { } failure)
                    throw new MailException(failure.Message, failure.InnerException ?? failure);
                host ??= hosts[key] = new Host { Limit = MtaLimits.SharedConnections };
                if (host.Open < host.Limit)
                {
                    host.Open++;
                    return null;
                }
            }
        }
    }

    private void Close(Connection connection)
    {
        connection.Client.Dispose();
        Release(connection.Key, isRefused: false);
    }

    /// <summary>Returns how many connections to the server are left, counting those that are being made.</summary>
    private int Release(string key, bool isRefused)
    {
        lock (hosts)
        {
            var host = hosts[key];
            if (--host.Open == 0)
                hosts.Remove(key);
            host.Limit = isRefused ? host.Open : Math.Min(host.Limit + 1, MtaLimits.SharedConnections);
            Monitor.PulseAll(hosts);
            return host.Open;
        }
    }

    private sealed class Host
    {
        public List<Connection> Idle { get; } = [];

        public int Open { get; set; }

        public int Limit { get; set; }
    }
}
