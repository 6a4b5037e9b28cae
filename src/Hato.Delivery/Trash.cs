using System.Security.Cryptography;
using System.Text;
using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.MessageFiles;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery;

/// <summary>A message in the trash.</summary>
internal sealed record TrashEntry(FolderEntry File)
{
    /// <summary>Short enough to type, and the same for as long as the message is there.</summary>
    public string Id => Convert.ToHexStringLower(SHA256.HashData(FileName.ToBytes(File.Identity)))[..8];

    public DateTimeOffset Discarded =>
        MaildirName.DeliveryTime(File.Identity).Seconds is > 0 and < uint.MaxValue and var at
        ? DateTimeOffset.FromUnixTimeSeconds(at)
        : FileSystem.TryStatus(File.Path)?.Modified ?? DateTimeOffset.UtcNow;

    public long Size => File.Identity.Split(",S=") is [_, var rest] && long.TryParse(rest.Split(',')[0], out var size)
        ? size
        : FileSystem.TryStatus(File.Path)?.Length ?? 0;

    /// <summary>The message, or null if it has just gone.</summary>
    public Message? Load() => MessageFile.TryLoad(File, null, new MessageBatch());
}

/// <summary>
/// ~/.hato/trash, a maildir that keeps for a while the messages that a filter discarded and that are nowhere else.
/// </summary>
internal sealed class Trash(MailSettings settings)
{
    public const int Days = 30;

    private const string Magic = "hato-trash";
    private const int Version = 1;

    private readonly MaildirFolder folder = new(System.IO.Path.Join(settings.HatoDirectory, "trash"));

    public string Path => folder.Path;

    public bool IsOn => settings.TrashBytes > 0;

    /// <summary>What the user should know: that mail had to go before its time.</summary>
    public string? Notice { get; private set; }

    /// <summary>It has the version, and was last written when the trash was last pruned.</summary>
    private string Marker => $"{Path}/{Magic}";

    /// <summary>Oldest first.</summary>
    public List<TrashEntry> List() =>
        IsThere() ? folder.List(LockWait.Default(default)).ConvertAll(file => new TrashEntry(file)) : [];

    /// <summary>Stores messages durably. Each copy says if it failed.</summary>
    public FolderCopy[] Add(IEnumerable<Message> messages, CancellationToken cancel)
    {
        FolderCopy[] copies = [.. messages.Select(message => new FolderCopy(message, folder))];
        if (copies is [])
            return copies;

        FolderCopy.Attempt(copies, () =>
        {
            if (IsThere())
                return;
            folder.Create();
            WriteMarker();
        });
        LocalDelivery.Deliver(copies, cancel);
        return copies;
    }

    /// <summary>Tells which messages it has already.</summary>
    public Predicate<Message> Holding(CancellationToken cancel)
    {
        var claims = new Claims(new Holdings(_ => IsThere() ? [folder] : []), sourceKey: null);
        return message => claims.Claim(message, claims.Stores(cancel), isProof: false, cancel) is not null;
    }

    /// <exception cref="MailException">Some could not be moved, and are still here.</exception>
    public void MoveTo(StoreDestination target, IEnumerable<TrashEntry> entries)
    {
        foreach (var group in MessageBatch.Split(entries, entry => entry.Size))
        {
            var loaded = group.Select(entry => (Entry: entry, Message: entry.Load()))
                .Where(each => each.Message is not null)
                .ToDictionary(each => each.Message!, each => each.Entry);
            var results = target.Take([.. loaded.Keys]);
            Remove(results.Where(each => each.Failure is null).Select(each => loaded[each.Message]));
            foreach (var message in loaded.Keys)
                message.Dispose();
            if (results.FirstOrDefault(each => each.Failure is not null) is { Failure: { } failure })
                throw new MailException(failure);
        }
    }

    public void Remove(IEnumerable<TrashEntry> entries)
    {
        foreach (var path in entries.Select(entry => entry.File.Path).Where(FileSystem.Exists))
            FileSystem.Delete(path);
    }

    /// <summary>Removes what is too old, and then the oldest until the rest fit.</summary>
    /// <param name="hasGrown">If not, once a day is enough.</param>
    public void Prune(bool hasGrown)
    {
        var now = DateTimeOffset.UtcNow;
        if (!IsThere() || (!hasGrown && now - FileSystem.Status(Marker)?.Modified < TimeSpan.FromDays(1)))
            return;

        var entries = List();
        var lapsed = entries.ToLookup(entry => now - entry.Discarded > TimeSpan.FromDays(Days));
        var excess = IsOn ? lapsed[false].Sum(entry => entry.Size) - settings.TrashBytes : 0;

        // One that could never fit must not push all the others out.
        var crowded = lapsed[false].OrderBy(entry => entry.Size <= settings.TrashBytes)
            .TakeWhile(entry => (excess -= entry.Size) + entry.Size > 0)
            .ToList();
        Remove(lapsed[true].Concat(crowded));
        if (crowded is not [])
            Notice = $"{Path}: it is full, so some discarded mail is kept for less than {Days} days; see trash-limit";
        if (!hasGrown)
            WriteMarker();
    }

    // In place and always the same bytes, since several processes may be at it.
    private void WriteMarker()
    {
        using var file = new OpenFile(Marker, OpenFlags.Write | OpenFlags.Create);
        file.Write(Encoding.ASCII.GetBytes($"{Magic} {Version}\n"));
        file.Sync();
        FileSystem.SyncDirectory(Path);
    }

    /// <exception cref="MailException">A later Hato has written it.</exception>
    private bool IsThere()
    {
        if (!FileSystem.IsFile(Marker))
            return false;

        StoredFormat.IsMarked(File.ReadAllText(Marker), Magic, Version, Marker);
        return true;
    }
}
