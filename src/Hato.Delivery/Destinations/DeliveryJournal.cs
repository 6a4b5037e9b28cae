using Hato.Mail;

namespace Hato.Delivery.Destinations;

/// <summary>A copy that is about to be made, and where its place ends before that.</summary>
internal readonly record struct Intent(Message Message, string Place, string Mark);

/// <summary>The places that a message reached in a run that did not live to record it.</summary>
/// <param name="Places">Those that have it.</param>
/// <param name="IsComplete">Whether they are all that it was meant for.</param>
internal sealed record EarlierAttempt(IReadOnlySet<string> Places, bool IsComplete)
{
    public static EarlierAttempt None { get; } = new(new HashSet<string>(), IsComplete: false);

    /// <summary>Set if a run that did live has carried it too: the addresses that it went to then.</summary>
    public Predicate<string>? WasSentTo { get; init; }

    /// <summary>Tells by a folder's key whether to look for it there before filing it.</summary>
    public Predicate<string>? LooksFirst { get; init; }

    /// <summary>
    /// Whether the user has deleted its copies, so that all that matters is if the filter discards it.
    /// </summary>
    public bool IsUnwanted { get; init; }

    /// <summary>Whether its source is going to give it up.</summary>
    public bool IsLeaving { get; init; }
}

/// <summary>
/// Where a destination says what it is about to do, so that after a crash each message is delivered exactly once. This
/// one remembers nothing.
/// </summary>
internal class DeliveryJournal
{
    public static DeliveryJournal None { get; } = new();

    public virtual EarlierAttempt Recall(Message message) => EarlierAttempt.None;

    /// <summary>
    /// Makes intents durable. The first call for a message must name every place that it is meant for.
    /// </summary>
    public virtual void Intend(IEnumerable<Intent> intents)
    {
    }

    /// <summary>Records that intended copies are in a place that cannot be looked into later.</summary>
    public virtual void Confirm(IEnumerable<Message> messages, string place)
    {
    }
}
