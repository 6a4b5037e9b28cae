using System.Formats.Tar;
using System.IO.Compression;
using Hato.Mail.Content;
using Hato.Mail.Files;
using Hato.Mail.Selection;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Mbox;
using Hato.Mail.Stores.MessageFiles;
using SharpCompress.Compressors.Deflate;

namespace Hato.Mail.Stores.Opening;

/// <summary>
/// The mail in a zip or tar archive, as Google Takeout makes them. Nothing is unpacked under its name.
/// </summary>
/// <param name="path">The archive.</param>
/// <param name="folder">The one folder in it to read, or null for all.</param>
internal sealed class MailArchive(string path, string[]? folder = null) : MessageSource
{
    public override string Name => Describe(path);

    internal override string Key => Describe(FileName.Spell(FileSystem.RealPath(path)));

    /// <summary>Each folder that has mail, or a file that cannot be read and may.</summary>
    public List<(string[] Path, MailArchive Source)> Folders() =>
    [
        .. Members().Where(member => member.Kind != FileKind.NotMail)
            .Select(member => member.Folder)
            .DistinctBy(names => string.Join('/', names))
            .Select(names => (names, new MailArchive(path, names))),
    ];

    internal override SourceView Open(CancellationToken cancel) => new View(this, FileSystem.Status(path)?.Stamp);

    private static IEnumerable<MessageBatch> Read(Member member, CancellationToken cancel)
    {
        if (member.Kind == FileKind.Message)
        {
            var file = PackedMail.Collect(member.Content, hasMacLineEnds: false, cancel, MailLimits.MessageBytes);
            yield return MessageBatch.Of(MessageFile.Parse(file, member.Entry, id: null, member.Modified));
            yield break;
        }

        using var mbox = member.Kind == FileKind.Mbox
            ? PackedMail.Unpack(member.Content, member.Entry.Path, cancel)!
            : PackedMail.Collect(member.Content, hasMacLineEnds: false, cancel);
        var window = mbox.OpenWindow();
        var start = MboxReader.FindStart(window);
        var first = start ?? MboxReader.FindFirstMessage(window) ?? throw PackedMail.NotMail(member.Entry.Path);
        if (start is null)
            yield return new MessageBatch { Failures = { MboxReader.TornStart(member.Entry.Path, first) } };
        foreach (var batch in MboxReader.ReadAll(member.Entry.Path, window, first))
            yield return batch;
    }

    private string Describe(string archive) => folder is null ? archive : $"{archive}/{string.Join('/', folder)}";

    private IEnumerable<MessageBatch> ReadAll(CancellationToken cancel)
    {
        var (gathered, hasMail) = (new MessageBatch(), false);
        foreach (var member in Members().Where(member => folder is null || member.Folder.SequenceEqual(folder)))
        {
            hasMail |= member.Kind != FileKind.NotMail;
            if (member.Fault is { } fault)
                gathered.Failures.Add(new Omission(member.Entry.Path, fault));
            if (member.Fault is not null || member.Kind == FileKind.NotMail)
                continue;

            using var batches = Read(member, cancel).GetEnumerator();
            while (Advance(batches, member))
            {
                cancel.ThrowIfCancellationRequested();
                gathered.Absorb(batches.Current);
                if (!gathered.IsFull)
                    continue;
                yield return gathered;
                gathered = new MessageBatch();
            }
        }

        yield return hasMail ? gathered : throw new MailException($"{path}: there is no mail in this archive");

        bool Advance(IEnumerator<MessageBatch> batches, Member member)
        {
            try
            {
                return batches.MoveNext();
            }
            catch (MailException failure)
            {
                gathered.Failures.Add(new(member.Entry.Path, failure.Message.Replace($"{member.Entry.Path}: ", "")));
                return false;
            }
        }
    }

    /// <summary>Each file, which can be read only until the next is asked for.</summary>
    private IEnumerable<Member> Members()
    {
        using var file = new OpenFile(path, OpenFlags.Read).ToStream();
        var isZip = FileKinds.IsZip(new PeekedStream(file, 4).Start);
        file.Position = 0;
        using var members = (isZip ? ZipMembers(file) : TarMembers(file)).GetEnumerator();
        while (Guard(members.MoveNext))
            yield return members.Current;
    }

