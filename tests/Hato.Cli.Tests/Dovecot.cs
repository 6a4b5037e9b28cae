using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Hato.Cli.Tests;

/// <summary>A real Dovecot on loopback, serving what is in a directory's mail/.</summary>
public sealed class Dovecot : IDisposable
{
    private const int Attempts = 5;

    private readonly Process server;

    public Dovecot(Scratch directory)
    {
        Shell.Need("dovecot", "dovecot-imapd");
        for (var attempt = 1; ; attempt++)
        {
            // Below the range from which the kernel hands out ports, so only another server can be in the way.
            Port = Random.Shared.Next(20_000, 30_000);
            if (!IsFree(Port) || !IsFree(Port + 1))
                continue;
            server = Process.Start(Shell.Command($"{Shell.Repository}/scripts/dovecot-lab", directory.Root, $"{Port}"));
            while (!server.WaitForExit(20))
            {
                if (directory.Has("run/master.pid"))
                    return;
            }

            Assert.True(attempt < Attempts, $"Dovecot did not start: {server.StandardError.ReadToEnd()}");
        }
    }

    public int Port { get; }

    public string Url(string user, string mailbox = "") => $"imap://{user}@127.0.0.1:{Port}/{mailbox}";

    public void Dispose()
    {
        server.Kill(entireProcessTree: true);
        server.WaitForExit();
        server.Dispose();
    }

    private static bool IsFree(int port)
    {
        using var probe = new TcpListener(IPAddress.Loopback, port);
        return Record.Exception(probe.Start) is null;
    }
}
