using Hato.Delivery.Destinations;
using Hato.Filtering.Databases;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery;

/// <summary>The store that a filter's mail is coming from.</summary>
/// <param name="Key">Its key. A message that the filter files there is left where it is.</param>
/// <param name="Claims">Its claims on what the mail directory holds.</param>
/// <param name="Deletes">Whether it gives up its mail.</param>
/// <param name="IsMatching">Whether its mail is matched against the mail directory, and filtered only if absent.</param>
internal sealed record FilterSource(string? Key, Claims Claims, bool Deletes, bool IsMatching);

/// <summary>Where one message's verdict sends it, less the places that already have it.</summary>
/// <param name="message">The message.</param>
/// <param name="changes">What its filter wrote.</param>
/// <param name="earlier">How far it got before.</param>
/// <param name="source">Where it came from, if that is a store.</param>
/// <param name="cancel">Ends a search for its copies.</param>
internal sealed class Route(
    Message message, DatabaseChanges? changes, EarlierAttempt earlier, FilterSource? source, CancellationToken cancel)
{
    private int stored;

    public DeliveryResult Delivery { get; } = new(message) { WasThere = earlier.IsComplete };

    public DatabaseChanges? Changes { get; } = changes;

    public List<FolderCopy> Copies { get; } = [];

    public List<string> Addresses { get; } = [];

    public Reply? Reply { get; set; }

    /// <summary>The copies that have not been attempted.</summary>
    public IEnumerable<FolderCopy> NewCopies => Copies.Skip(stored);

    public bool HasLandedAnywhere =>
        earlier.Places.Count > 0 || Delivery.Folders is not [] || Copies.Exists(copy => copy.IsPublished);

    public void Add(LocalFolder folder, IReadOnlyList<string> flags)
    {
        if (folder.Key == source?.Key)
        {
            Delivery.Stays = true;
        }
        else if (!earlier.IsComplete && !earlier.Places.Contains(folder.Key) && !Delivery.Places.Contains(folder.Key)
            && !Copies.Exists(copy => copy.Folder.Key == folder.Key) && !TryFind(folder))
        {
            if (earlier.IsUnwanted)
                Delivery.IsWithheld = true;
            else
                Copies.Add(new FolderCopy(message.WithFlags(flags), folder));
        }
    }

    public void Add(string address)
    {
        var place = Place.OfAddress(address);
        if (earlier.WasSentTo?.Invoke(place) == true || earlier.IsUnwanted)
        {
            Delivery.RestsOnHistory = true;
            Delivery.Places.Add(place);
        }
        else if (!earlier.IsComplete && !earlier.Places.Contains(place) && !Addresses.Contains(address))
        {
            Addresses.Add(address);
        }
    }

    public Remainder Leave() => Delivery.Remainder ??= new(Changes);

    public void MarkAttempted() => stored = Copies.Count;

    private bool TryFind(LocalFolder folder)
    {
        if (earlier.LooksFirst?.Invoke(folder.Key) != true || !folder.Exists
            || source?.Claims.Claim(message, [folder], earlier.IsLeaving, cancel) is not { } copy)
        {
            return false;
        }

        Delivery.Found.Add(copy);
        Delivery.Places.Add(folder.Key);
        return true;
    }
}
