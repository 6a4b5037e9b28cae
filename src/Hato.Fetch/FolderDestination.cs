using Hato.Filtering;
using Hato.Mail;
using Hato.Mail.Stores;

namespace Hato.Fetch;

/// <summary>Puts every message into one local folder.</summary>
internal sealed class FolderDestination(LocalFolder folder) : IDestination
{
    public LocalFolder Folder { get; } = folder;

    public IReadOnlyList<string> Warnings => [];

    public IReadOnlyList<Delivery> Deliver(IReadOnlyList<Message> messages, CancellationToken cancel = default)
    {
        FolderCopy[] copies = [.. messages.Select(message => new FolderCopy(message, Folder))];
        LocalDelivery.Deliver(copies, cancel);
        return Array.ConvertAll(copies, copy => copy.Failure is null
            ? new Delivery(copy.Message) { Folders = { Folder.Path } }
            : new Delivery(copy.Message) { Failure = copy.Failure });
    }
}
