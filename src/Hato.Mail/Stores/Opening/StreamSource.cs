using Hato.Mail.Commands;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Mail.Selection;
using Hato.Mail.Stores.MessageFiles;

namespace Hato.Mail.Stores.Opening;

/// <summary>
/// Standard input, or a command's output: a message, an mbox, or other text, which is made a message.
/// </summary>
internal sealed class StreamSource(
    string name, string? key, string subject, Func<CancellationToken, MessageContent> collect)
    : MessageSource
{
    // Reading a terminal or a pipe cannot be cancelled, so it is left to a thread that need not be waited for.
    public static StreamSource StandardInput => new("standard input", null, "enclosed message", cancel => Task
        .Run(() => PackedMail.Collect(Console.OpenStandardInput(), hasMacLineEnds: false, cancel), cancel)
        .WaitAsync(cancel).GetAwaiter().GetResult());

    public override string Name => name;

    internal override string? Key => key;

    /// <summary>One made-up message, for trying a destination.</summary>
    public static StreamSource Test(string? subject) => new(
        "test:",
        null,
        subject ?? $"test message {DateTimeOffset.UtcNow.ToUnixTimeSeconds()}",
        _ => new MessageContent("testing\n"u8.ToArray()));

    public static StreamSource OutputOf(ShellCommand command) =>
        new(command.Name, $"pipe:{command.Text}", $"output of {command.Text}", cancel =>
        {
            MessageContent? output = null;
            try
            {
                command.Read(stream => output = PackedMail.Collect(stream, hasMacLineEnds: false, cancel), cancel);
                return output!;
            }
            catch
            {
                // What a command that failed has printed may stop in mid-message.
                output?.Dispose();
                throw;
            }
        });

    internal override SourceView Open(CancellationToken cancel) => new View(this);

    /// <summary>Whether it is nothing but fields up to a blank line, though none that all mail has.</summary>
    private static bool HasHeader(ReadOnlyMemory<byte> start)
    {
        var headers = new HeaderBlock(start);
        return headers.Fields is [var first, ..] && char.IsUpper(headers.NameOf(first)[0])
            && headers.Length < start.Length && headers.Fields.Sum(field => field.End - field.Start) == headers.Length;
    }

    private IEnumerable<MessageBatch> ReadOrWrap(CancellationToken cancel)
    {
        using var raw = collect(cancel);
        var start = raw.Start(PackedMail.SniffedBytes);
        var isPacked = PackedMail.IsPacked(start.Span);
        using var unpacked = isPacked ? PackedMail.Unpack(raw.OpenStream(), name, cancel) : null;
        var isMail = isPacked ? unpacked is not null : PackedMail.IsMail(start, "") || HasHeader(start);
        var batches = isMail
            ? PackedMail.Read(unpacked ?? raw, name, arrived: null)
            : [MessageBatch.Of(GeneratedMessage.Create(name, subject, raw))];
        foreach (var batch in batches)
            yield return batch;
    }

    private sealed class View(StreamSource source) : SourceView
    {
        public override IEnumerable<MessageBatch> Read(
            Func<string, bool> isWanted, Criterion hint, CancellationToken cancel) => source.ReadOrWrap(cancel);
    }
}
