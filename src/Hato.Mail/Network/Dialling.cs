using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Hato.Mail.Network;

/// <summary>A connection broke or could not be made, and a new one may well work.</summary>
internal sealed class ConnectionLostException(string message, Exception? cause = null) : MailException(message, cause);

/// <summary>A server will do nothing more for now, whichever message it is asked about.</summary>
internal class ServerUnavailableException(string message) : MailException(message);

/// <summary>A server has as many of the user's connections as it allows.</summary>
internal sealed class TooManyConnectionsException(ServerAccount account, string reply)
    : ServerUnavailableException($"{account}: the server allows no more connections: {reply}");

/// <summary>A server has asked to be left alone for a while.</summary>
internal sealed class ThrottledException(ServerAccount account, string reply, TimeSpan pause)
    : ServerUnavailableException(
        $"{account}: the server wants a pause; run this again after {DateTime.Now + pause + TimeSpan.FromMinutes(1):HH:mm}: "
        + Quirks.Explain(reply))
{
    public TimeSpan Pause => pause;
}

/// <summary>A server stopped answering. Trying again would only mean as long a wait.</summary>
internal sealed class SilenceException(string name, TimeSpan time)
    : ServerUnavailableException($"{name}: the server was silent for {time.TotalSeconds} s")
{
    public static bool Explains(Exception failure) =>
        failure.GetBaseException() is TimeoutException or SocketException { SocketErrorCode: SocketError.TimedOut };
}

/// <summary>Makes connections, and makes them again.</summary>
internal static class Dialling
{
    private static readonly TimeSpan[] Pauses =
        [TimeSpan.Zero, TimeSpan.FromSeconds(0.2), TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(3)];

    /// <param name="account">The server.</param>
    /// <param name="hasAnswered">Whether it was there earlier in this run, and so is worth waiting for.</param>
    /// <param name="cancel">Ends the wait.</param>
    public static Socket Connect(ServerAccount account, bool hasAnswered, CancellationToken cancel)
    {
        var reason = "it has no address";
        try
        {
            foreach (var address in AddressesOf(account, cancel))
            {
                if (TryConnect(address, out reason, cancel) is { } socket)
                    return socket;
            }
        }
        catch (Exception failure) when (failure is SocketException or ArgumentException)
        {
            reason = failure.Message;
        }

        var message = $"{account}: cannot connect: {reason}";
        throw hasAnswered ? new ConnectionLostException(message) : new MailException(message);
    }

    /// <summary>
    /// Repeats an exchange that is safe to repeat, a few times, for as long as its connection breaks.
    /// </summary>
    public static T Persist<T>(Func<T> exchange, CancellationToken cancel)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return exchange();
            }
            catch (ConnectionLostException) when (attempt < Pauses.Length)
            {
                cancel.WaitHandle.WaitOne(Pauses[attempt]);
                cancel.ThrowIfCancellationRequested();
            }
        }
    }

    private static IEnumerable<EndPoint> AddressesOf(ServerAccount account, CancellationToken cancel)
    {
        if (account.IsUnixSocket)
            return [new UnixDomainSocketEndPoint(account.Host)];

        // No resolver is asked for localhost, since plain text is sent to it on trust.
        IPAddress[] addresses = account.Address is { } known ? [known]
            : IPAddress.TryParse(account.Host, out var literal) ? [literal]
            : account.IsLoopback ? [IPAddress.IPv6Loopback, IPAddress.Loopback]
            : Dns.GetHostAddressesAsync(account.Host, cancel).WaitAsync(cancel).GetAwaiter().GetResult();
        return addresses.Where(address => Socket.OSSupportsIPv6 || address.AddressFamily == AddressFamily.InterNetwork)
            .Select(address => new IPEndPoint(address, account.Port));
    }

    private static Socket? TryConnect(EndPoint address, out string reason, CancellationToken cancel)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Unspecified);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(MailLimits.Connecting);
        try
        {
            // Connected asynchronously, a socket would pass every later read through another thread.
            using (deadline.Token.Register(socket.Dispose))
                socket.Connect(address);
            if (address is IPEndPoint)
                socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.NoDelay, true);
            socket.ReceiveTimeout = socket.SendTimeout = (int)MailLimits.Silence.TotalMilliseconds;
            reason = "";
            return socket;
        }
        catch (Exception failure) when (failure is SocketException or ObjectDisposedException)
        {
            socket.Dispose();
            cancel.ThrowIfCancellationRequested();
            reason = failure is not SocketException refusal || deadline.IsCancellationRequested
                ? $"no answer in {MailLimits.Connecting.TotalSeconds} s"
                : Marshal.GetPInvokeErrorMessage(refusal.NativeErrorCode);
            return null;
        }
    }
}
