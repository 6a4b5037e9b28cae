using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Resolving;
using Hato.Mta.Admission;
using Hato.Mta.Configuration;

namespace Hato.Mta.Receiving;

/// <summary>Holds the server's ports, and lets in as many clients as it may.</summary>
internal sealed class Listener : IDisposable
{
    private readonly List<(Socket Socket, Service Service)> ports = [];
    private readonly Dictionary<IPNetwork, int> openByNetwork = [];
    private int open;

    /// <summary>Binds the ports, which may need root. Clients wait there until <see cref="RunAsync"/>.</summary>
    public Listener(IEnumerable<Port> wanted)
    {
        foreach (var port in wanted.Distinct())
        {
            if (ServerSockets.Bind(port.EndPoint, port.IsOptional) is { } socket)
                ports.Add((socket, port.Service));
        }
    }

    public int Open => Volatile.Read(ref open);

    public string Description =>
        string.Join(
            ", ", ports.Select(port => $"{$"{port.Service}".ToLowerInvariant()} on {port.Socket.LocalEndPoint}"));

    /// <summary>Serves until it is stopped, and then until its clients have gone or it is aborted.</summary>
    public async Task RunAsync(Func<ServerContext> context, CancellationToken stop, CancellationToken abort)
    {
        using (stop.Register(Dispose))
        {
            await Task.WhenAll(ports.Select(async port =>
            {
                while (await ServerSockets.AcceptAsync(port.Socket) is { } socket)
                    _ = Serve(socket, port.Service, context, stop);
            }));
        }

        while (Open > 0 && !abort.IsCancellationRequested)
            await Task.Delay(TimeSpan.FromMilliseconds(20), CancellationToken.None);
    }

    public void Dispose() => ports.ForEach(port => port.Socket.Dispose());

    private static IPAddress? AddressOf(EndPoint? end) => end is IPEndPoint ip ? IpAddresses.Unmap(ip.Address) : null;

    private static async Task<SmtpAnswer?> Screen(Socket socket, Client client, ServerContext context)
    {
        var policy = context.Settings.Receiving;
        if (client.Service != Service.Smtp || policy.IsLocal(client.Address))
            return null;
        var waiting = Task.Delay(policy.GreetingDelay);
        if (await context.Reception.Gate.CheckClient(client) is { } refusal)
            return refusal;
        await waiting;
        if (socket.Available == 0)
            return null;
        context.Log.Rejection($"{client}", "early-talker", "it spoke before it was greeted");
        return new(554, "5.5.1", "Wait for the greeting");
    }

    // Closing with its words unread would reset the connection, and the client might lose the last reply.
    private static async Task Linger(Socket socket)
    {
        if (socket.Available == 0)
            return;
        socket.Shutdown(SocketShutdown.Send);
        using var deadline = new CancellationTokenSource(MailLimits.Farewell);
        var unread = new byte[1 << 12];
        while (await socket.ReceiveAsync(unread, deadline.Token) > 0)
        {
        }
    }

    private async Task Serve(Socket socket, Service service, Func<ServerContext> context, CancellationToken stop)
    {
        using var owned = socket;
        var client = new Client(service, AddressOf(socket.RemoteEndPoint)) { Reached = AddressOf(socket.LocalEndPoint) };
        var refusal = Enter(client, context());
        try
        {
            if (client.Address is not null)
                socket.NoDelay = true;
            var stream = new NetworkStream(socket);
            using var channel = new SmtpChannel(stream, stream, context().Settings.Receiving.Timeout);
            if ((refusal ?? await Screen(socket, client, context())) is { } answer)
            {
                channel.Say(answer);
                await channel.FlushAsync();
            }
            else
            {
                await Converse(channel, client, context, stop);
            }

            await Linger(socket);
        }
        catch (Exception failure)
            when (failure is IOException or SocketException or AuthenticationException or OperationCanceledException)
        {
            context().Log.Debug($"{client} is gone: {failure.GetBaseException().Message}");
        }
        catch (Exception fault)
        {
            context().Log.Error($"{client}: {KnownFailures.Describe(fault)}");
        }
        finally
        {
            Count(client, -1);
        }
    }

    private static async Task Converse(
        SmtpChannel channel, Client client, Func<ServerContext> context, CancellationToken stop)
    {
        var certificate = context().Certificate;
        if (client.Service == Service.Submissions)
        {
            await channel.StartTlsAsync(
                certificate?.Value ?? throw new MailException("there is no longer a certificate"));
            client.UsesTls = true;
        }

        var session = new SmtpSession(channel, client, () => context().Reception)
        {
            Certificate = certificate is null ? null : () => certificate.Value,
            Logins = context().Logins,
            Log = context().Log,
        };
        await session.RunAsync(stop);
        if (channel.Tls is { IsAuthenticated: true } tls)
        {
            await tls.ShutdownAsync().WaitAsync(MailLimits.Farewell, CancellationToken.None)
                .ContinueWith(_ => { }, TaskScheduler.Default);
        }
    }

    private SmtpAnswer? Enter(Client client, ServerContext context)
    {
        var (all, own) = Count(client, 1);
        context.Log.Counters.Add("connections", null);
        var answer = all > context.Settings.Receiving.Connections
            ? new(421, "4.3.2", "Too many connections; try again later")
            : own > context.Settings.Receiving.ConnectionsFrom(client.Address)
                ? new SmtpAnswer(421, "4.7.0", "Too many connections from you")
            : null;
        if (answer is not null)
            context.Log.Rejection($"{client}", "connections", answer.Text);
        return answer;
    }

    private (int All, int Own) Count(Client client, int change)
    {
        var network = Networks.HostOf(client.Address);
        lock (openByNetwork)
        {
            var own = openByNetwork[network] = openByNetwork.GetValueOrDefault(network) + change;
            if (own == 0)
                openByNetwork.Remove(network);
            return (open += change, own);
        }
    }
}
