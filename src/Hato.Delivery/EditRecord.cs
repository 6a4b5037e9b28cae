using System.Globalization;
using System.Text;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Delivery;

/// <summary>
/// What filters have made of the messages that they edited, so that an edited copy is known for its original's though
/// nothing in it says so. It only tells what to look for: a copy still has to be seen.
/// </summary>
/// <remarks>
/// A log, since every batch writes it and few runs read it. A line has the original's digest, the edit's, and its key.
/// </remarks>
internal sealed class EditRecord(MailSettings settings)
{
    private const string Magic = "hato-edits";
    private const int Version = 1;
    private const int DigestLength = 32;
    private const int MostForms = 128;

    private readonly string path = Path.Join(settings.HatoDirectory, "edits");
    private readonly Dictionary<MessageDigest, Fingerprint[]> known = [];
    private readonly Dictionary<MessageDigest, Fingerprint> originals = [];
    private long lengthRead;

    /// <summary>Each digest that a store of the mail directory may know a message by.</summary>
    public IEnumerable<Fingerprint> FingerprintsOf(Message message)
    {
        MessageDigest[] digests = settings.MailAccount is null
            ? [message.Digest]
            : [.. new[] { message.Digest, MessageDigest.OverImap(message), MessageDigest.OfOutline(message) }.Distinct()];
        return digests.Select(digest => new Fingerprint(MessageKey.Of(message.Headers), digest));
    }

    /// <summary>The edits of a message, and those of its edits when they were sorted again.</summary>
    public List<Fingerprint> Find(MessageDigest original)
    {
        ReadNewLines();
        List<Fingerprint> found = [.. known.GetValueOrDefault(original, [])];
        for (var next = 0; next < found.Count && found.Count < MostForms; next++)
            found.AddRange([.. known.GetValueOrDefault(found[next].Digest, []).Except(found)]);
        return found;
    }

    /// <summary>What a message was edited from, and the other edits of those. They are taken to have its key.</summary>
    public List<Fingerprint> FindRelatives(MessageDigest edited)
    {
        ReadNewLines();
        var line = new List<Fingerprint>();
        for (; line.Count < MostForms && originals.TryGetValue(edited, out var original); edited = original.Digest)
            line.Add(original);
        return line is [] ? [] : [.. line.Union(Find(edited))];
    }

    /// <summary>Makes edits durable, which must come before any copy of them is.</summary>
    public void Add(IEnumerable<(MessageDigest Original, Message Edited)> edits)
    {
        // Each batch starts a line and names its version, whatever a crash or another program left before it.
        var lines = new StringBuilder($"\n{Magic} {Version}\n");
        foreach (var (original, edited) in edits)
        {
            foreach (var (key, digest) in FingerprintsOf(edited))
                lines.Append(CultureInfo.InvariantCulture, $"{original.Value:x32} {digest.Value:x32} {Flatten(key)}\n");
        }

        SyncBarrier.Around(barrier => FileSystem.CreateFile(path, barrier));
        using var file = new OpenFile(path, OpenFlags.Write | OpenFlags.Append);
        file.Write(Encoding.UTF8.GetBytes(lines.ToString()));
        file.Sync();
    }

    private static string Flatten(string key) => key.Replace('\n', '\t');

    private static MessageDigest? ParseDigest(string text) =>
        text.Length == DigestLength && text.All(char.IsAsciiHexDigit)
            ? MessageDigest.FromBytes(Convert.FromHexString(text))
            : null;

    private void ReadNewLines()
    {
        if (FileSystem.Status(path)?.Length is not { } length || length <= lengthRead)
            return;

        using var file = new OpenFile(path, OpenFlags.Read);
        var text = new ByteWindow(file, length);
        for (long end; (end = text.Find("\n"u8, lengthRead, length)) >= 0; lengthRead = end + 1)
            Note(Encoding.UTF8.GetString(text.Peek(lengthRead, Math.Min(end - lengthRead, 4096)).Span));
    }

    // A line that a crash cut short says nothing, or names a copy that was never made.
    private void Note(string line)
    {
        if (StoredFormat.IsMarked(line, Magic, Version, path)
            || line.Split(' ', 3) is not [var first, var second, var key]
            || (ParseDigest(first), ParseDigest(second)) is not ({ } original, { } edited))
        {
            return;
        }

        Fingerprint[] newest = [new(key.Replace('\t', '\n'), edited)];
        originals.TryAdd(edited, newest[0] with { Digest = original });
        known[original] = known.TryGetValue(original, out var older) ? [.. newest.Union(older).Take(MostForms)] : newest;
    }
}
