using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery.Destinations;

/// <summary>The parts of a verdict that are left for a mail server to carry out.</summary>
/// <param name="Changes">What is to be committed only once the rest is safe.</param>
internal sealed record Remainder(DeferredEffects? Changes)
{
    /// <summary>What the addresses and the default folder are to get, if the filter has edited the message.</summary>
    public Message? Edited { get; set; }

    public IReadOnlyList<Reply> Notifications { get; set; } = [];

    public List<string> Addresses { get; } = [];

    public bool NeedsDefault { get; set; }

    public Reply? Reply { get; set; }

    /// <summary>The filter's reason, which may be empty, if the message is to be turned away.</summary>
    public string? Refusal { get; set; }
}

/// <summary>What became of one message.</summary>
internal sealed class DeliveryResult(Message message)
{
    public Message Message { get; } = message;

    /// <summary>The folders and addresses that have now been given it, by the names that the user knows.</summary>
    public List<string> Folders { get; } = [];

    /// <summary>Where it now is, for the history: keys of folders, addresses and a server's receipts.</summary>
    public List<string> Places { get; } = [];

    /// <summary>The copies that were found where it was going, and so were not made again.</summary>
    public List<HeldCopy> Found => field ??= [];

    /// <summary>Whether it was not sent to an address, since the history says that it has been.</summary>
    public bool RestsOnHistory { get; set; }

    /// <summary>Whether it was not filed, since the user has deleted it once.</summary>
    public bool IsWithheld { get; set; }

    public bool IsDiscarded { get; set; }

    /// <summary>Whether a copy that has now been stored or handed over is not the message as it came.</summary>
    public bool IsEdited { get; set; }

    /// <summary>Whether an earlier run delivered it, so that nothing was left to do.</summary>
    public bool WasThere { get; set; }

    /// <summary>Whether it belongs in the folder that it came from, and so must not be deleted there.</summary>
    public bool Stays { get; set; }

    /// <summary>Whether its server has moved it, so that its source no longer has it.</summary>
    public bool IsMoved { get; private set; }

    /// <summary>Why it is not safely delivered, or null if it is. If this is set, the source must keep it.</summary>
    public string? Failure { get; set; }

    /// <summary>Whether, despite a failure, some copy of it may have landed.</summary>
    public bool IsPartial { get; set; }

    /// <summary>Why it went to the default folder in place of where it was meant to go.</summary>
    public string? Diversion { get; set; }

    public Remainder? Remainder { get; set; }

    /// <summary>Notes a copy that is durable. Another label's download can be saved by knowing its file.</summary>
    public void Add(PendingCopy copy, string name, string place)
    {
        Folders.Add(name);
        Places.Add(place);
        IsMoved |= copy.Method == CopyMethod.ServerMove;
        IsEdited |= copy.Original != Message;
        if (Message.SharedId is not null && copy.File is not null && copy.Original == Message)
            Places.Add(Place.OfFile(copy.File));
    }
}
