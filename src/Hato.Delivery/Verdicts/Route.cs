using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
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

    /// <summary>It, as a folder of its tree.</summary>
    public Branch? Branch { get; init; }
}

/// <summary>A copy for an address, or else for a program.</summary>
/// <param name="Name">What the user knows the place as.</param>
/// <param name="Place">What the history does.</param>
/// <param name="Edited">The message, if it is not as it came.</param>
/// <param name="Program">Null if the name is an address.</param>
internal sealed record Handover(string Name, string Place, Message? Edited, ProgramCall? Program = null);

/// <summary>Where one message's verdict sends it, less the places that already have it.</summary>
/// <param name="message">The message.</param>
/// <param name="verdict">What its filter decided.</param>
/// <param name="earlier">How far it got before.</param>
/// <param name="source">Where it came from, if that is a store.</param>
/// <param name="cancel">Ends a search for its copies.</param>
internal sealed class Route(
    Message message, Verdict verdict, EarlierAttempt earlier, FilterSource? source, CancellationToken cancel)
{
    private int stored;

    public DeliveryResult Delivery { get; } = new(message) { WasThere = earlier.IsComplete };

    public Verdict Verdict => verdict;

    public List<PendingCopy> Copies { get; } = [];

    /// <summary>Those that have yet to be taken.</summary>
    public List<Handover> Handovers { get; } = [];

    /// <summary>
    /// Whether an attachment could not be saved, so that the message must be kept whatever was asked.
    /// </summary>
    public bool HasUnsavedFile { get; set; }

    /// <summary>Whether nothing is to be done but to note where it is.</summary>
    public bool IsOver => earlier.IsComplete || earlier.IsUnwanted || Delivery.Failure is not null;

    /// <summary>Whether no earlier run has carried it, and so answered it.</summary>
    public bool IsFirstTime => earlier.WasSentTo is null;

    /// <summary>The message itself, if it stays in a mailbox where it can be given flags.</summary>
    public PendingCopy? Kept { get; private set; }

    /// <summary>The copies that have not been attempted.</summary>
    public IEnumerable<PendingCopy> NewCopies => Copies.Skip(stored);

    public bool HasLandedAnywhere =>
        earlier.Places.Count > 0 || Delivery.Folders is not [] || Copies.Exists(copy => copy.IsPublished);

    public void Add(PlacedCopy placed)
    {
        var (folder, flags, edited) = placed;
        if (folder.Key == source?.Key)
        {
            Delivery.Stays = true;
            Kept = message.Location is ImapLocation ? new PendingCopy(message, folder, flags) : null;
        }
        else if (!earlier.IsComplete && !earlier.Places.Contains(folder.Key) && !Delivery.Places.Contains(folder.Key)
            && !Copies.Exists(other => other.Folder.Key == folder.Key) && !TryFind(folder, message)
            && (edited is null || !TryFind(folder, edited)))
        {
            var copy = new PendingCopy(edited ?? message, folder, flags);
            copy.Method = MethodFor(copy);
            if (earlier.IsUnwanted)
                Delivery.IsWithheld = true;
            else
                Copies.Add(copy);
        }
    }

    public void Add(Handover handover)
    {
        if (earlier.WasSentTo?.Invoke(handover.Place) == true || earlier.IsUnwanted)
        {
            Delivery.RestsOnHistory = true;
            Delivery.Places.Add(handover.Place);
        }
        else if (!earlier.IsComplete && !earlier.Places.Contains(handover.Place))
        {
            Handovers.Add(handover);
        }
    }

    /// <summary>Notes that an address or a program has taken the message.</summary>
    public void Complete(Handover handover)
    {
        Handovers.Remove(handover);
        Delivery.Folders.Add(handover.Name);
        Delivery.Places.Add(handover.Place);
        Delivery.IsEdited |= handover.Edited is not null;
    }

    /// <summary>Notes why the default folder stands in for what the filter meant.</summary>
    public void Divert(Log log, string reason)
    {
        Delivery.Diversion ??= reason;
        log.Write("error", $"{reason}; using the default folder for {message.Description}");
    }

    public Remainder Leave() => Delivery.Remainder ??= new(Changes: null);

    public void MarkAttempted() => stored = Copies.Count;

    /// <summary>Has the last copy that its server makes be the message itself, unless that is to stay.</summary>
    public void ChooseMove()
    {
        if (source?.SortsOnServer == true && Delivery is { Stays: false, Failure: null, Found: [] }
            && Copies.FindLast(copy => copy.Folder is ImapDestination && copy.Original == message) is { } last)
        {
            last.Method = CopyMethod.ServerMove;
        }
    }

    /// <summary>The copy that is made last. It is a move only if all else that the message was to do is done.</summary>
    public PendingCopy? TakeMove()
    {
        var move = Copies.Find(copy => copy.Method == CopyMethod.ServerMove);
        if (move is not null
            && (Handovers is not [] || HasUnsavedFile || Copies.Exists(copy => copy.Failure is not null)))
        {
            move.Method = MethodFor(move);
        }

        return move;
    }

    // A server cannot give a copy flags that its original lacks, in one step.
    private CopyMethod MethodFor(PendingCopy copy) =>
        source?.SortsOnServer == true && copy.Folder is ImapDestination && copy.Original == message
        && (copy.Flags is [] || message.IsHeaderOnly)
            ? CopyMethod.ServerCopy
            : CopyMethod.Write;

    private bool TryFind(StoreDestination folder, Message form)
    {
        if (earlier.LooksFirst?.Invoke(folder.Key) != true || message.IsHeaderOnly
            || folder.FindGeneration(cancel) is null
            || source?.Claims.Claim(form, [folder.Store], earlier.IsLeaving, cancel) is not { } copy)
        {
            return false;
        }

        Delivery.Found.Add(copy);
        Delivery.Places.Add(folder.Key);
        return true;
    }
}
