using System.Security.Cryptography;
using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Selection;

namespace Hato.Mail;

/// <summary>A source as it stood when it was opened. One thread at a time may use it.</summary>
internal abstract class SourceView : IDisposable
{
    /// <summary>
    /// A name for each message, which lasts from run to run and is known without reading it. Empty if the source has no
    /// such names: its messages are then known by their content alone.
    /// </summary>
    public virtual IReadOnlyCollection<string> Ids => [];

    /// <summary>How many messages it has, if that is known without reading them.</summary>
    public virtual int? Count => null;

    /// <summary>Whether other clients use it too, and expect what has been fetched to be flagged as seen.</summary>
    public virtual bool KeepsSeenFlags => false;

    /// <summary>
    /// Text that is the same only if the messages are, or null if that cannot be told without reading.
    /// </summary>
    public virtual string? Stamp => Ids.Count == Count ? Summarize(Ids) : null;

    /// <summary>
    /// If it was opened since a stamp: how many older messages it leaves out, and the least id of those that it shows.
    /// </summary>
    public virtual (int Count, long FirstId)? Omitted => null;

    /// <summary>When this changes, the ids of earlier runs mean nothing: IMAP's UIDVALIDITY.</summary>
    public virtual string Generation => "";

    /// <summary>Whether removing is a single act, which has to wait until reading is over.</summary>
    public virtual bool RemovesLast => false;

    /// <summary>
    /// Whether the reader is done with each batch when it disposes of it, and has no syncs to share out over large
    /// ones.
    /// Batches may then be small and use the same memory again, which takes half the time of fresh pages.
    /// </summary>
    public bool IsSkimmed { get; set; }

    /// <summary>Why it may hold more messages than it shows, or null if it shows them all.</summary>
    public virtual string? Shortfall => null;

    /// <summary>Whether a message that was read is never shown again once it is acknowledged: Gmail's POP.</summary>
    public virtual bool HidesWhatIsRead => false;

    /// <summary>Whether removing what it shows may bring other messages into sight.</summary>
    public virtual bool ShowsMoreOnceEmptied => Shortfall is not null;

    /// <summary>Whether its messages can only be removed all together.</summary>
    public virtual bool IsIndivisible => false;

    /// <summary>Why nothing can be removed from it, if that is so.</summary>
    public virtual string? WhyReadOnly => null;

    /// <summary>What the user should know about what was done to it.</summary>
    public List<string> Notices { get; } = [];

    /// <summary>What the reader has had from the account's other mailboxes, which need not be sent again.</summary>
    public ISharedMail? SharedMail { get; set; }

    /// <summary>If set, a server may send a header alone, and the body only where this then asks for it.</summary>
    public Predicate<Message>? NeedsBody { get; set; }

    /// <summary>Whether a server is to move removed messages to its own trash.</summary>
    public bool RemovesToTrash { get; set; }

    /// <summary>
    /// Set once all that was read is safe elsewhere. Until then a server must not be told that the reading is over.
    /// </summary>
    public bool IsAllSafe { get; set; }

    /// <summary>Reads messages in order.</summary>
    /// <param name="isWanted">Tells by its id whether to read one. Those without ids are all read.</param>
    /// <param name="hint">Lets a server leave out what cannot match. What is read need not match.</param>
    /// <param name="cancel">Ends the reading.</param>
    public abstract IEnumerable<MessageBatch> Read(
        Func<string, bool> isWanted, Criterion hint, CancellationToken cancel);

    public virtual void MarkSeen(IReadOnlyList<MessageLocation> messages, CancellationToken cancel)
    {
    }

    /// <summary>For a source without ids: notes what it holds, so that a later run can tell if any has gone.</summary>
    public virtual string? Mark() => null;

    /// <summary>Whether it has only been added to since a mark.</summary>
    public virtual bool StillHolds(string mark, CancellationToken cancel) => false;

    /// <summary>Removes messages that were read, for good, unless they have changed since.</summary>
    public virtual void Remove(IReadOnlyList<Removal> removals, CancellationToken cancel)
    {
    }

    public virtual void Dispose()
    {
    }

    protected static string Summarize(IEnumerable<string> lines) =>
        Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))));
}

/// <summary>The messages that a reader knows by their <see cref="Message.SharedId"/>.</summary>
internal interface ISharedMail
{
    /// <summary>Whether the reader has no use for it again.</summary>
    bool Has(string sharedId);

    /// <summary>Its bytes, from a copy on this machine, or null.</summary>
    MessageContent? Borrow(string sharedId);
}

/// <summary>
/// One message on its way out of a source. It ends done, failed, or neither if another program took it first.
/// </summary>
internal sealed class Removal(Message message)
{
    public string Origin { get; } = message.Origin;

    public MessageLocation Location { get; } = message.Location!;

    public MessageDigest Digest { get; } = message.Digest;

    /// <summary>Whether it is only to be acknowledged, where that hides it, and not deleted.</summary>
    public bool OnlyHides { get; init; }

    public bool IsDone { get; set; }

    public string? Failure { get; set; }
}
