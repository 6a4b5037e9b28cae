using Hato.Configuration;
using Hato.Filtering.Databases;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Delivery;

/// <summary>
/// What filters have made of the messages that they edited, so that an edited copy is known for its original's though
/// nothing in it says so. It only tells what to look for: a copy still has to be seen.
/// </summary>
/// <remarks>A filter database by digest. A value has a line for each edit: its digest and its key.</remarks>
internal sealed class EditRecord(MailSettings settings) : IDisposable
{
    private const int MostForms = 128;

    // With no ".db", it is out of filters' reach.
    private readonly string path = Path.Join(settings.HatoDirectory, "edits");
    private KeyValueFile? file;

    /// <summary>Each digest that a store of the mail directory may know a message by.</summary>
    public IEnumerable<Fingerprint> FingerprintsOf(Message message)
    {
        MessageDigest[] digests = settings.MailAccount is null
            ? [message.Digest]
            : [message.Digest, MessageDigest.OverImap(message), MessageDigest.OfOutline(message)];
        return digests.Distinct().Select(digest => new Fingerprint(MessageKey.Of(message.Headers), digest));
    }

    /// <summary>The edits of a message, and those of its edits when they were sorted again.</summary>
    public List<Fingerprint> Find(MessageDigest original)
    {
        var found = Read(original);
        for (var next = 0; next < found.Count && found.Count < MostForms; next++)
            found.AddRange([.. Read(found[next].Digest).Except(found)]);
        return found;
    }

    /// <summary>Makes edits durable, which must come before any copy of them is.</summary>
    public void Add(IEnumerable<(MessageDigest Original, Message Edited)> edits)
    {
        var entries = edits.Where(edit => edit.Original != edit.Edited.Digest)
            .GroupBy(edit => edit.Original, edit => edit.Edited)
            .Select(
                forms => (Spell(forms.Key), (string?)Spell(forms.SelectMany(FingerprintsOf).Union(Read(forms.Key)))))
            .ToList();
        if (entries is not [])
            (file ??= new(path)).Apply(entries);
    }

    public void Dispose() => file?.Dispose();

    private static string Spell(MessageDigest digest) => Convert.ToBase64String(digest.ToBytes());

    private static string Spell(IEnumerable<Fingerprint> edits) =>
        string.Join('\n', edits.Take(MostForms).Select(edit => $"{Spell(edit.Digest)} {edit.Key.Replace('\n', '\t')}"));

    private List<Fingerprint> Read(MessageDigest original) => file is null && !FileSystem.Exists(path) ? [] :
    [
        .. from line in (file ??= new(path)).Get(Spell(original))?.Split('\n') ?? []
           let parts = line.Split(' ', 2)
           select new Fingerprint(
               parts[1].Replace('\t', '\n'), MessageDigest.FromBytes(Convert.FromBase64String(parts[0]))),
    ];
}
