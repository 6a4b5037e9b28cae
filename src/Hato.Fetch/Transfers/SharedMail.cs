using Hato.Delivery.Destinations;
using Hato.Fetch.History;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Stores.MessageFiles;

namespace Hato.Fetch.Transfers;

/// <summary>
/// Saves downloading what Gmail shows under one more label. It is asked on the thread that reads, and so has a
/// connection of its own to the history.
/// </summary>
internal sealed class SharedMail(FolderJob job, IReadOnlyList<DestinationTransfer> targets, HistoryFile history)
    : ISharedMail, IDisposable
{
    public bool Has(string sharedId) => !job.Plan.Retention.Deletes && targets.All(target =>
        job.Shown.ContainsKey(new(target.Destination, sharedId))
        || (target.History is { } own && Copy.FindShared(history.Database, sharedId, own.Route) is { } copy
            && target.IsSettled(copy, null)));

    public MessageContent? Borrow(string sharedId)
    {
        var copies = job.IsRecorded ? Copy.Select(history.Database, "WHERE shared_id = ?1", sharedId) : [];
        return copies
            .SelectMany(
                copy => (copy.Places ?? []).Select(Place.FileIn).OfType<string>().Select(file => Load(file, copy)))
            .FirstOrDefault(content => content is not null);
    }

    public void Dispose() => history.Dispose();

    private static MessageContent? Load(string path, Copy copy)
    {
        try
        {
            var message = MessageFile.TryLoad(new FolderEntry(path, path, MessageFlags.None, []), null, new());
            if (message?.Digest == copy.Digest)
                return message.Content;
            message?.Dispose();
        }
        catch (MailException)
        {
            // The server still has it.
        }

        return null;
    }
}
