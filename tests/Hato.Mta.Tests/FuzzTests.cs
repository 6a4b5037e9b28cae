using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using Hato.Mta.Configuration;
using Hato.Mta.Receiving;

namespace Hato.Mta.Tests;

/// <summary>HATO_FUZZ multiplies the number of examples, for a longer run.</summary>
public class FuzzTests
{
    private static readonly int Scale = int.Parse(Environment.GetEnvironmentVariable("HATO_FUZZ") ?? "1");

    [Fact]
    public void Data_ends_at_the_first_CRLF_dot_CRLF_however_it_is_cut_up()
    {
        foreach (var (text, size) in Gen.Select(Property.TextFrom(14, "\r", "\n", "\r\n", ".", "x"), Gen.Int[1, 9])
            .Examples(20_000 * Scale))
        {
            var (wire, message) = ($"{text}\r\n.\r\nQUIT", new MemoryStream());
            var decoder = new DataDecoder(message, limit: 1000);
            var used = Encoding.Latin1.GetBytes(wire).Chunk(size).Sum(chunk => decoder.Feed(chunk));

            var end = $"\r\n{wire}".IndexOf("\r\n.\r\n", StringComparison.Ordinal);
            Assert.Equal(end + 3, used);
            Assert.Equal(
                Regex.Replace(wire[..end], @"(?<=\A|\r\n)\.(?!\n)", "\0").Replace("\r\n", "\n").Replace("\0", ""),
                Encoding.Latin1.GetString(message.ToArray()));
        }
    }

    [Fact]
    public async Task Any_dialogue_gets_well_formed_replies_and_leaves_clean_addresses()
    {
        using var scratch = new Scratch();
        var receiver = new Receiver(new MtaSettings(new MtaRequest(
            new Dictionary<string, string[]> { ["--host"] = ["mx.test"], ["--max-errors"] = ["1000"] }, scratch.Root)));
        var junk = Property.TextFrom(
            8, "<", ">", "@", "\"", "\\", " ", ":", ".", "a", "far.test", "[", "]", "\0", "\r", "\n", "\xFF", "\xC3\xA9",
                "\xC2\x85",
            "\xE2\x80\xA8", "xn--", "-", "SIZE=", "99999999999999999999", " SMTPUTF8", "=", new string('x', 3000));
        var command = Gen.Select(
            Property.AnyOf(
                "EHLO a|", "EHLO |", "MAIL FROM:<a@|> SMTPUTF8", "MAIL FROM:<|>", "MAIL FROM:|", "RCPT TO:<a|>",
                    "RCPT TO:<\"|\"@b>", "RCPT TO:|",
                "DATA\r\n|\r\n.", "DATA", "AUTH |", "RSET", "|"),
            junk,
            Gen.Bool,
            (shape, text, isClean) => $"{shape.Replace("|", isClean ? "b" : text)}\r\n");

        foreach (var commands in command.Array[1, 30].Examples(3000 * Scale))
        {
            var replies = new MemoryStream();
            var input = new MemoryStream(Encoding.Latin1.GetBytes(string.Concat(commands)));
            using var channel = new SmtpChannel(input, replies, TimeSpan.FromMinutes(1));
            await new SmtpSession(channel, new Client(Service.Smtp, null), () => receiver).RunAsync(default);

            Assert.Matches(@"\A([2-5]\d\d[- ][ -~]{1,500}\r\n)+\z", Encoding.Latin1.GetString(replies.ToArray()));
        }
        Assert.InRange(receiver.Addresses.Count, 200, int.MaxValue);
        Assert.All(receiver.Addresses, address => Assert.DoesNotMatch(@"[\p{Cc}\u2028\uFFFD]|.{255}", address));
    }

    private sealed class Receiver(MtaSettings settings) : IMessageReceiver
    {
        public MtaSettings Settings => settings;

        public List<string> Addresses { get; } = [];

        public Task<SmtpAnswer> CheckSender(Client client, string sender) => Task.FromResult<SmtpAnswer>(null);

        public Task<SmtpAnswer> CheckRecipient(Client client, string sender, string recipient) =>
            Task.FromResult<SmtpAnswer>(null);

        public Task<SmtpAnswer[]> Take(Client client, ReceivedMessage received, IReadOnlyList<string> recipients)
        {
            Addresses.AddRange([received.Sender, client.Helo, .. recipients]);
            return Task.FromResult<SmtpAnswer[]>([SmtpAnswer.Ok]);
        }
    }
}
