using System.Text;
using System.Text.RegularExpressions;
using Hato.Import.Reading;
using Hato.Mail.Headers;

namespace Hato.Import.Fetchmail;

/// <summary>A word or a quoted string, with the comments before it and after it on its line.</summary>
internal sealed record FetchmailToken(string Text, bool IsQuoted, int Line, List<string> Comments)
{
    /// <summary>What it means if it is a keyword.</summary>
    public string Word => IsQuoted ? "" : Text.ToLowerInvariant();
}

/// <summary>The tokens of fetchmail(1)'s run control file.</summary>
internal static partial class FetchmailLexer
{
    /// <summary>The last has no text, and the comments at the end.</summary>
    public static List<FetchmailToken> Split(OldFile file)
    {
        var (tokens, comments, line) = (new List<FetchmailToken>(), new List<string>(), 1);
        for (var match = Token().Match(file.Text); match.Success; match = match.NextMatch())
        {
            var text = match.Value;
            if (match.Groups["unclosed"].Success)
                throw file.At(line).Error("a quote is not closed");

            if (text[0] == '#')
            {
                (tokens is [.., var last] && last.Line == line ? last.Comments : comments)
                    .Add(text.TrimStart('#').Trim());
            }
            else if (match.Groups["word"].Success)
            {
                var isQuoted = text[0] is '"' or '\'';
                tokens.Add(new(Unescape(isQuoted ? text[1..^1] : text), isQuoted, line, comments));
                comments = [];
            }

            line += text.Count(each => each == '\n');
        }

        return [.. tokens, new("", IsQuoted: false, tokens.LastOrDefault()?.Line ?? 1, comments)];
    }

    // An escape stands for a byte, and several may make one letter.
    private static string Unescape(string text) => !text.Contains('\\') ? text : Charsets.Guess(
        Encoding.Latin1.GetBytes(Escape().Replace(
            Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text)),
            escape => escape.Value[1..] switch
            {
                "\n" => "",
                "n" => "\n",
                "t" => "\t",
                "b" => "\b",
                "r" => "\r",
                ['x' or 'X', _, ..] hex => Byte(hex[1..], 16),
                ['0', ..] octal => Byte(octal, 8),
                [>= '1' and <= '9', ..] digits => Byte(digits, 10),
                var other => other,
            })),
        null);

    private static string Byte(string digits, int radix) =>
        $"{(char)(Convert.ToInt32(digits, radix) & 0xFF)}".Trim('\0');

    [GeneratedRegex(
        """[\s,;:]+|#.*|(?<word>"(?:[^"\\]|\\[\s\S])*"|'[^']*'|=|[^\s,;:="'][^\s,;:=]*)|(?<unclosed>["'])""")]
    private static partial Regex Token();

    [GeneratedRegex(@"\\(?:[xX][0-9A-Fa-f]{1,2}|0[0-7]{0,3}|[1-9][0-9]{0,2}|[\s\S])")]
    private static partial Regex Escape();
}
