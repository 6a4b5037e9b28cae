using System.Globalization;
using System.Text;
using Hato.Mail.Content;
using MailKit;

namespace Hato.Mail.Imap;

/// <summary>What a server says of a message without sending it. It has only what was asked for.</summary>
internal sealed record ImapSummary(uint Uid, MessageFlags Flags, IReadOnlyList<string> Keywords)
{
    public DateTimeOffset? Arrived { get; init; }

    public long? Size { get; init; }

    public ulong? GmailId { get; init; }

    /// <summary>The fields that were fetched, with the server's line ends.</summary>
    public byte[]? Header { get; init; }

    /// <summary>Whether the header is missing or broken, and so may read otherwise in the message itself.</summary>
    public bool HasDoubtfulHeader { get; init; } = true;

    public static ImapSummary From(IMessageSummary summary) =>
        new(summary.UniqueId.Id, ImapFlagNames.ToLocal(summary.Flags), [.. summary.Keywords])
        {
            Arrived = summary.InternalDate,
            Size = summary.Size,
            GmailId = summary.GMailMessageId,
            Header = summary.Headers is { } fields ? Join(fields) : null,
            HasDoubtfulHeader = summary.Headers is not { Count: > 0 } all || all.Any(each => each.RawValue is []),
        };

    /// <summary>From the list in a FETCH response; or null if that lacks the UID or the flags.</summary>
    public static ImapSummary? From(ImapItem list)
    {
        if (list["UID"].Number is not (> 0 and <= uint.MaxValue and var uid) || list["FLAGS"].Items is not { } flags)
            return null;
        var names = flags.ConvertAll(flag => flag.Text ?? "");
        return new ImapSummary((uint)uid, Message.FlagsNamed(names), [.. names.Where(Message.IsKeyword)])
        {
            Arrived = ParseDate(list["INTERNALDATE"].Text),
            Size = (long?)list["RFC822.SIZE"].Number,
            GmailId = list["X-GM-MSGID"].Number,
            Header = list["BODY["].Text is { } header ? Encoding.Latin1.GetBytes(header) : null,
        };
    }

    /// <summary>A message with only the fields that were fetched.</summary>
    public MessageContent HeaderContent()
    {
        using var content = new ContentBuilder(Header?.Length ?? 0, convertsCrLf: true);
        content.Write(Header ?? "\n"u8);
        return content.Finish();
    }

    public Message Outline() => new(HeaderContent()) { Flags = Flags, Keywords = Keywords, Arrived = Arrived };

    private static byte[] Join(MimeKit.HeaderList fields)
    {
        using var header = new MemoryStream(fields.Sum(each => each.RawField.Length + 1 + each.RawValue.Length) + 1);
        foreach (var field in fields)
        {
            header.Write(field.RawField);
            header.Write(":"u8);
            header.Write(field.RawValue);
        }

        header.Write("\n"u8);
        return header.GetBuffer();
    }

    private static DateTimeOffset? ParseDate(string? text) => DateTimeOffset.TryParseExact(
        text, "d-MMM-yyyy H:mm:ss zzz", CultureInfo.InvariantCulture, DateTimeStyles.AllowWhiteSpaces, out var date)
        ? date
        : null;
}
