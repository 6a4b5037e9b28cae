using Hato.Mail;

namespace Hato.Filtering;

/// <summary>What became of one message.</summary>
public sealed class Delivery(Message message)
{
    public Message Message { get; } = message;

    /// <summary>The folders that now hold it durably, by the names that the user knows.</summary>
    public List<string> Folders { get; } = [];

    public bool IsDiscarded { get; set; }

    /// <summary>Why it is not safely delivered, or null if it is. If this is set, the source must keep it.</summary>
    public string? Failure { get; set; }

    /// <summary>Why it went to the default folder in place of where it was meant to go.</summary>
    public string? Diversion { get; set; }
}

/// <summary>Somewhere that mail can be put.</summary>
public interface IDestination
{
    /// <summary>Troubles that stopped no message, but that the user should hear of.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>Stores a batch durably, and tells what became of each message.</summary>
    IReadOnlyList<Delivery> Deliver(IReadOnlyList<Message> messages, CancellationToken cancel = default);
}
