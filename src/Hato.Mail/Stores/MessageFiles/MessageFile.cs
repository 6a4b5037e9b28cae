using Hato.Mail.Content;
using Hato.Mail.Files;
using Hato.Mail.Headers;
using Hato.Mail.Stores.Mbox;

namespace Hato.Mail.Stores.MessageFiles;

/// <summary>How a file holds its message. Any may be compressed as well.</summary>
internal enum FileForm
{
    /// <summary>Byte for byte, as in a maildir or an MH folder.</summary>
    Exact,

    /// <summary>In a maildir's cur with no flags in its name. If Thunderbird wrote it, they are in its header.</summary>
    Unflagged,

    /// <summary>As a person saved it, in any encoding.</summary>
    Saved,

    Apple,
}

/// <summary>A message's file. Its identity is the part of its name that stays the same when its flags change.</summary>
internal sealed record FolderEntry(string Path, string Identity, MessageFlags Flags, IReadOnlyList<string> Keywords)
{
    public FileForm Form { get; init; }

    /// <summary>A file that belongs to no maildir or MH folder.</summary>
    public static FolderEntry Loose(string path, string identity) => new(path, identity, MessageFlags.None, [])
    {
        Form = AppleMessage.IsNamedAsOne(path) ? FileForm.Apple : FileForm.Saved,
    };
}

internal sealed record FileLocation(FolderEntry Entry, FileStatus Status) : MessageLocation
{
    public override string File => Entry.Path;
}

/// <summary>Reads a file that holds one message.</summary>
internal static class MessageFile
{
    private const int UsualHeaderBytes = 16 << 10;

    /// <summary>The message, or null if the file is gone. Its bytes may lie in the batch's memory.</summary>
    public static Message? TryLoad(FolderEntry entry, string? id, MessageBatch batch)
    {
        OpenFile? file = null;
        try
        {
            file = new OpenFile(entry.Path, OpenFlags.Read);
            var status = file.Status;
            if (!status.IsRegular || status.Length > MailLimits.MessageBytes)
            {
                throw new MailException(
                    status.IsRegular ? MailLimits.TooLarge(MailLimits.MessageBytes) : "not a regular file");
            }

            MessageContent content;
            if (status.Length <= MailLimits.InMemoryBytes)
            {
                var room = batch.RoomFor((int)status.Length);
                file.ReadExactly(room.Span, 0);
                content = new MessageContent(room);
            }
            else
            {
                (content, file) = (new MessageContent(file, status.Length), null);
            }

            var message = Parse(content, entry, id, status.Modified);
            message.Location = new FileLocation(entry, status);
            return message;
        }
        catch (FileException gone) when (gone.Error == Errno.NoSuchFile)
        {
            return null;
        }
        finally
        {
            file?.Dispose();
        }
    }

    /// <summary>Takes over a file's bytes, and gives the message in them.</summary>
    public static Message Parse(MessageContent content, FolderEntry entry, string? id, DateTimeOffset? modified)
    {
        try
        {
            var start = content.Start(PackedMail.SniffedBytes).Span;
            if (ForeignFormats.Explain(start, entry.Path) is { } advice)
                throw new MailException(advice);
            if (entry.Form == FileForm.Saved || Compression.Detect(start) is not null)
                Replace(ref content, Unpack(content, entry));

            var apple = entry.Form == FileForm.Apple ? AppleMessage.Parse(content, entry.Path) : null;
            var thunderbird = entry.Form == FileForm.Unflagged ? FindThunderbirdHeader(content) : null;
            if (apple is not null || thunderbird > 0)
                Replace(ref content, apple?.Content ?? content.Slice(thunderbird!.Value, content.Length));

            var message = new Message(content)
            {
                Flags = apple?.Flags ?? entry.Flags,
                Keywords = entry.Keywords,
                Arrived = apple?.Arrived ?? modified,
                Origin = entry.Path,
                Id = id,
            };
            if (entry.Form == FileForm.Saved || thunderbird is not null)
                StatusHeaders.Apply(message);
            return message;
        }
        catch
        {
            content.Dispose();
            throw;
        }
    }

    /// <summary>The message's <see cref="MessageKey"/>, from its first bytes if those are enough; or null.</summary>
    public static string? ReadKey(FolderEntry entry)
    {
        try
        {
            using (var file = new OpenFile(entry.Path, OpenFlags.Read))
            {
                var length = file.Status.Length;
                var start = file.ReadStart(Math.Min(length, UsualHeaderBytes));
                var headers = new HeaderBlock(start);
                if (headers.Fields.Count > 0 && (headers.Length < start.Length || length == start.Length))
                    return MessageKey.Of(headers);
            }

            using var batch = new MessageBatch();
            using var message = TryLoad(entry, null, batch);
            return message is null ? null : MessageKey.Of(message.Headers);
        }
        catch (MailException)
        {
            return null;
        }
    }

    private static void Replace(ref MessageContent content, MessageContent better)
    {
        content.Dispose();
        content = better;
    }

    private static MessageContent Unpack(MessageContent content, FolderEntry entry)
    {
        using var packed = content.OpenStream();
        if (entry.Form != FileForm.Saved)
        {
            using var plain = Compression.Undo(new PeekedStream(packed, PackedMail.SniffedBytes), entry.Path);
            return PackedMail.Collect(plain, hasMacLineEnds: false, CancellationToken.None, MailLimits.MessageBytes);
        }

        using var saved = PackedMail.Unpack(packed, entry.Path, CancellationToken.None, MailLimits.MessageBytes)
            ?? throw PackedMail.NotMail(entry.Path);
        return PackedMail.WithoutMark(saved);
    }

    /// <summary>
    /// Where the header starts, since older Thunderbirds put a From line first. Null if it is another's.
    /// </summary>
    private static long? FindThunderbirdHeader(MessageContent content) =>
        new HeaderBlock(content.Start(UsualHeaderBytes)).Contains("X-Mozilla-Status")
            ? FromLine.Read(content.OpenWindow(), 0)?.Length ?? BareFromLine(content.Start(7).Span)
            : null;

    private static int BareFromLine(ReadOnlySpan<byte> start) =>
        start.StartsWith("From \n"u8) ? 6 : start.StartsWith("From \r\n"u8) ? 7 : 0;
}
