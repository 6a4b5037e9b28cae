using System.Text.RegularExpressions;
using Hato.Configuration;

namespace Hato.Fetch.Endpoints;

/// <summary>~/.netrc, as ftp and curl read it.</summary>
internal sealed partial class Netrc
{
    private readonly List<Entry> entries = [];

    public Netrc(string text)
    {
        for (var match = Word().Match(text); match.Success; match = match.NextMatch())
        {
            var value = match.Groups["bare"].Success
                ? match.Groups["bare"].Value
                : Escape().Replace(match.Groups["quoted"].Value, "$1");
            switch (match.Groups["key"].Value)
            {
                case "machine":
                    entries.Add(new Entry(value));
                    break;
                case "default":
                    entries.Add(new Entry(null));
                    break;
                case "login" or "user" when entries is [.., var last]:
                    last.Login = value;
                    break;
                case "password" when entries is [.., var last]:
                    last.Password = value;
                    break;
            }
        }
    }

    public static Netrc Read(string path) => new(File.Exists(path) ? SavedText.Read(path) : "");

    /// <summary>
    /// The first entry for a host that fits a user, or any user. The default entry is usually for anonymous FTP, so it
    /// serves only the user that it names.
    /// </summary>
    public Entry? Find(string host, string? user) => entries.Find(entry => entry.Serves(host, user));

    // A comment, a macro up to its blank line, or a key with its value, which may itself start with #.
    [GeneratedRegex(
        @"#.*|macdef\s(?>[^\S\n]*\S.*\n?)*|(?<key>default)(?!\S)|"
        + """(?<key>\S+)\s+(?:"(?<quoted>(?:\\.|[^"\\])*)"|(?<bare>\S+))""")]
    private static partial Regex Word();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();

    internal sealed class Entry(string? machine)
    {
        public string? Login { get; set; }

        public string? Password { get; set; }

        public bool Serves(string host, string? user) => machine is null
            ? user is not null && Login == user
            : machine.Equals(host, StringComparison.OrdinalIgnoreCase) && (user is null || (Login ?? user) == user);
    }
}
