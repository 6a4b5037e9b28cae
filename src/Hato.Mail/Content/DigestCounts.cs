using System.Runtime.InteropServices;

namespace Hato.Mail.Content;

/// <summary>How many times each message stands in a store, so that each copy can be ticked off once.</summary>
internal sealed class DigestCounts
{
    private readonly Dictionary<MessageDigest, int> counts = [];

    public static DigestCounts Of(IEnumerable<MessageBatch> batches)
    {
        var all = new DigestCounts();
        foreach (var batch in batches)
        {
            using (batch)
            {
                foreach (var message in batch.Messages)
                    CollectionsMarshal.GetValueRefOrAddDefault(all.counts, message.Digest, out _)++;
            }
        }

        return all;
    }

    public bool TryTake(MessageDigest digest) => counts.ContainsKey(digest) && --counts[digest] >= 0;
}
