namespace Hato.Mail;

/// <summary>A copy that has been read where it lies.</summary>
internal sealed record Sighting(MessageDigest Digest, MessageFlags Flags, MessageLocation? Location);

/// <summary>What it takes to find a message that is not at hand: its <see cref="MessageKey"/> and its digest.</summary>
internal readonly record struct Fingerprint(string Key, MessageDigest Digest);

/// <summary>
/// Finds the copies of a message in one store, as it stood when this was made. The store's messages are listed by their
/// <see cref="MessageKey"/>, and only those whose key is asked for are read.
/// </summary>
internal sealed class StoreIndex
{
    private readonly Dictionary<string, List<int>> unread = [];
    private readonly Dictionary<string, List<Sighting>> sightings = [];
    private readonly Func<List<int>, IEnumerable<MessageBatch>> read;

    /// <param name="keys">Each message's key, in order. One that could not be had counts as having none.</param>
    /// <param name="read">Reads the messages at some positions in that list.</param>
    public StoreIndex(IEnumerable<string?> keys, Func<List<int>, IEnumerable<MessageBatch>> read)
    {
        this.read = read;
        foreach (var (position, key) in keys.Index())
            ListAt(unread, key ?? MessageKey.None).Add(position);
    }

    public bool IsEmpty => unread.Count + sightings.Count == 0;

    /// <summary>What counts as the same message here.</summary>
    public Func<Message, MessageDigest> DigestOf { get; init; } = message => message.Digest;

    /// <summary>Tells whether a copy that the store once gave a receipt for is still there.</summary>
    public Predicate<string> Honours { get; init; } = _ => false;

    /// <summary>For a store that cannot be read in part.</summary>
    public static StoreIndex OfAll(IEnumerable<MessageBatch> batches)
    {
        var index = new StoreIndex([], _ => []);
        index.Note(batches);
        return index;
    }

    /// <summary>Reads in one go what <see cref="Find(Message)"/> would read for each of some messages.</summary>
    public void Prepare(IEnumerable<Message> messages) =>
        Prepare(messages.Select(message => MessageKey.Of(message.Headers)));

    public IEnumerable<Sighting> Find(Fingerprint wanted)
    {
        Prepare([wanted.Key]);
        return sightings.GetValueOrDefault(wanted.Key, []).Where(sighting => sighting.Digest == wanted.Digest);
    }

    public IEnumerable<Sighting> Find(Message message) =>
        FindNamesakes(message).Where(sighting => sighting.Digest == DigestOf(message));

    /// <summary>Whether it may have a message, as far as can be told without reading any.</summary>
    public bool MayHave(Message message) =>
        MessageKey.Of(message.Headers) is var key && (unread.ContainsKey(key) || sightings.ContainsKey(key));

    /// <summary>All with the same Message-Id, whatever their content.</summary>
    public IReadOnlyList<Sighting> FindNamesakes(Message message)
    {
        Prepare([message]);
        return sightings.Count == 0 ? [] : sightings.GetValueOrDefault(MessageKey.Of(message.Headers), []);
    }

    private static List<T> ListAt<T>(Dictionary<string, List<T>> lists, string key) =>
        lists.TryGetValue(key, out var list) ? list : lists[key] = new(1);

    private void Prepare(IEnumerable<string> keys)
    {
        if (unread.Count == 0)
            return;

        // A server may have missed the fields of a message whose header is broken.
        List<int> wanted =
            [.. keys.Append(MessageKey.None).SelectMany(key => unread.Remove(key, out var positions) ? positions : [])];
        wanted.Sort();
        if (wanted is not [])
            Note(read(wanted));
    }

    private void Note(IEnumerable<MessageBatch> batches)
    {
        foreach (var message in MessageBatch.Each(batches))
            ListAt(sightings, MessageKey.Of(message.Headers)).Add(new(DigestOf(message), message.Flags, message.Location));
    }
}
