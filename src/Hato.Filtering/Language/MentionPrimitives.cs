using System.Net;
using System.Text.RegularExpressions;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>
/// What a message mentions, in its header or its decoded text: each thing once, in order of appearance.
/// </summary>
internal static partial class MentionPrimitives
{
    private const string Octet = "(?:25[0-5]|2[0-4][0-9]|[01]?[0-9]?[0-9])";

    [Primitive("urls")]
    public static Value Urls(FilterRun run) => Find(run, Url(), TrimUrl);

    [Primitive("emails")]
    public static Value Emails(FilterRun run) => Find(run, AddressList.LikelyAddress(), address => address);

    [Primitive("ips")]
    public static Value Ips(FilterRun run) =>
        Find(run, IpAddress(), text => !text.Contains(':') || IPAddress.IsValid(text) ? text : null);

    private static Value Find(FilterRun run, Regex pattern, Func<string, string?> refine) => Lists.OfStrings(run.Texts
        .SelectMany(text =>
        {
            Budget.Work(text.Length);
            return pattern.Matches(text);
        })
        .Select(match => refine(match.Value))
        .OfType<string>()
        .Distinct());

    /// <summary>Drops the punctuation of the sentence around it, and undoes the escape that HTML requires.</summary>
    private static string TrimUrl(string url) =>
        url.TrimEnd(url.Contains('(') ? ".,;:!?".ToCharArray() : ".,;:!?)]}".ToCharArray()).Replace("&amp;", "&");

    [GeneratedRegex(@"(?<![a-zA-Z0-9])[a-zA-Z][a-zA-Z0-9+]{1,15}://[^\s<>""']{1,8192}")]
    private static partial Regex Url();

    // IPv4 exactly, or what could be IPv6: groups of hex digits with at least two colons.
    [GeneratedRegex(
        $@"(?<![\w.])(?:{Octet}\.){{3}}{Octet}(?!\w|\.[0-9])"
        + @"|(?:(?<=IPv6:)|(?<![\w:]))(?:[0-9a-fA-F]{0,4}:){2,7}[0-9a-fA-F]{1,4}(?![\w:]|\.[0-9])")]
    private static partial Regex IpAddress();
}
