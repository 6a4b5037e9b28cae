using System.Text;
using System.Text.RegularExpressions;

namespace Hato.Filtering.Matching;

/// <summary>Rewrites POSIX extended regular expressions, which Sieve has, in the syntax of .NET's.</summary>
internal static class PosixRegex
{
    /// <exception cref="Scheme.SchemeException">It is not a regular expression.</exception>
    public static Regex Check(string pattern) =>
        new Patterns(Regex.InfiniteMatchTimeout).Compile(pattern, Dialect.Posix);

    public static string Translate(string pattern)
    {
        var text = new StringBuilder();
        for (var rest = pattern.AsSpan(); !rest.IsEmpty;)
        {
            var length = rest switch
            {
                ['[', ..] => BracketLength(rest),
                ['\\', _, ..] => 2,
                _ => 1,
            };
            text.Append(rest[..length] switch
            {
                "$" => @"\z",
                @"\<" => @"\b(?=\w)",
                @"\>" => @"\b(?<=\w)",
                ['\\', var plain] when plain == '_' || (char.IsLetter(plain) && !"wWsSbBdD".Contains(plain)) =>
                    $"{plain}",
                ['[', .. var members] => $"[{Escape(members.ToString())}",
                var same => same.ToString(),
            });
            rest = rest[length..];
        }

        return text.ToString();
    }

    // A ] that comes first is a member, and so is all of [:name:].
    private static int BracketLength(ReadOnlySpan<char> text)
    {
        var end = text is ['[', '^', ..] ? 2 : 1;
        for (var isFirst = true; end < text.Length && (isFirst || text[end] != ']'); isFirst = false)
            end += text[end..] is ['[', ':', .. var name] && name.IndexOf(":]") is >= 0 and var length ? length + 4 : 1;
        return Math.Min(end + 1, text.Length);
    }

    // Between brackets, POSIX has no escapes and no subtraction.
    private static string Escape(string members) =>
        members.Replace(@"\", @"\\").Replace("[", @"\[").Replace(@"\[:", "[:");
}
