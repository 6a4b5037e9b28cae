using System.Text;
using System.Text.Unicode;
using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using MimeKit;
using MimeKit.Utils;
using MimePart = MimeKit.MimePart;

namespace Hato.Scripting;

/// <summary>Makes a message from keywords such as <c>To:</c> and <c>Body:</c>.</summary>
internal sealed class Composer(Machine machine, NamedArguments given)
{
    private static readonly FormatOptions Format = new() { NewLineFormat = NewLineFormat.Unix, EnsureNewLine = true };

    private string Charset => given.Text("charset") ?? "utf-8";

    /// <summary>A field as it would be written, without its last line end.</summary>
    public static string Encode(string name, string value, string charset) =>
        $"{name}:{Encoding.UTF8.GetString(Field(name, value, charset).RawValue).Replace("\r", "").TrimEnd('\n')}";

    public static string NewMessageId(string domain) => $"<{Guid.NewGuid():N}@{domain}>";

    /// <summary>A string with any number of addresses, or a list of such.</summary>
    public static InternetAddressList Addresses(Value? written) =>
    [
        .. Texts.From(written ?? false).SelectMany(text =>
            text.Length <= MailLimits.ParsedFieldBytes && text.Count(':') <= AddressList.MostGroups
                && InternetAddressList.TryParse(Charsets.ParserOptions, OneLine(text), out var list)
                ? list
                : throw Errors.General("not a mail address:", text)),
    ];

    /// <summary>A <c>Source:</c> goes as it is. Bcc is never written.</summary>
    public Message Compose(params Header[] more)
    {
        if (given["source"] is { } source)
            return RawText.MessageOf(source);

        Charsets.Register();
        var from = Addresses(given["from"] ?? OwnAddress());
        using var message = new MimeMessage(Enumerable.Empty<Header>());
        message.From.AddRange(from);
        message.To.AddRange(Addresses(given["to"]));
        message.Cc.AddRange(Addresses(given["cc"]));
        message.ReplyTo.AddRange(Addresses(given["reply-to"]));
        if (given.Text("subject") is { } subject)
            message.Headers.Add(Field("Subject", subject, Charset));
        foreach (var field in more.Concat(Lists.ToArray(given["headers"] ?? Value.Null).Select(ToField)))
            message.Headers.Add(field);

        if (!message.Headers.Contains(HeaderId.Date))
            message.Headers.Add(HeaderId.Date, DateUtils.FormatDate(DateTimeOffset.Now));
        if (!message.Headers.Contains(HeaderId.MessageId))
        {
            var domain = from.Mailboxes.FirstOrDefault()?.GetAddress(idnEncode: true).Split('@').ElementAtOrDefault(1);
            message.Headers.Add(HeaderId.MessageId, NewMessageId(domain ?? "localhost"));
        }

        message.Body = ComposeBody();
        message.Prepare(EncodingConstraint.SevenBit);
        using var bytes = new MemoryStream();
        message.WriteTo(Format, bytes);
        return new Message(new MessageContent(bytes.ToArray()));
    }

    public string OwnAddress()
    {
        machine.Demand(Capabilities.Environment);
        return LocalUser.Address;
    }

    // A line end would start a field of the text's own choosing.
    private static string OneLine(string text) => text.AsSpan().ContainsAny('\r', '\n', '\0')
        ? throw Errors.General("a field cannot hold a line end:", text)
        : text;

    private static Header Field(string name, string value, string charset)
    {
        if (name is "" || name.Any(character => character is <= ' ' or > '~' or ':'))
            throw Errors.WrongType("a field's name", name);
        Budget.Work(EncodingPrimitives.EncodeIn(charset, value).Length);
        return new Header(Charsets.Find(charset)!, name, OneLine(value));
    }

    private Header ToField(Value entry) => entry.AsPair is var (name, rest)
        ? Field(name.AsSymbol ?? Argument.Text(name), Argument.Text(rest.AsList is [var only] ? only : rest), Charset)
        : throw Errors.WrongType("a pair of a field's name and its value", entry);

    private MimeEntity ComposeBody()
    {
        var text = ToPart(given, isAttached: false);
        if (given["attachments"] is not { IsNull: false } attachments)
            return text;

        var whole = new Multipart("mixed");
        if (given.Has("body") || given.Has("file"))
            whole.Add(text);
        foreach (var each in attachments.AsList ?? [attachments])
        {
            var keywords = each.AsList ?? [Value.Symbol("file"), each];
            whole.Add(ToPart(NamedArguments.OfKeywords(keywords, Keywords.Part), isAttached: true));
        }

        return whole;
    }

    private MimePart ToPart(NamedArguments part, bool isAttached)
    {
        var (file, body, charset) = (part.Text("file"), part["body"] ?? "", part.Text("charset"));
        var isText = file is null && body.Object is SchemeString;
        var bytes = file is not null ? ReadFile(file)
            : isText && charset is not null ? EncodingPrimitives.EncodeIn(charset, body.AsString!)
            : RawText.BytesOf(body).ToArray();
        var name = part.Text("name") ?? (isAttached ? Path.GetFileName(file) : null);
        var written = part.Text("content-type") ?? (name is not null ? MimeTypes.GetMimeType(name)
            : isText || !isAttached ? "text/plain"
            : "application/octet-stream");
        if (!ContentType.TryParse(Charsets.ParserOptions, OneLine(written), out var type))
            throw Errors.WrongType("a content type", written);
        if (type.IsMimeType("text", "*"))
            type.Charset ??= charset ?? (Utf8.IsValid(bytes) ? "utf-8" : null);

        var made = new MimePart(type) { Content = new MimeContent(new MemoryStream(bytes)) };
        if (isAttached)
        {
            // Any other encoding lets line ends change on the way. An attached message may have none (RFC 2046 5.2.1).
            made.ContentDisposition = new ContentDisposition(ContentDisposition.Attachment);
            made.ContentTransferEncoding =
                type.IsMimeType("message", "*") ? ContentEncoding.EightBit : ContentEncoding.Base64;
            made.FileName = name is null ? null : OneLine(name);
        }

        return made;
    }

    private byte[] ReadFile(string path)
    {
        machine.Demand(Capabilities.FileRead);
        try
        {
            Budget.Allocate(new FileInfo(path).Length);
            return File.ReadAllBytes(path);
        }
        catch (Exception failure) when (Errors.IsFileFailure(failure))
        {
            throw Errors.File(path, failure);
        }
    }
}
