using Hato.Mail.Files;
using Hato.Mail.Stores.Mbox;

namespace Hato.Mail.Stores.Trees;

/// <summary>A copy of a message that has just been seen, and the store that has it.</summary>
internal sealed record HeldCopy(MessageSource Store, Sighting Sighting)
{
    /// <summary>Whether it is the message as a filter edited it.</summary>
    public bool IsEdited { get; init; }
}

/// <summary>What a destination's stores hold. Each is looked into once, when it is first asked about.</summary>
/// <param name="findStores">Lists them.</param>
internal sealed class Holdings(Func<CancellationToken, IEnumerable<MessageSource>> findStores)
{
    private readonly Dictionary<string, StoreIndex> indexes = [];
    private List<MessageSource>? stores;

    /// <summary>Gives the edited forms of a message, a copy of any of which counts as its own.</summary>
    public Func<Message, IEnumerable<Fingerprint>> EditsOf { get; init; } = _ => [];

    /// <summary>The stores as they were when this was first asked.</summary>
    public IReadOnlyList<MessageSource> Stores(CancellationToken cancel) =>
        stores ??= [.. findStores(cancel).DistinctBy(store => store.Key)];

    /// <summary>A folder that cannot be read counts as empty: at worst, a message is then copied again.</summary>
    public StoreIndex IndexOf(MessageSource store, CancellationToken cancel)
    {
        if (indexes.TryGetValue(store.Key!, out var known))
            return known;
        try
        {
            return indexes[store.Key!] = store.Index(cancel);
        }
        catch (Exception failure) when (MailException.IsExpected(failure) && store.Key is ['/', ..])
        {
            return indexes[store.Key] = StoreIndex.OfAll([]);
        }
    }

    /// <summary>For a store that may have lost mail since it was looked into.</summary>
    public void Forget(string? key) => indexes.Remove(key ?? "");

    /// <summary>Every copy in any of the stores that has a message's Message-Id.</summary>
    public IEnumerable<Sighting> FindNamesakes(Message message, CancellationToken cancel) =>
        Stores(cancel).SelectMany(store => IndexOf(store, cancel).FindNamesakes(message));
}

/// <summary>One source's claims on a destination's copies. A copy stands for one message only.</summary>
/// <param name="holdings">The destination's.</param>
/// <param name="sourceKey">The source, which is no copy of itself if it is one of the stores.</param>
internal sealed class Claims(Holdings holdings, string? sourceKey)
{
    private readonly HashSet<Sighting> taken = new(ReferenceEqualityComparer.Instance);

    public Holdings Holdings => holdings;

    public IEnumerable<MessageSource> Stores(CancellationToken cancel) =>
        holdings.Stores(cancel).Where(store => store.Key != sourceKey);

    /// <summary>Finds a copy that no other message has claimed.</summary>
    /// <param name="message">The message.</param>
    /// <param name="stores">Where to look, in order.</param>
    /// <param name="isProof">Whether the message is to be deleted on the strength of it.</param>
    /// <param name="cancel">Ends the search.</param>
    /// <param name="spokenFor">How many copies to pass over, as those of equal messages.</param>
    public HeldCopy? Claim(
        Message message, IEnumerable<MessageSource> stores, bool isProof, CancellationToken cancel, int spokenFor = 0)
    {
        var found = stores
            .SelectMany(store => holdings.IndexOf(store, cancel).Find(message).Select(each => new HeldCopy(store, each)))
            .Concat(FindEdited(message, stores, cancel))
            .Where(copy => !taken.Contains(copy.Sighting) && (!isProof || WouldOutlast(copy.Sighting, message)))
            .Skip(spokenFor)
            .FirstOrDefault();
        if (found is not null)
            taken.Add(found.Sighting);
        return found;
    }

    private IEnumerable<HeldCopy> FindEdited(
        Message message, IEnumerable<MessageSource> stores, CancellationToken cancel)
    {
        foreach (var edit in holdings.EditsOf(message))
        {
            foreach (var store in stores)
            {
                foreach (var sighting in holdings.IndexOf(store, cancel).Find(edit))
                    yield return new HeldCopy(store, sighting) { IsEdited = true };
            }
        }
    }

    /// <summary>Not if it is about to be expunged, or is the message's own file under another name.</summary>
    private static bool WouldOutlast(Sighting copy, Message message)
    {
        if (copy.Flags.HasFlag(MessageFlags.Deleted) && !message.Flags.HasFlag(MessageFlags.Deleted))
            return false;
        if (copy.Location?.File is not { } path || message.Location?.File is not { } own)
            return true;
        return FileSystem.TryStatus(path) is not { } status || FileSystem.TryStatus(own)?.IsSameFile(status) != true
            || (status.Links > 1 && copy.Location is not MboxLocation
                && FileSystem.TryStatus(path, follows: false) is { IsLink: false });
    }
}
