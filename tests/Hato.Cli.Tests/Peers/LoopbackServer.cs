using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Text;

namespace Hato.Cli.Tests;

/// <summary>One client of a scripted server. Text is Latin-1, so that a string stands for exactly its bytes.</summary>
public sealed class Caller(Socket socket)
{
    private BufferedStream input = new(new NetworkStream(socket));
    private Stream output = new NetworkStream(socket);

    public Socket Socket => socket;

    /// <summary>A line up to CRLF, and nothing less.</summary>
    public string ReadLine()
    {
        var line = new StringBuilder();
        while (line is not [.., '\r', '\n'])
            line.Append((char)(input.ReadByte() is >= 0 and var next ? next : throw new EndOfStreamException()));
        return line.ToString(0, line.Length - 2);
    }

    public void Say(string text) => output.Write(Encoding.Latin1.GetBytes(text.Replace("\n", "\r\n")));

    public void StartTls(SslStreamCertificateContext certificate)
    {
        var tls = new SslStream(output);
        var options = new SslServerAuthenticationOptions { ServerCertificateContext = certificate };
        if (Record.Exception(() => tls.AuthenticateAsServer(options)) is { } refusal)
            throw new IOException("the handshake failed", refusal);
        (input, output) = (new(tls), tls);
    }
}

/// <summary>Serves each connection on a thread of its own, and hangs up when the script returns.</summary>
public class LoopbackServer : IDisposable
{
    private readonly TcpListener listener;
    private readonly ConcurrentBag<Socket> callers = [];
    private readonly Action<Caller> script;

    public LoopbackServer(Action<Caller> script = null, int port = 0, string address = "127.0.0.1")
    {
        this.script = script;
        listener = new TcpListener(IPAddress.Parse(address), port);
        listener.Start();
        Port = ((IPEndPoint)listener.LocalEndpoint).Port;
        InBackground(() =>
        {
            while (listener.AcceptSocket() is var socket)
            {
                callers.Add(socket);
                InBackground(() => Serve(new Caller(socket)), socket);
            }
        });
    }

    public int Port { get; }

    public int Connections => callers.Count;

    public void HangUpOnEveryone()
    {
        foreach (var socket in callers)
            socket.Dispose();
    }

    public void Dispose()
    {
        listener.Dispose();
        HangUpOnEveryone();
        GC.SuppressFinalize(this);
    }

    protected static void InBackground(Action work, IDisposable owned = null) => new Thread(() =>
    {
        using (owned)
        {
            if (Record.Exception(work)
                is { } fault and not (IOException or SocketException or InvalidOperationException))
            {
                throw fault;
            }
        }
    })
    { IsBackground = true }.Start();

    protected virtual void Serve(Caller caller) => script(caller);
}