    private IEnumerable<Member> ZipMembers(Stream file)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Read);
        foreach (var entry in zip.Entries.Where(entry => entry.Length > 0))
        {
            if (entry.IsEncrypted)
                throw new MailException($"{path}: it is encrypted; unpack it first");
            using var content = entry.Open();
            yield return Sniff(
                entry.FullName, entry.LastWriteTime, new Checked(content, entry.Length, entry.Crc32, this));
        }
    }

    private IEnumerable<Member> TarMembers(Stream file)
    {
        using var plain = Compression.Undo(new PeekedStream(file, PackedMail.SniffedBytes), path);
        using var tar = new TarReader(plain, leaveOpen: true);
        while (tar.GetNextEntry() is { } entry)
        {
            if (entry.DataStream is { } content)
                yield return Sniff(entry.Name, entry.ModificationTime, new Checked(content, entry.Length, null, this));
        }

        // The checksum of compressed data comes last.
        plain.CopyTo(Stream.Null);
    }

    private Member Sniff(string name, DateTimeOffset modified, Stream stored)
    {
        var parts = name.Split('/', StringSplitOptions.RemoveEmptyEntries).Where(part => part != ".").ToArray();
        var origin = $"{path}/{string.Join('/', parts)}";
        var content = new PeekedStream(stored, PackedMail.SniffedBytes);
        var member = new Member(FolderEntry.Loose(origin, name), content, modified);
        if (parts is [] or [.., ['.', '_', ..]] || parts.Any(FolderNames.IsNeverMail))
            return member;
        if (parts is [.., "cur" or "new", var file]
            && (parts[^2] == "cur" || MaildirName.LooksLikeOne(file) || !content.Start.StartsWith("From "u8)))
        {
            var entry = MaildirName.Parse(origin, MaildirKeywords.None);
            var maildir = FolderNames.OfDirectories(parts[..^2]);
            return member with { Entry = entry, Kind = FileKind.Message, Folder = maildir };
        }

        // Apple Mail spreads one mailbox's files over directories inside it.
        var apple = member.Entry.Form == FileForm.Apple ? Array.FindLastIndex(parts, LooseMessages.IsAppleMailbox) : -1;
        var parent = FolderNames.OfDirectories(apple < 0 ? parts[..^1] : parts[..(apple + 1)]);
        try
        {
            var start = Compression.Detect(content.Start) is null
                ? PackedMail.Peek(new MemoryStream(content.Start.ToArray()), origin)
                : null;
            if (start is null)
            {
                content = new PeekedStream(Compression.Undo(content, origin), PackedMail.SniffedBytes);
                start = content.Start.ToArray();
            }

            var kind = FileKinds.Of(start, origin) switch
            {
                FileKind.Archive when FolderNames.IsNamedAsArchive(origin) =>
                    throw new MailException("it is an archive in an archive; unpack the outer one first"),
                FileKind.Archive => FileKind.NotMail,
                FileKind.NotMail when origin.EndsWith(FolderNames.MboxSuffix, StringComparison.Ordinal)
                    || MboxReader.FindFirstMessage(new ByteWindow(start)) is not null => FileKind.DamagedMbox,
                FileKind.NotMail when PackedMail.IsNamedAsMessage(origin) => throw PackedMail.NotMail(origin),
                var known => known,
            };
            var isOwnFolder = kind != FileKind.Message && parts[^1] != "mbox" && !PackedMail.IsNamedAsMessage(origin);
            return member with
            {
                Content = content,
                Kind = kind,
                Folder = isOwnFolder ? [.. parent, FolderNames.OfFile(parts[^1]).Name] : parent,
            };
        }
        catch (MailException failure)
        {
            var fault = failure.Message.Replace($"{origin}: ", "");
            return member with { Kind = FileKind.Message, Folder = parent, Fault = fault };
        }
    }

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not MailException and not OperationCanceledException)
        {
            throw new MailException($"{path}: the archive is damaged or cut short: {failure.Message}", failure);
        }
    }

    private sealed record Member(FolderEntry Entry, Stream Content, DateTimeOffset Modified)
    {
        public FileKind Kind { get; init; }

        public string[] Folder { get; init; } = [];

        public string? Fault { get; init; }
    }

    /// <summary>.NET checks neither that all of a member is there, nor its checksum.</summary>
    private sealed class Checked(Stream content, long length, uint? checksum, MailArchive archive) : SequentialStream
    {
        private readonly CRC32 sum = new();
        private long position;

        public override bool CanRead => true;

        public override int Read(byte[] buffer, int offset, int count) => archive.Guard(() =>
        {
            var read = content.Read(buffer, offset, count);
            position += read;
            if (checksum is not null && read > 0)
                sum.GetCrc32(new MemoryStream(buffer, offset, read));
            return read > 0 || count == 0 || (position == length && (checksum ?? Sum) == Sum)
                ? read
                : throw new InvalidDataException("a file in it has the wrong length or checksum");
        });

        private uint Sum => (uint)sum.Crc32Result;
    }

    private sealed class View(MailArchive archive, string? stamp) : SourceView
    {
        public override string? Stamp => stamp;

        public override string WhyReadOnly => "nothing is deleted from an archive; remove it once --verify passes";

        public override IEnumerable<MessageBatch> Read(
            Func<string, bool> isWanted, Criterion hint, CancellationToken cancel) => archive.ReadAll(cancel);
    }
}
