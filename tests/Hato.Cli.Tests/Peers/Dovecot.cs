using System.Buffers.Text;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;

namespace Hato.Cli.Tests;

/// <summary>A real Dovecot on loopback, serving what is in a directory's mail/.</summary>
public sealed class Dovecot : IDisposable
{
    private const int Attempts = 5;

    private readonly Process server;
    private readonly Scratch directory;

    public Dovecot(Scratch directory, string settings = "")
    {
        this.directory = directory;
        directory.Write("extra.conf", settings);
        Shell.Need("dovecot", "dovecot-imapd");
        for (var attempt = 1; ; attempt++)
        {
            // Below the range from which the kernel hands out ports, so only another server can be in the way.
            Port = Random.Shared.Next(20_000, 30_000);
            if (!Enumerable.Range(Port, 7).All(IsFree))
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

    public int RelayPort => Port + 6;

    public string Pop(string user) => $"pop3://{user}@127.0.0.1:{Port + 2}";

    /// <summary>An OAuth 2 token that it accepts until a time.</summary>
    public static string Token(string user, TimeSpan lifetime)
    {
        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        var (issued, expires) = (now - 9000, now + (long)lifetime.TotalSeconds);
        string[] parts =
        [
            """{"alg":"HS256","typ":"JWT"}""",
            $$"""{"sub":"{{user}}","iat":{{issued}},"nbf":{{issued}},"exp":{{expires}}}""",
        ];
        var signed = string.Join('.', parts.Select(part => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(part))));
        return $"{signed}.{Base64Url.EncodeToString(HMACSHA256.HashData("secret"u8, Encoding.UTF8.GetBytes(signed)))}";
    }

    public string Imap(string user, params string[] commands) => ImapClient.Run(Port, user, commands);

    public void Append(string user, string mailbox, params string[] messages) =>
        Imap(user, [.. messages.Select(text => AppendCommand(mailbox, text))]);

    public static string AppendCommand(string mailbox, string text, string flagsAndDate = "()") =>
        $"APPEND \"{mailbox}\" {flagsAndDate} {{{text.Length + text.Count('\n')}+}}\r\n{text.Replace("\n", "\r\n")}";

    /// <summary>A user's messages, read from its files in the order they came.</summary>
    public string[] Messages(string user, string folder = "") => directory.Has($"mail/{user}/{folder}/cur")
        ? directory.Maildir($"mail/{user}/{folder}")
        : [];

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
