using System.Text;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Stores.Mbox;

namespace Hato.Delivery.Destinations;

/// <summary>Standard output: a lone message as it is, and otherwise an mbox.</summary>
internal sealed class OutputDestination : Destination
{
    // A daemon's sources share it.
    private static readonly Lock Gate = new();

    public override string Name => "standard output";

    public override string? Key => null;

    /// <summary>Whether the next message is known to be the only one.</summary>
    public bool ExpectsOnlyOne { get; set; }

    public override IReadOnlyList<DeliveryResult> Deliver(
        IReadOnlyList<Message> messages, DeliveryJournal journal, CancellationToken cancel = default)
    {
        lock (Gate)
        {
            using var file = OpenFile.StandardOutput;
            var output = new BufferedStream(Console.IsOutputRedirected ? file : new HarmlessText(file), 1 << 16);
            foreach (var message in messages)
            {
                if (ExpectsOnlyOne)
                    message.Content.CopyTo(output);
                else
                    MboxWriter.Write(message, output);
            }

            output.Flush();
            file.Sync();
        }

        return [.. messages.Select(message => new DeliveryResult(message) { Folders = { Name } })];
    }

    /// <summary>Keeps a message from giving orders to a terminal.</summary>
    private sealed class HarmlessText(Stream terminal) : ByteSink
    {
        private readonly Decoder decoder = Encoding.UTF8.GetDecoder();

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            var text = new char[Encoding.UTF8.GetMaxCharCount(buffer.Length + 4)];
            var lines = new string(text, 0, decoder.GetChars(buffer, text, flush: false)).Replace("\r", "").Split('\n');
            terminal.Write(Encoding.UTF8.GetBytes(string.Join('\n', lines.Select(Printable.Line))));
        }
    }
}
