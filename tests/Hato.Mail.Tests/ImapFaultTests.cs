using System.Net;
using System.Net.Sockets;
using Hato.Mail.Imap;

namespace Hato.Mail.Tests;

/// <summary>Faults that a real server will not produce on request. The rest is tested against Dovecot.</summary>
public sealed class ImapFaultTests : IDisposable
{
    private const string FirstBody = "* 1 FETCH (UID 1 BODY[] {8}\r\nA: b\r\n\r\n)\r\n";

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public void Dispose() => listener.Dispose();

    [Theory]
    [InlineData("* 2 FETCH (UID 2 BODY[] NIL)\r\n", "OK")]
    [InlineData("", "OK")]
    [InlineData("", "NO the disk failed")]
    public void A_message_that_the_server_does_not_send_is_a_failure_and_not_an_empty_message(
        string second, string status)
    {
        using var source = Serve(tag => $"{FirstBody}{second}{tag} {status}\r\n");

        var batch = source.Read().Single();

        Assert.Equal("A: b\n\n", Letter.From(Assert.Single(batch.Messages)).Text);
        Assert.EndsWith("INBOX, UID 2", Assert.Single(batch.Failures).Origin);
    }

    [Fact]
    public void A_connection_that_drops_gives_the_whole_messages_and_then_an_error()
    {
        using var source = Serve(_ => $"{FirstBody}* 2 FETCH (UID 2 BODY[] {{8}}\r\nA: ");
        using var batches = source.Read().GetEnumerator();

        batches.MoveNext();

        Assert.Single(batches.Current.Messages);
        Assert.Contains("disconnected", Assert.Throws<MailException>(() => batches.MoveNext()).Message);
    }

    /// <summary>
    /// A mailbox of two messages. The server hangs up after an answer to the download that has no line end.
    /// </summary>
    private ImapSource Serve(Func<string, string> download)
    {
        listener.Start();
        new Thread(() => Converse(download)) { IsBackground = true }.Start();
        return new ImapSource(
            new ImapAccount("u", "127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port, false), "INBOX", () => "");
    }

    private void Converse(Func<string, string> download)
    {
        using var client = listener.AcceptTcpClient();
        using var reader = new StreamReader(client.GetStream());
        using var writer = new StreamWriter(client.GetStream()) { AutoFlush = true };
        var answer = "* PREAUTH [CAPABILITY IMAP4rev1] ready\r\n";
        for (writer.Write(answer); answer.EndsWith('\n') && reader.ReadLine() is { } command; writer.Write(answer))
        {
            var tag = command.Split(' ')[0];
            answer = command.Contains("BODY.PEEK")
                ? download(tag)
                : $"{Untagged(command)}{tag} OK [READ-ONLY] done\r\n";
        }
    }

    private static string Untagged(string command) => command.Split(' ') switch
    {
        [_, "LIST", _, var name] => $"* LIST () \"/\" {name}\r\n",
        [_, "EXAMINE", ..] => "* 2 EXISTS\r\n* OK [UIDVALIDITY 1] ok\r\n",
        [_, "UID", "SEARCH", ..] => "* SEARCH 1 2\r\n",
        [_, "UID", "FETCH", ..] =>
            "* 1 FETCH (UID 1 FLAGS () RFC822.SIZE 8)\r\n* 2 FETCH (UID 2 FLAGS () RFC822.SIZE 8)\r\n",
        _ => "",
    };
}
