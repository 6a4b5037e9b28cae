using Hato.Mail.Content;

namespace Hato.Mail.Stores.Mbox;

/// <summary>
/// mboxrd's quoting: a line of any number of "&gt;" and then "From " gains one "&gt;", so it can be undone.
/// </summary>
internal static class FromQuoting
{
    public static void Quote(ByteWindow source, long start, long end, Stream target)
    {
        for (var search = start; NextFromLine(source, ref search, end) is >= 0 and var line; start = line)
        {
            source.CopyTo(target, start, line);
            target.Write(">"u8);
        }

        source.CopyTo(target, start, end);
    }

    public static void Unquote(ByteWindow source, long start, long end, Stream target)
    {
        for (var search = start; NextFromLine(source, ref search, end) is >= 0 and var line;)
        {
            source.CopyTo(target, start, line);
            start = source.Matches(line, ">"u8) ? line + 1 : line;
        }

        source.CopyTo(target, start, end);
    }

    /// <summary>
    /// The start of the next such line, or -1. The search starts at a line's start, and is left at another.
    /// </summary>
    private static long NextFromLine(ByteWindow source, ref long search, long end)
    {
        while (source.Find("From "u8, search, end) is >= 0 and var word)
        {
            var line = search;
            while (source.Find("\n"u8, line, word) is >= 0 and var newline)
                line = newline + 1;

            var isQuotable = source.SkipAny(">"u8, line, word) == word;
            search = source.Find("\n"u8, word, end) is >= 0 and var lineEnd ? lineEnd + 1 : end;
            if (isQuotable)
                return line;
        }

        return -1;
    }
}
