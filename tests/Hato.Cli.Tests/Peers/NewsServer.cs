using System.Diagnostics;
using System.Net.Sockets;

namespace Hato.Cli.Tests.Peers;

/// <summary>A real sn news server on loopback, with the groups local.test and local.other.</summary>
public sealed class NewsServer : IDisposable
{
    private static readonly string Programs = $"{Shell.Repository}/out/sn";
    private readonly Scratch spool = new();
    private readonly Process server;

    public NewsServer(int port = 0)
    {
        Shell.Need($"{Programs}/usr/sbin/snntpd.bin", "sn (make out/sn)");
        Port = port == 0 ? FreePort.Take() : port;
        server = Process.Start(Shell.Command(
            $"{Shell.Repository}/scripts/sn-lab", Programs, spool.Root, $"{Port}", "local.test", "local.other"));
        if (server.StandardOutput.ReadLine() != "ready")
            Assert.Fail($"sn did not start: {server.StandardError.ReadToEnd()}");
    }

    public int Port { get; }

    public string Url(string group = "local.test") => $"nntp://127.0.0.1:{Port}/{group}";

    /// <summary>Posts as another client would.</summary>
    public void Post(string groups, params string[] articles)
    {
        using var client = new TcpClient("127.0.0.1", Port);
        var caller = new Caller(client.Client);
        caller.ReadLine();
        foreach (var article in articles)
        {
            caller.Say("POST\n");
            Assert.StartsWith("340", caller.ReadLine());
            caller.Say($"Newsgroups: {groups}\n{article.Replace("\n.", "\n..")}.\n");
            Assert.StartsWith("240", caller.ReadLine());
        }
    }

    public void Dispose()
    {
        server.Kill(entireProcessTree: true);
        server.WaitForExit();
        server.Dispose();
        spool.Dispose();
    }
}
