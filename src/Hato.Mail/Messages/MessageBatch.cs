using System.Buffers;

namespace Hato.Mail;

/// <summary>Something in a source that was not read, and why.</summary>
public sealed record Omission(string Origin, string Reason)
{
    internal static Omission TakenAway(string origin) => new(origin, "another program took it away");
}

/// <summary>A message that Gmail shows under one more label.</summary>
internal sealed record Repeat(string Id, string SharedId, DateTimeOffset? Arrived, MessageLocation Location);

/// <summary>
/// Messages that are moved together, so that one sync serves them all. Its size bounds the memory in use.
/// </summary>
public sealed class MessageBatch : IDisposable
{
    private const int LentBytes = 512 << 10;

    private readonly List<Message> messages = [];
    private long bytes;
    private byte[]? lent;

    internal MessageBatch()
    {
    }

    /// <summary>They can be used until the batch is disposed of.</summary>
    public IReadOnlyList<Message> Messages => messages;

    /// <summary>Messages that could not be read.</summary>
    public List<Omission> Failures { get; } = [];

    /// <summary>Entries that were rightly left out, such as a mail server's own bookkeeping.</summary>
    internal List<Omission> Skips { get; } = [];

    /// <summary>What the user should know about what was read, though nothing failed.</summary>
    internal List<Omission> Doubts { get; } = [];

    /// <summary>Messages that were not read, since the reader has had them from another mailbox.</summary>
    internal List<Repeat> Repeats { get; } = [];

    /// <summary>How much of the source has been read with this batch, from 0 to 1.</summary>
    internal double Progress { get; set; } = 1;

    /// <summary>How many messages were left out for not being what the user asked for.</summary>
    internal int Unselected { get; set; }

    internal bool IsFull => IsEnough(messages.Count, bytes) || bytes > lent?.Length * 7 / 8;

    internal void Add(Message message)
    {
        messages.Add(message);
        bytes += message.Held.Length;
    }

    public void Dispose()
    {
        messages.ForEach(message => message.Dispose());
        if (Interlocked.Exchange(ref lent, null) is { } memory)
            ArrayPool<byte>.Shared.Return(memory);
    }

    /// <summary>A small batch, whose messages' bytes last only until it is disposed of.</summary>
    internal static MessageBatch InLentMemory() => new() { lent = ArrayPool<byte>.Shared.Rent(LentBytes) };

    /// <summary>Room for the bytes of the message that is added next.</summary>
    internal Memory<byte> RoomFor(int length) =>
        bytes + length <= lent?.Length ? lent.AsMemory((int)bytes, length)
            : GC.AllocateUninitializedArray<byte>(length);

    internal static MessageBatch Of(Message message)
    {
        var batch = new MessageBatch();
        batch.Add(message);
        return batch;
    }

    /// <summary>The messages of some batches, each of which lasts only until the next is asked for.</summary>
    internal static IEnumerable<Message> Each(IEnumerable<MessageBatch> batches)
    {
        foreach (var batch in batches)
        {
            using var held = batch;
            foreach (var message in batch.Messages)
                yield return message;
        }
    }

    internal static bool IsEnough(int count, long bytes) =>
        count >= MailLimits.BatchMessages || bytes >= MailLimits.BatchBytes;

    /// <summary>Splits messages that are yet to be read into runs that each make a batch.</summary>
    internal static IEnumerable<List<T>> Split<T>(IEnumerable<T> entries, Func<T, long> sizeOf)
    {
        var (group, bytes) = (new List<T>(), 0L);
        foreach (var entry in entries)
        {
            group.Add(entry);
            if (IsEnough(group.Count, bytes += sizeOf(entry)))
            {
                yield return group;
                (group, bytes) = ([], 0);
            }
        }

        if (group.Count > 0)
            yield return group;
    }

    internal void KeepOnly(Predicate<Message> isSelected)
    {
        var others = messages.FindAll(message => !isSelected(message)).ToHashSet();
        Unselected += messages.RemoveAll(others.Contains);
        foreach (var message in others)
            message.Dispose();
    }

    /// <summary>Takes over what a later batch holds.</summary>
    internal void Absorb(MessageBatch later)
    {
        later.messages.ForEach(Add);
        Failures.AddRange(later.Failures);
        Skips.AddRange(later.Skips);
        Doubts.AddRange(later.Doubts);
        Repeats.AddRange(later.Repeats);
        (Unselected, Progress) = (Unselected + later.Unselected, later.Progress);
    }
}
