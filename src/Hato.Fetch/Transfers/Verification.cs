using Hato.Filtering;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Transfers;

/// <summary>A message that a destination does not have.</summary>
internal sealed record MissingMessage(string Origin, string Destination, string? MessageId, string? Subject);

/// <summary>Compares sources with destinations by content. It reads no history, and changes nothing.</summary>
internal sealed class Verification(FetchSummary summary, CancellationToken cancel)
{
    private readonly Dictionary<string, DigestCounts> holdings = [];

    public void Check(Job job)
    {
        var held = job.Destinations.Select(each => (Destination: each, Counts: HoldingsOf(each, job.Source))).ToList();
        using var view = job.Source.Open(cancel);
        foreach (var batch in Selecting.Read(view, _ => true, job.Plan.Selection, cancel))
        {
            using var read = batch;
            summary.Record(batch);
            foreach (var message in batch.Messages)
            {
                var lacking = held.FindAll(each =>
                    (message.SharedId is not { } shared || job.Shown.Add((each.Destination, shared)))
                    && !each.Counts.TryTake(message.Digest));
                summary.AlreadyThere += lacking is [] ? 1 : 0;
                summary.Missing.AddRange(lacking.Select(each => new MissingMessage(
                    message.Origin, each.Destination.Name, Field(message, "Message-Id"), Field(message, "Subject"))));
            }
        }
    }

    private static string? Field(Message message, string name) =>
        message.Headers.Get(name) is { } value ? value[..Math.Min(value.Length, 200)] : null;

    /// <summary>Where a filter's mail can be expected: under its mail directory, and in the default folder.</summary>
    private static IEnumerable<MessageSource> FoldersOf(MailDirectory directory)
    {
        var tree = Directory.Exists(directory.Root) ? new TreeScan(directory.Root).Branches : [];
        var usual = directory.OpenDefault();
        return tree.Select(branch => branch.Source).Concat(usual.Exists ? [usual] : []).DistinctBy(each => each.Key);
    }

    private DigestCounts HoldingsOf(Destination destination, MessageSource source)
    {
        if (destination is not (FilteredDelivery or { Store: not null }))
            throw new MailException($"{destination.Name}: --verify needs a destination that can be read");
        if (holdings.TryGetValue(destination.Key!, out var known))
            return known;

        var stores = destination switch
        {
            FilteredDelivery filter => FoldersOf(filter.Directory).Where(each => each.Key != source.Key),
            _ => destination.FindGeneration(cancel) is null ? [] : [destination.Store!],
        };
        return holdings[destination.Key!] = DigestCounts.Of(stores.SelectMany(store => store.Read(cancel)));
    }
}
