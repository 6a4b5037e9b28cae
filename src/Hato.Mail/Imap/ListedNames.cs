using System.Text;
using System.Text.RegularExpressions;
using Hato.Mail.Headers;

namespace Hato.Mail.Imap;

/// <summary>
/// Some servers list names in raw UTF-8, with a bare &amp;, or encoded more than need be, and know them only so.
/// MailKit is shown each in its proper spelling, and the server gets its own back. Text here is a character to a byte.
/// </summary>
internal sealed partial class ListedNames
{
    private readonly Dictionary<string, string> asListed = [];
    private readonly Dictionary<string, string> proper = [];

    public bool HasOddNames { get; private set; }

    /// <summary>A whole LIST, LSUB or STATUS response, with any literal in it, as MailKit is to see it.</summary>
    public string Mend(string response)
    {
        if (NameInResponse().Match(response) is not { Success: true } match)
            return response;

        var (token, length) = (match.Groups["name"], match.Groups["length"]);
        var end = token.Index + token.Length + (length.Success ? int.Parse(length.ValueSpan) : 0);
        if (end > response.Length)
            return response;

        var name = length.Success ? response[(token.Index + token.Length)..end] : Unquote(token.Value);
        if (!proper.TryGetValue(name, out var spelling))
        {
            spelling = ModifiedUtf7.Encode(ModifiedUtf7.Decode(Charsets.Guess(Encoding.Latin1.GetBytes(name), null)));

            // Two mailboxes may read alike, and must still be two.
            while (!asListed.TryAdd(spelling, length.Success ? $"{{{name.Length}+}}\r\n{name}" : token.Value))
                spelling += "_";
            proper[name] = spelling;
            HasOddNames |= spelling != name;
        }

        return spelling == name ? response : $"{response[..token.Index]}{Quote(spelling)}{response[end..]}";
    }

    /// <summary>The start of a command, with the mailbox that it names as the server listed it.</summary>
    public string Restore(string command) => NameInCommand().Replace(command, match =>
        Unquote(match.Value) is var name && proper.GetValueOrDefault(name) != name
            ? asListed.GetValueOrDefault(name, match.Value)
            : match.Value);

    /// <summary>A mailbox's name as a command has it.</summary>
    public static string Spell(string name) => Quote(ModifiedUtf7.Encode(name));

    private static string Quote(string name) => $"\"{name.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"";

    private static string Unquote(string token) => token is ['"', .., '"']
        ? Escaped().Replace(token[1..^1], "$1")
        : token;

    [GeneratedRegex(
        """\A\* (?:(?:LIST|LSUB) \([^)]*\) (?:NIL|"(?:\\.|[^"\\])*")|STATUS) """
        + """(?<name>"(?:\\.|[^"\\])*"|\{(?<length>[0-9]{1,4})\}\r\n|[^ \r\n{]+)""",
        RegexOptions.IgnoreCase)]
    private static partial Regex NameInResponse();

    [GeneratedRegex(
        """(?<=\A\S+ (?:SELECT|EXAMINE|STATUS|APPEND|DELETE|RENAME|(?:UN)?SUBSCRIBE|LIST ""|UID (?:MOVE|COPY) \S+) )"""
        + """(?:"(?:\\.|[^"\\])*"|[^ \r\n]+)""")]
    private static partial Regex NameInCommand();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escaped();
}
