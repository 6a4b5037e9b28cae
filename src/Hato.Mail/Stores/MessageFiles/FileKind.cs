using Hato.Mail.Content;
using Hato.Mail.Files;
using Hato.Mail.Stores.Mbox;

namespace Hato.Mail.Stores.MessageFiles;

/// <summary>What a regular file holds.</summary>
internal enum FileKind
{
    NotMail,
    Message,
    Mbox,

    /// <summary>An mbox that has to be unpacked before it is read.</summary>
    PackedMbox,

    /// <summary>An mbox whose start is torn or overwritten.</summary>
    DamagedMbox,

    /// <summary>A zip or tar archive.</summary>
    Archive,
}

internal static class FileKinds
{
    public static bool IsZip(ReadOnlySpan<byte> start) => start is [(byte)'P', (byte)'K', 3, 4, ..];

    public static bool IsTar(ReadOnlySpan<byte> start) => start.Length > 262 && start[257..].StartsWith("ustar"u8);

    /// <exception cref="MailException">It cannot be read, or is in one of the <see cref="ForeignFormats"/>.</exception>
    public static FileKind Of(string path, bool looksForDamage = true)
    {
        using var file = new OpenFile(path, OpenFlags.Read);
        var length = file.Status.Length;
        var start = file.ReadStart(Math.Min(length, PackedMail.SniffedBytes));
        var isPacked = PackedMail.IsPacked(start);
        if (isPacked && !IsZip(start) && ForeignFormats.Explain(start, path) is null)
        {
            using var stream = new OpenFile(path, OpenFlags.Read).ToStream();
            start = PackedMail.Peek(stream, path);
        }

        var kind = Of(start, path);
        if (isPacked)
            return kind == FileKind.Mbox ? FileKind.PackedMbox : kind;
        if (kind is FileKind.NotMail or FileKind.Message && new MboxFolder(path).AwaitsRepair)
            return FileKind.Mbox;
        return kind == FileKind.NotMail && looksForDamage
            && MboxReader.FindFirstMessage(new ByteWindow(file, length)) is not null
                ? FileKind.DamagedMbox
                : kind;
    }

    /// <summary>As far as its first bytes tell, once they are unpacked.</summary>
    public static FileKind Of(ReadOnlyMemory<byte> start, string name) =>
        ForeignFormats.Explain(start.Span, name) is { } advice ? throw new MailException($"{name}: {advice}")
        : IsZip(start.Span) || IsTar(start.Span) ? FileKind.Archive
        : AppleMessage.IsNamedAsOne(name) ? FileKind.Message
        : MboxReader.FindStart(new ByteWindow(start)) is not null ? FileKind.Mbox
        : PackedMail.IsMessage(start, name) ? FileKind.Message
        : FileKind.NotMail;
}
