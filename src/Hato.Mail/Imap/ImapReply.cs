using System.Text;

namespace Hato.Mail.Imap;

/// <summary>An atom or a string, a character to a byte; or a list in parentheses; or, with neither, NIL.</summary>
internal readonly record struct ImapItem(string? Text, List<ImapItem>? Items)
{
    /// <summary>The value after a name, in a list such as STATUS and FETCH answer with.</summary>
    public ImapItem this[string name]
    {
        get
        {
            for (var at = 0; at + 1 < Items?.Count; at += 2)
            {
                // A section, as in BODY[HEADER], is not always spelled back as it was asked for.
                if (Items[at].Text is { } text && text.StartsWith(name, StringComparison.OrdinalIgnoreCase)
                    && (text.Length == name.Length || name.EndsWith('[')))
                {
                    return Items[at + 1];
                }
            }

            return default;
        }
    }

    public ulong? Number => ulong.TryParse(Text, out var number) ? number : null;

    public bool Is(string word) => word.Equals(Text, StringComparison.OrdinalIgnoreCase);
}

/// <summary>Parses an untagged response (RFC 9051 7), with its literals in place. What is malformed ends it.</summary>
internal ref struct ImapReply
{
    private const int MostDepth = 16;

    private ReadOnlySpan<byte> rest;

    /// <summary>The items after the star. Of an OK, they are those of its response code.</summary>
    public static List<ImapItem> Parse(ReadOnlySpan<byte> response)
    {
        var isStatus = response.Length > 5 && Ascii.EqualsIgnoreCase(response[..5], "* OK "u8);
        var reply = new ImapReply
        {
            rest = !isStatus ? response[1..]
                : response[5] == '[' && response.IndexOf((byte)']') is > 0 and var end ? response[6..end]
                : [],
        };
        return reply.ReadList(0);
    }

    private List<ImapItem> ReadList(int depth)
    {
        var items = new List<ImapItem>();
        while (depth < MostDepth && (rest = rest.TrimStart(" \r\n"u8)) is [var first, ..])
        {
            if (first is (byte)'(' or (byte)')')
                rest = rest[1..];
            if (first == ')')
                break;
            items.Add(first switch
            {
                (byte)'(' => new(null, ReadList(depth + 1)),
                (byte)'"' => new(ReadQuoted(), null),
                (byte)'{' => new(ReadLiteral(), null),
                _ => new(ReadAtom() is not "NIL" and var atom ? atom : null, null),
            });
        }

        return items;
    }

    private string ReadAtom()
    {
        var length = rest.IndexOfAny(" ()\r\n"u8) is >= 0 and var end ? end : rest.Length;
        if (rest.Length > 5 && Ascii.EqualsIgnoreCase(rest[..5], "BODY["u8))
            length = Math.Max(length, rest.IndexOf((byte)']') + 1);
        return Take(length);
    }

    private string ReadQuoted()
    {
        var (text, at) = (new StringBuilder(), 1);
        for (; at < rest.Length && rest[at] != '"'; at++)
            text.Append((char)rest[rest[at] == '\\' && at + 1 < rest.Length ? ++at : at]);
        rest = rest[Math.Min(at + 1, rest.Length)..];
        return text.ToString();
    }

    private string ReadLiteral()
    {
        var mark = rest.IndexOf((byte)'\n') is >= 0 and var end ? end + 1 : rest.Length;
        var length = ImapResponses.LiteralAfter(rest[..mark]);
        rest = rest[mark..];
        return Take((int)Math.Clamp(length, 0, rest.Length));
    }

    private string Take(int length)
    {
        var text = Encoding.Latin1.GetString(rest[..length]);
        rest = rest[length..];
        return text;
    }
}
