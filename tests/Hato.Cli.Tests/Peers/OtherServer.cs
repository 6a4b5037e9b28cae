using System.Diagnostics;
using System.Net.Sockets;

namespace Hato.Cli.Tests.Peers;

/// <summary>Debian's Cyrus or Courier on loopback, for the user "u". Both keep every mailbox under "INBOX.".</summary>
public sealed class OtherServer : IDisposable
{
    private readonly Scratch directory = new();
    private readonly Process server;

    public OtherServer(string name)
    {
        var programs = $"{Shell.Repository}/out/{name}";
        Assert.SkipUnless(Environment.IsPrivilegedProcess || name != "cyrus", "Cyrus needs root");
        Shell.Need(
            $"{programs}/usr/{(name == "cyrus" ? "lib/cyrus/bin" : "bin")}/imapd", $"{name}-imap (make out/{name})");
        (Port, _) = (FreePort.Take(), FreePort.Take());
        server = Process.Start(
            Shell.Command($"{Shell.Repository}/scripts/{name}-lab", programs, directory.Root, $"{Port}"));
        while (Record.Exception(() => new TcpClient("127.0.0.1", Port).Dispose()) is not null)
            Assert.False(server.WaitForExit(20), $"{name} did not start");
    }

    public int Port { get; }

    public string Url(string mailbox = "") => $"imap://u@127.0.0.1:{Port}/{mailbox}";

    public void Dispose()
    {
        server.Kill(entireProcessTree: true);
        server.WaitForExit();
        server.Dispose();
        directory.Dispose();
    }
}
