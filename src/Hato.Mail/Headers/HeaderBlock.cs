using System.Text;
using MimeKit;
using MimeKit.Utils;

namespace Hato.Mail.Headers;

/// <summary>Where one field lies in a message: from its name to the end of its last line.</summary>
internal readonly record struct HeaderField(int Start, int NameLength, int ValueStart, int End);

/// <summary>A read-only view of a message's header. Any bytes at all have one, though it may be empty.</summary>
public sealed class HeaderBlock
{
    private static readonly HashSet<string> MailFields = new(StringComparer.OrdinalIgnoreCase)
    {
        "From", "To", "Cc", "Subject", "Date", "Message-Id", "Received", "Return-Path", "Delivered-To", "MIME-Version",
        "Reply-To", "In-Reply-To", "DKIM-Signature",
    };

    private readonly ReadOnlyMemory<byte> bytes;
    private readonly List<HeaderField> fields = new(32);

    internal HeaderBlock(ReadOnlyMemory<byte> messageStart)
    {
        bytes = messageStart;
        var text = messageStart.Span;
        var position = text.StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
        if (!StartsWithField(text[position..]) && !text[position..].TrimStart((byte)'>').StartsWith("From "u8))
            return;

        // A line that is no field is passed over: real mail has them, with good fields after them.
        while (position < text.Length && text[position..] is not ([(byte)'\n', ..] or [(byte)'\r', (byte)'\n', ..]))
        {
            var line = text[position..];
            var end = line.IndexOf((byte)'\n') is >= 0 and var newline ? position + newline + 1 : text.Length;
            if (line[0] is (byte)' ' or (byte)'\t' && fields is [.., var last] && last.End == position)
                fields[^1] = last with { End = end };
            else if (FindColon(line, out var nameLength) is >= 0 and var colon)
                fields.Add(new HeaderField(position, nameLength, position + colon + 1, end));
            position = end;
        }

        Length = position;
    }

    /// <summary>The bytes before the blank line.</summary>
    internal int Length { get; }

    /// <summary>Each field's name and decoded value, in order.</summary>
    public IEnumerable<(string Name, string Value)> All => fields.Select(each => (NameOf(each), Decode(each)));

    internal IReadOnlyList<HeaderField> Fields => fields;

    /// <summary>Whether its names are those of mail. Many other kinds of text start with "name: value".</summary>
    internal bool LooksLikeMail
    {
        get
        {
            var names = fields.Select(NameOf).Distinct(StringComparer.OrdinalIgnoreCase).ToList();
            var known = names.Count(MailFields.Contains);
            return known >= 3 || (known > 0 && known == names.Count)
                || (known == 2 && names.Any(name => char.IsUpper(name[0])));
        }
    }

    /// <summary>Whether some bytes begin with a field name and its colon (RFC 5322 2.2 and 4.5).</summary>
    internal static bool StartsWithField(ReadOnlySpan<byte> line) => FindColon(line, out _) >= 0;

    /// <summary>Whether it has such a field. Here and elsewhere, the case of a name does not matter.</summary>
    public bool Contains(string name) => IndexOf(name) >= 0;

    /// <summary>
    /// The first such field's value on one line, with RFC 2047 words decoded, or null if there is none.
    /// </summary>
    public string? Get(string name) => IndexOf(name) is >= 0 and var index ? Decode(fields[index]) : null;

    /// <summary>
    /// The first such field's value as it was written, less the blanks before it and the line end after.
    /// </summary>
    public string? GetRaw(string name) => IndexOf(name) is >= 0 and var index
        ? Charsets.Guess(RawValue(fields[index]).TrimStart(" \t"u8).TrimEnd("\r\n"u8), BodyCharset)
        : null;

    /// <summary>The bare addresses in every such field, with groups opened.</summary>
    public IReadOnlyList<string> GetAddresses(string name) => [.. Named(name).SelectMany(AddressesIn)];

    /// <summary>The date in the first such field, or null if there is none that can be read.</summary>
    public DateTimeOffset? GetDate(string name) =>
        Get(name) is { } text && DateUtils.TryParse(text, out var date) ? date : null;

