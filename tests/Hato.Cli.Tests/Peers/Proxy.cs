using System.Net.Sockets;
using System.Text;

namespace Hato.Cli.Tests;

/// <summary>Stands before a real server, to watch what passes and to spoil it.</summary>
public sealed class Proxy(int serverPort) : LoopbackServer
{
    private long bytesToClient;

    /// <summary>Gives what to pass on in place of some bytes, or null to break the connection.</summary>
    public Func<string, string> ToServer { get; set; } = text => text;

    public Func<string, string> ToClient { get; set; } = text => text;

    public long BytesToClient => bytesToClient;

    public string Url(string scheme, string user) => $"{scheme}://{user}@127.0.0.1:{Port}";

    /// <summary>Breaks a connection each time so many bytes have passed, a limited number of times.</summary>
    public static Func<string, string> BreakingEvery(int bytes, int times)
    {
        var passed = 0;
        return text =>
        {
            if ((passed += text.Length) < bytes || times-- <= 0)
                return text;
            passed = 0;
            return null;
        };
    }

    protected override void Serve(Caller caller)
    {
        using var server = new TcpClient("127.0.0.1", serverPort);
        InBackground(() => Pump(caller.Socket, server.Client, text => ToServer(text)), server);
        Pump(server.Client, caller.Socket, text =>
        {
            Interlocked.Add(ref bytesToClient, text.Length);
            return ToClient(text);
        });

        // Closing a socket that another thread is reading resets it, and drops what the client has yet to be sent.
        caller.Socket.Shutdown(SocketShutdown.Send);
        SpinWait.SpinUntil(() => server.Client is null, TimeSpan.FromSeconds(10));
    }

    private static void Pump(Socket from, Socket to, Func<string, string> change)
    {
        var buffer = new byte[1 << 16];
        while (from.Receive(buffer) is > 0 and var count
            && change(Encoding.Latin1.GetString(buffer, 0, count)) is { } text)
        {
            to.Send(Encoding.Latin1.GetBytes(text));
        }
    }
}
