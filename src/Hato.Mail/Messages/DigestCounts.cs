using System.Runtime.InteropServices;

namespace Hato.Mail;

/// <summary>How many times each message stands in a store, so that each copy can be ticked off once.</summary>
internal sealed class DigestCounts
{
    private readonly Dictionary<MessageDigest, int> counts = [];

    public int this[MessageDigest digest] => counts.GetValueOrDefault(digest);

    /// <param name="batches">The messages, which are disposed of.</param>
    /// <param name="digestsOf">All that each is to count as, if that is not its digest.</param>
    public static DigestCounts Of(
        IEnumerable<MessageBatch> batches, Func<Message, IEnumerable<MessageDigest>>? digestsOf = null)
    {
        var all = new DigestCounts();
        foreach (var message in MessageBatch.Each(batches))
        {
            foreach (var digest in digestsOf?.Invoke(message) ?? [message.Digest])
                all.Add(digest);
        }

        return all;
    }

    public void Add(MessageDigest digest) => CollectionsMarshal.GetValueRefOrAddDefault(counts, digest, out _)++;

    public bool TryTake(MessageDigest digest) => this[digest] > 0 && --counts[digest] >= 0;
}
