namespace Hato.Mail;

/// <summary>Somewhere that mail can be read from.</summary>
public interface IMessageSource
{
    /// <summary>Reads the messages that are there now, in order, and changes none.</summary>
    /// <exception cref="MailException">The source as a whole cannot be read, or not any further.</exception>
    IEnumerable<MessageBatch> Read(CancellationToken cancel = default);
}

/// <summary>Something in a source that was not read, and why.</summary>
public sealed record Omission(string Origin, string Reason);

/// <summary>
/// Messages that are moved together, so that one sync serves them all. Its size bounds the memory in use.
/// </summary>
public sealed class MessageBatch : IDisposable
{
    private readonly List<Message> messages = [];
    private long bytes;

    public IReadOnlyList<Message> Messages => messages;

    /// <summary>Messages that could not be read.</summary>
    public List<Omission> Failures { get; } = [];

    /// <summary>Entries that were rightly left out, such as a mail server's own bookkeeping.</summary>
    public List<Omission> Skips { get; } = [];

    /// <summary>How much of the source has been read with this batch, from 0 to 1.</summary>
    public double Progress { get; internal set; } = 1;

    internal bool IsFull => IsEnough(messages.Count, bytes);

    public void Add(Message message)
    {
        messages.Add(message);
        bytes += message.Content.Length;
    }

    public void Dispose() => messages.ForEach(message => message.Dispose());

    internal static bool IsEnough(int count, long bytes) =>
        count >= MailLimits.BatchMessages || bytes >= MailLimits.BatchBytes;
}
