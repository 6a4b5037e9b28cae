using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using Hato.Mail.Network;

namespace Hato.Mail.Tests;

public class NetworkTests
{
    private static readonly Gen<string> Texts = Property.TextFrom(
        12, ".", "..", "\n", "\r\n", "a", "\u00FF", "\n.\n", "\rb");

    [Theory]
    [InlineData("mail.example.org", false, true)]
    [InlineData("localhost.example.org", false, true)]
    [InlineData("192.0.2.1", false, true)]
    [InlineData("192.0.2.1", true, false)]
    [InlineData("LocalHost", false, false)]
    [InlineData("127.0.0.2", false, false)]
    [InlineData("::1", false, false)]
    public void STARTTLS_is_required_except_on_loopback_or_by_opting_out(string host, bool optsOut, bool isRequired)
    {
        var account = new ServerAccount(Protocol.Imap, host) { Tls = new TlsPolicy { AllowsPlaintext = optsOut } };

        Assert.Equal(isRequired, account.ShouldStartTls(isOffered: true));
        Assert.Equal(isRequired, Record.Exception(() => account.ShouldStartTls(isOffered: false)) is MailException);
    }

    [Fact]
    public void Text_for_the_wire_is_the_same_wherever_the_writes_split_it()
    {
        foreach (var (text, size) in Gen.Select(Texts, Gen.Int[1, 5]).Examples(2000))
        {
            var wire = new MemoryStream();
            var writer = new WireText(wire, stuffsDots: true);
            foreach (var part in Encoding.Latin1.GetBytes(text).Chunk(size))
                writer.Write(part);
            writer.EndData();

            Assert.Equal(OnTheWire(text), Encoding.Latin1.GetString(wire.ToArray()));
        }
    }

    [Fact]
    public async Task Data_from_the_wire_is_the_same_wherever_the_reads_split_it()
    {
        // Enough to cross the edge of the connection's buffer many times, at many kinds of place.
        string[] texts = [.. Texts.Examples(100_000)];
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var account = new ServerAccount(
            Protocol.Pop3, "127.0.0.1")
        { Port = ((IPEndPoint)listener.LocalEndpoint).Port };
        using var connection = new LineConnection(account, hasAnswered: false, default);
        using var server = listener.AcceptSocket();
        var sending = Task.Run(
            () => Encoding.Latin1.GetBytes(string.Concat(texts.Select(OnTheWire))).Chunk(97).Sum(server.Send));

        foreach (var text in texts)
        {
            var data = new MemoryStream();
            connection.ReadData(data);
            Assert.Equal(WithCrLf(text), Encoding.Latin1.GetString(data.ToArray()));
        }

        await sending;
    }

    [Theory]
    [InlineData("A: b\n\nc\n", "A: b\r\nStatus: RO\r\nx-status: F\r\n\r\nc", true)]
    [InlineData("A: b\n\nc\n", "A: b\n\nc\n\n\n", true)]
    [InlineData("A: b\n\nc\n", "A: b\n\nStatus: RO\nc\n", false)]
    [InlineData("A: b\n\nc\nd\n", "A: b\n\nc\n\r\nd\n", false)]
    [InlineData("A: b\n\nc\n", "A: b\nc\n", false)]
    public void Two_messages_are_the_same_if_only_what_stores_change_differs(string one, string other, bool areSame) =>
        Assert.Equal(areSame, new Letter(one).ToMessage().Digest == new Letter(other).ToMessage().Digest);

    [Fact]
    public void The_digest_that_histories_hold_is_half_a_SHA_256() => Assert.Equal(
        System.Security.Cryptography.SHA256.HashData("A: b\n\nc"u8)[..16],
        new Letter("Status: O\nA: b\r\n\r\nc\r\n").ToMessage().Digest.ToBytes());

    private static string WithCrLf(string text) =>
        Regex.Replace(text == "" || text.EndsWith('\n') ? text : $"{text}\n", "\r?\n", "\r\n");

    private static string OnTheWire(string text) => Regex.Replace(WithCrLf(text), @"(?m)^\.", "..") + ".\r\n";
}
