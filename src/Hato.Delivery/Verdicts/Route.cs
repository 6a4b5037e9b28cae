using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Filtering.Databases;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery.Verdicts;

/// <summary>The store that a filter's mail is coming from.</summary>
/// <param name="Key">Its key. A message that the filter files there is left where it is.</param>
/// <param name="Claims">Its claims on what the mail directory holds.</param>
/// <param name="Deletes">Whether it gives up its mail.</param>
/// <param name="IsMatching">Whether its mail is matched against the mail directory, and filtered only if absent.</param>
internal sealed record FilterSource(string? Key, Claims Claims, bool Deletes, bool IsMatching)
{
    /// <summary>Whether it is a mailbox of the mail directory's account, whose mail the server may move.</summary>
    public bool SortsOnServer { get; init; }
}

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

    public List<PendingCopy> Copies { get; } = [];

    public List<string> Addresses { get; } = [];

    public Reply? Reply { get; set; }

    /// <summary>The message itself, if it stays in a mailbox where it can be given flags.</summary>
    public PendingCopy? Kept { get; private set; }

    /// <summary>The copies that have not been attempted.</summary>
    public IEnumerable<PendingCopy> NewCopies => Copies.Skip(stored);

    public bool HasLandedAnywhere =>
        earlier.Places.Count > 0 || Delivery.Folders is not [] || Copies.Exists(copy => copy.IsPublished);

    public void Add(StoreDestination folder, IReadOnlyList<string> flags)
    {
        if (folder.Key == source?.Key)
        {
            Delivery.Stays = true;
            Kept = message.Location is ImapLocation ? new PendingCopy(message, folder, flags) : null;
        }
        else if (!earlier.IsComplete && !earlier.Places.Contains(folder.Key) && !Delivery.Places.Contains(folder.Key)
            && !Copies.Exists(copy => copy.Folder.Key == folder.Key) && !TryFind(folder))
        {
            if (earlier.IsUnwanted)
                Delivery.IsWithheld = true;
            else
                Copies.Add(new PendingCopy(message, folder, flags) { Method = MethodFor(folder, flags) });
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

    /// <summary>Notes why the default folder stands in for what the filter meant.</summary>
    public void Divert(Log log, string reason)
    {
        Delivery.Diversion ??= reason;
        log.Write("error", $"{reason}; using the default folder for {message.Description}");
    }

    public Remainder Leave() => Delivery.Remainder ??= new(Changes);

    public void MarkAttempted() => stored = Copies.Count;

    /// <summary>Has the last copy that its server makes be the message itself, unless that is to stay.</summary>
    public void ChooseMove()
    {
        if (source?.SortsOnServer == true && Delivery is { Stays: false, Failure: null, Found: [] }
            && Copies.FindLast(copy => copy.Folder is ImapDestination) is { } last)
        {
            last.Method = CopyMethod.ServerMove;
        }
    }

    /// <summary>The copy that is made last. It is a move only if all else that the message was to do is done.</summary>
    public PendingCopy? TakeMove()
    {
        var move = Copies.Find(copy => copy.Method == CopyMethod.ServerMove);
        if (move is not null && (Addresses is not [] || Copies.Exists(copy => copy.Failure is not null)))
            move.Method = MethodFor(move.Folder, move.Flags);
        return move;
    }

    // A server cannot give a copy flags that its original lacks, in one step.
    private CopyMethod MethodFor(StoreDestination folder, IReadOnlyList<string> flags) =>
        source?.SortsOnServer == true && folder is ImapDestination && (flags is [] || message.IsHeaderOnly)
            ? CopyMethod.ServerCopy
            : CopyMethod.Write;

    private bool TryFind(StoreDestination folder)
    {
        if (earlier.LooksFirst?.Invoke(folder.Key) != true || message.IsHeaderOnly
            || folder.FindGeneration(cancel) is null
            || source?.Claims.Claim(message, [folder.Store], earlier.IsLeaving, cancel) is not { } copy)
        {
            return false;
        }

        Delivery.Found.Add(copy);
        Delivery.Places.Add(folder.Key);
        return true;
    }
}