    /// <summary>The first such field's value on one line and undecoded, for those that only programs read.</summary>
    internal string? GetAscii(string name) =>
        IndexOf(name) is >= 0 and var index ? Encoding.Latin1.GetString(Unfold(fields[index])) : null;

    internal string[] GetAll(string name)
    {
        var first = IndexOf(name);
        return first < 0 ? []
            : IndexOf(name, first + 1) < 0 ? [Decode(fields[first])]
            : DecodeAll(name);
    }

    private string[] DecodeAll(string name) => [.. Named(name).Select(Decode)];

    internal IEnumerable<string> AddressesIn(HeaderField field) =>
        AddressList.Parse([.. Unfold(field)]).Select(mailbox => mailbox.Address);

    internal IEnumerable<HeaderField> Named(string name) => fields.Where(field => HasName(field, name));

    internal string NameOf(HeaderField field) => Encoding.ASCII.GetString(RawName(field));

    internal ReadOnlySpan<byte> RawName(HeaderField field) => bytes.Span.Slice(field.Start, field.NameLength);

    /// <summary>What undeclared 8-bit text in a field is most likely to be in.</summary>
    private Encoding BodyCharset => field ??= Charsets.Fallback(DeclaredCharset);

    private Encoding? DeclaredCharset =>
        IndexOf("Content-Type") is >= 0 and var index
        && RawValue(fields[index]).Length <= MailLimits.ParsedFieldBytes
        && ContentType.TryParse(Charsets.ParserOptions, [.. Unfold(fields[index])], out var type)
            ? Charsets.Find(type.Charset)
            : null;

    private static int FindColon(ReadOnlySpan<byte> line, out int nameLength)
    {
        for (nameLength = 0; nameLength < line.Length && line[nameLength] is > (byte)' ' and < 127 and not (byte)':';)
            nameLength++;
        var colon = nameLength;
        while (colon < line.Length && line[colon] is (byte)' ' or (byte)'\t')
            colon++;
        return nameLength > 0 && colon < line.Length && line[colon] == ':' ? colon : -1;
    }

    internal bool HasName(HeaderField field, string name) =>
        field.NameLength == name.Length && Ascii.EqualsIgnoreCase(RawName(field), name);

    internal bool HasAnyName(HeaderField field, string[] names)
    {
        foreach (var name in names)
        {
            if (HasName(field, name))
                return true;
        }

        return false;
    }

    private int IndexOf(string name, int start = 0)
    {
        for (var i = start; i < fields.Count; i++)
        {
            if (HasName(fields[i], name))
                return i;
        }

        return -1;
    }

    internal ReadOnlySpan<byte> RawValue(HeaderField field) => bytes.Span[field.ValueStart..field.End];

    private ReadOnlySpan<byte> Unfold(HeaderField field)
    {
        var value = RawValue(field).Trim(" \t\r\n"u8);
        if (!value.Contains((byte)'\n'))
            return value;
        var (line, length) = (new byte[value.Length], 0);
        foreach (var part in value.SplitAny("\r\n"u8))
        {
            value[part].CopyTo(line.AsSpan(length));
            length += value[part].Length;
        }

        return line.AsSpan(0, length);
    }

    /// <summary>A field's value on one line, with its encoded words as they are.</summary>
    internal string Unfolded(HeaderField field) => Charsets.Guess(Unfold(field), BodyCharset);

    internal string Decode(HeaderField field)
    {
        var value = Unfold(field);
        return DecodeWords(
            Ascii.IsValid(value) ? Encoding.ASCII.GetString(value) : Charsets.Guess(value, BodyCharset), value.Length);
    }

    /// <summary>Decodes the RFC 2047 words in a value of so many bytes.</summary>
    internal static string DecodeWords(string text, int length)
    {
        if (length <= MailLimits.ParsedFieldBytes && text.Contains("=?", StringComparison.Ordinal))
            text = Rfc2047.DecodeText(Charsets.ParserOptions, Encoding.UTF8.GetBytes(text));

        // An encoded word can hold a line end, and the value must stay one line.
        return text.ReplaceLineEndings(" ");
    }
}
