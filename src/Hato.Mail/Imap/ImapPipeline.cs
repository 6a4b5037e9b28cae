using System.Buffers;
using System.Text;
using MailKit.Net.Imap;

namespace Hato.Mail.Imap;

/// <summary>Commands whose untagged responses belong together, such as an EXAMINE and the FETCH after it.</summary>
/// <param name="commands">Without their tags, a character to a byte.</param>
/// <param name="hear">Is given each response, as <see cref="ImapReply"/> parses it.</param>
internal sealed class ImapInquiry(IReadOnlyList<string> commands, Action<List<ImapItem>>? hear = null)
{
    public IReadOnlyList<string> Commands => commands;

    public Action<List<ImapItem>>? Hear => hear;

    /// <summary>The server's words for each command that it refused.</summary>
    public string?[] Refusals { get; } = new string?[commands.Count];
}

/// <summary>
/// Sends commands without waiting for their answers (RFC 9051 5.5), between two of MailKit's and out of its sight.
/// MailKit waits for each, so that asking one thing of a hundred mailboxes would take a hundred round trips.
/// </summary>
/// <param name="wire">The connection.</param>
/// <param name="waitsForEach">For a server that has not coped with more.</param>
internal sealed class ImapPipeline(ImapWire wire, bool waitsForEach)
{
    // What the kernel will hold for a server that is busy answering. With more, each end could wait for the other.
    private const int MostUnansweredBytes = 16 << 10;

    private readonly ArrayBufferWriter<byte> response = new();
    private readonly List<Command> commands = [];
    private int sent;
    private int unansweredBytes;

    public void Run(params IEnumerable<ImapInquiry> inquiries)
    {
        commands.AddRange(inquiries.SelectMany(inquiry => inquiry.Commands.Select((_, at) => new Command(inquiry, at))));
        foreach (var oldest in commands)
        {
            while (!oldest.IsAnswered)
            {
                SendMore();
                if (ReadResponse() is [(byte)'*', ..] untagged)
                    oldest.Inquiry.Hear?.Invoke(ImapReply.Parse(untagged));
                else
                    Complete(Encoding.UTF8.GetString(response.WrittenSpan).TrimEnd(), oldest.Inquiry);
            }
        }
    }

    private static bool StartsWith(ReadOnlySpan<byte> line, ReadOnlySpan<byte> words) =>
        line.Length >= words.Length && Ascii.EqualsIgnoreCase(line[..words.Length], words);

    private void SendMore()
    {
        var room = waitsForEach ? 1 : MostUnansweredBytes;
        if (sent == commands.Count || unansweredBytes > room / 2)
            return;
        var lines = new StringBuilder();
        for (; sent < commands.Count && unansweredBytes < room; unansweredBytes += commands[sent++].Text.Length)
            lines.Append(wire.Responses.Names.Restore($"H{sent} {commands[sent].Text}\r\n"));
        wire.Send(Encoding.Latin1.GetBytes(lines.ToString()));
    }

    private ReadOnlySpan<byte> ReadResponse()
    {
        response.ResetWrittenCount();
        wire.Responses.ReadResponse(response);
        return StartsWith(response.WrittenSpan, "* BYE"u8)
            ? throw new ImapProtocolException(wire.Responses.LastRefusal ?? "the server hung up")
            : response.WrittenSpan;
    }

    private void Complete(string line, ImapInquiry expected)
    {
        if (line.Split(' ', 3) is not [['H', .. var tag], var result, .. var words] || !uint.TryParse(tag, out var number)
            || number >= sent || commands[(int)number] is not { IsAnswered: false } command || command.Inquiry != expected)
        {
            throw new ImapProtocolException("the server answered out of turn");
        }

        (command.IsAnswered, unansweredBytes) = (true, unansweredBytes - command.Text.Length);
        if (!result.Equals("OK", StringComparison.OrdinalIgnoreCase))
            expected.Refusals[command.Position] = words.FirstOrDefault() ?? result;
    }

    private sealed record Command(ImapInquiry Inquiry, int Position)
    {
        public string Text => Inquiry.Commands[Position];

        public bool IsAnswered { get; set; }
    }
}
