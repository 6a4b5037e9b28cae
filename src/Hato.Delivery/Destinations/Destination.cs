using Hato.Mail;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery.Destinations;

/// <summary>Somewhere that mail can be put. Making one changes nothing, and contacts no server.</summary>
internal abstract class Destination
{
    /// <summary>What the user knows it as.</summary>
    public abstract string Name { get; }

    /// <summary>The same for every spelling of it, or null if what it was given is not to be remembered.</summary>
    public abstract string? Key { get; }

    /// <summary>
    /// Whether nobody can ask it afterwards what it got. Then each message is recorded before the next is sent.
    /// </summary>
    public virtual bool TakesOneAtATime => false;

    /// <summary>Where all that it is given ends up, if that is one store.</summary>
    public virtual MessageSource? Store => null;

    /// <summary>What it has, or null if it cannot be looked into.</summary>
    public virtual Holdings? Holdings => null;

    /// <summary>Other stores that it may have put mail in.</summary>
    public virtual IReadOnlyList<MessageSource> OutlyingStores => [];

    /// <summary>Changes when it would treat a message differently: when a filter is edited.</summary>
    public virtual long? Version => null;

    /// <summary>Troubles that stopped no message, but that the user should hear of.</summary>
    public virtual IReadOnlyList<string> Warnings => [];

    /// <summary>The same, where they are no failure.</summary>
    public virtual IReadOnlyList<string> Notices => [];

    /// <summary>
    /// Reaches it and changes nothing. Null if it has yet to be created; otherwise text that changes if it is replaced.
    /// </summary>
    public virtual string? FindGeneration(CancellationToken cancel) => "";

    public virtual void Create(CancellationToken cancel)
    {
    }

    /// <summary>Whether a store, or a destination of another key, keeps its mail where this does.</summary>
    public virtual bool Overlaps(string key) => key == Key;

    /// <summary>What it will know a message by, once it has been reached.</summary>
    public virtual MessageDigest DigestOf(Message message) => message.Digest;

    /// <summary>The edited forms in which it may have stored the message with such a digest.</summary>
    public virtual IReadOnlyList<Fingerprint> EditsOf(MessageDigest original) => [];

    /// <summary>Stores a batch durably, and tells what became of each message.</summary>
    /// <exception cref="MailException">It can take no more. The journal has all that may have landed.</exception>
    public abstract IReadOnlyList<DeliveryResult> Deliver(
        IReadOnlyList<Message> messages, DeliveryJournal journal, CancellationToken cancel = default);

    /// <summary>What a place has durably gained since an <see cref="Intent"/>'s mark.</summary>
    /// <param name="place">The intent's place.</param>
    /// <param name="mark">Its mark.</param>
    /// <param name="expected">How many messages were meant to go there.</param>
    /// <param name="cancel">Ends the search.</param>
    public virtual DigestCounts FindArrivals(string place, string mark, int expected, CancellationToken cancel) =>
        new();

    /// <summary>What has come since a mark to folders besides some, where the user may have moved it from one.</summary>
    public virtual DigestCounts FindStrays(
        string place, string mark, IReadOnlySet<string> besides, CancellationToken cancel) => new();
}
