using System.Buffers;
using System.Net;

namespace Hato.Spam.Tokens;

/// <summary>What a reader would see of some HTML, and where its links lead. One serves for text after text.</summary>
/// <remarks>
/// One pass, and no tree: markup in spam is often broken on purpose, and only its order matters here.
/// </remarks>
internal sealed class HtmlText
{
    private const int LongestEntity = 17;
    private const int LongestLink = 200;
    private const int MostLinkCharacters = 2000;

    private readonly ArrayBufferWriter<char> text = new();
    private readonly ArrayBufferWriter<char> links = new();

    public ReadOnlySpan<char> Text => text.WrittenSpan;

    public ReadOnlySpan<char> Links => links.WrittenSpan;

    /// <summary>Whether text that was not labelled as HTML is HTML all the same.</summary>
    public static bool Resembles(ReadOnlySpan<char> text) =>
        text[..Math.Min(text.Length, 200)] is var start && start.IndexOf('<') is >= 0 and var first
        && start[first..].Contains("<html", StringComparison.OrdinalIgnoreCase);

    public void Read(ReadOnlySpan<char> html)
    {
        text.ResetWrittenCount();
        links.ResetWrittenCount();
        while (html.IndexOfAny('<', '&') is >= 0 and var next)
        {
            text.Write(html[..next]);
            html = html[next] == '<' ? AfterMarkup(html[next..]) : AfterEntity(html[next..]);
        }

        text.Write(html);
    }

    private static ReadOnlySpan<char> After(ReadOnlySpan<char> html, string end)
    {
        var comparison = char.IsLetter(end[^1]) ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        return html.IndexOf(end, comparison) is >= 0 and var at ? html[(at + end.Length)..] : [];
    }

    // Any other tag, even an unknown one, can stand unseen in the middle of a word.
    private static bool BreaksText(ReadOnlySpan<char> tag) => tag
        is "br" or "p" or "div" or "td" or "th" or "tr" or "table" or "li" or "ul" or "ol" or "dd" or "dt" or "hr"
        or "title" or "center" or "blockquote" or "option" or "img" or "body" or "pre" or ['h', >= '1' and <= '6'];

    private ReadOnlySpan<char> AfterEntity(ReadOnlySpan<char> html)
    {
        var length = html[..Math.Min(html.Length, LongestEntity)].IndexOf(';') + 1;
        var entity = html[..length];
        var decoded = entity switch
        {
            "&nbsp;" => " ",
            "&amp;" => "&",
            "&ZeroWidthSpace;" or "&NoBreak;" => "",
            _ => WebUtility.HtmlDecode(entity.ToString()),
        };
        var isKnown = decoded.Length < length && !entity[1..].Contains('&');
        text.Write(isKnown ? decoded : "&");
        return html[(isKnown ? length : 1)..];
    }

    private ReadOnlySpan<char> AfterMarkup(ReadOnlySpan<char> html)
    {
        if (html.StartsWith("<!--"))
            return After(html[2..], "-->");
        if (html is not [_, '/' or '!' or '?' or (>= 'a' and <= 'z') or (>= 'A' and <= 'Z'), ..])
        {
            text.Write(" ");
            return html[1..];
        }

        var rest = After(html, ">");
        var isEnd = html[1] == '/';
        var tag = html[(isEnd ? 2 : 1)..^rest.Length];
        Span<char> name = stackalloc char[10];
        var length = 0;
        for (; length < Math.Min(tag.Length, name.Length) && char.IsAsciiLetterOrDigit(tag[length]); length++)
            name[length] = (char)(tag[length] | 0x20);
        name = name[..length];
        if (BreaksText(name))
            text.Write(" ");
        if (isEnd)
            return rest;

        if (links.WrittenCount < MostLinkCharacters)
            AddLink(name is "a" or "area" ? After(tag, "href") : name is "img" or "iframe" ? After(tag, "src") : []);
        return name is "script" or "style" ? After(After(rest, name is "style" ? "</style" : "</script"), ">") : rest;
    }

    private void AddLink(ReadOnlySpan<char> afterName)
    {
        if (afterName.IsEmpty)
            return;
        var link = afterName.TrimStart("= \t\r\n\"'");
        link = link[..Math.Min(link.IndexOfAny("\"' >") is >= 0 and var end ? end : link.Length, LongestLink)];
        links.Write(link.Contains('%') ? WebUtility.UrlDecode(link.ToString()) : link);
        links.Write(" ");
    }
}
