using Hato.Delivery.Destinations;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Transfers;

/// <summary>A message that a destination does not have.</summary>
internal sealed record MissingMessage(string Origin, string Destination, string? MessageId, string? Subject);

/// <summary>Compares sources with destinations by content. It reads no history, and changes nothing.</summary>
internal sealed class Verification(FetchSummary summary, CancellationToken cancel)
{
    public void Check(FolderJob job)
    {
        var searches = job.Destinations.Select(each => (Destination: each, Search: SearchOf(each, job.Source))).ToList();
        using var view = job.Source.Open(cancel);
        view.SharedMail = new Verified(job);
        summary.RequireWhole(job.Source.Name, view);

        foreach (var batch in Selecting.Read(view, _ => true, job.Plan.Selection, cancel))
        {
            using var read = batch;
            summary.Record(batch);
            searches.ForEach(each => each.Search.Prepare([.. batch.Messages], cancel));
            foreach (var message in batch.Messages)
            {
                var lacking = searches.FindAll(each =>
                    (message.SharedId is not { } shared
                        || job.Shown.TryAdd(new(each.Destination, shared), Evidence.Seen))
                    && !Has(each.Destination, each.Search.Claims, message));
                summary.AlreadyThere += lacking is [] ? 1 : 0;
                summary.Missing.AddRange(lacking.Select(each => new MissingMessage(
                    message.Origin, each.Destination.Name, Field(message, "Message-Id"), Field(message, "Subject"))));
            }
        }
    }

    private static string? Field(Message message, string name) =>
        message.Headers.Get(name) is { } value ? value[..Math.Min(value.Length, 200)] : null;

    private static CopySearch SearchOf(Destination destination, MessageSource source) => destination.Holdings is null
        ? throw new MailException($"{destination.Name}: --verify needs a destination that can be read")
        : new CopySearch(destination, source.Key);

    private bool Has(Destination destination, Claims claims, Message message)
    {
        var stores = claims.Stores(cancel).Concat(destination.OutlyingStores);
        if (claims.Claim(message, stores, isProof: false, cancel) is not { } copy)
            return false;
        if (!copy.IsEdited && copy.Sighting.Digest != message.Digest
            && copy.Sighting.Digest != MessageDigest.OverImap(message))
        {
            summary.Notices.Add($"{copy.Store.Name}: the server rewrites mail, so only Message-Id, Subject and Date count");
        }

        return true;
    }

    private sealed class Verified(FolderJob job) : ISharedMail
    {
        public bool Has(string sharedId) => job.Destinations.All(each => job.Shown.ContainsKey(new(each, sharedId)));

        public MessageContent? Borrow(string sharedId) => null;
    }
}
