using System.Text;
using System.Text.RegularExpressions;
using Hato.Mail;
using Hato.Mail.Resolving;

namespace Hato.Mta.Routing;

/// <summary>The addresses of envelopes (RFC 5321 4.1.2, RFC 6531 3.3).</summary>
internal static partial class MailPath
{
    private const int LongestBytes = 254;
    private const string Atoms = @"[-a-zA-Z0-9!#$%&'*+/=?^_`{|}~.\u00A1-\uFFFC]+";
    private const string QuotedText = @"""(?:[ !#-\[\]-~\u00A1-\uFFFC]|\\[ -~])*""";
    private const string DisplayName = $@"(?>{QuotedText}|[^<>""=])*";
    private const string Bracketed = $@"<(?:@[^:<>]+:(?!>))?(?<address>(?>{QuotedText}|[^<>""])*)>";

    private static readonly char[] Blanks = [' ', '\t'];

    /// <summary>Whether it is a local part, with or without a domain, and can stand in a command or a field.</summary>
    public static bool IsValid(string address) =>
        Encoding.UTF8.GetByteCount(address) <= LongestBytes
        && Mailbox().IsMatch(address)
        && !address.Any(Printable.IsUnsafe)
        && Split(address).Domain is var domain && (domain is null or ['[', ..] || DomainName.IsHostName(domain));

    /// <summary>The local part without its quotes, and the normalized domain if there is one.</summary>
    public static (string Local, string? Domain) Split(string address)
    {
        var at = address.EndsWith('"') ? -1 : address.LastIndexOf('@');
        var local = at < 0 ? address : address[..at];
        return (
            local is ['"', .. var quoted, '"'] ? Escape().Replace(quoted, "$1") : local,
            at < 0 ? null : DomainName.Normalize(address[(at + 1)..]));
    }

    /// <summary>The IP address that a normalized domain has in brackets, if it is of that kind.</summary>
    public static string? LiteralOf(string domain) =>
        domain is ['[', .. var inside, ']'] ? inside.Replace("ipv6:", "") : null;

    public static string Join(string local, string domain) => Plain().IsMatch(local)
        ? $"{local}@{domain}"
        : $"\"{local.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"@{domain}";

    /// <summary>
    /// Reads what follows MAIL FROM: or RCPT TO:. A source route is dropped (RFC 5321 appendix C), and so is what
    /// printers and scanners add: a display name, blanks, and a second pair of brackets.
    /// </summary>
    public static (string Address, string[] Parameters)? Parse(string text) =>
        Path().Match(text) is { Success: true } path && path.Groups["address"].Value.Trim(Blanks) is var address
        && (address == "" || IsValid(address))
            ? (address, text[path.Length..].Split(Blanks, StringSplitOptions.RemoveEmptyEntries))
            : null;

    [GeneratedRegex($@"\A(?:{Atoms}|{QuotedText})(?:@(?:[-\w.\u00A1-\uFFFC]+|\[[0-9a-zA-Z:.]+\]))?\z")]
    private static partial Regex Mailbox();

    [GeneratedRegex($@"\A{Atoms}\z")]
    private static partial Regex Plain();

    [GeneratedRegex($@"\A(?:{DisplayName}(?:{Bracketed}|<{DisplayName}{Bracketed} *>)|\s*(?<address>[^<>\s]+)(?=\s|\z))")]
    private static partial Regex Path();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
