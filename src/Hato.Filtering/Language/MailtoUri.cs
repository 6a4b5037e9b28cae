using System.Text.RegularExpressions;
using Hato.Mail.Headers;
using Hato.Scheme.Data;

namespace Hato.Filtering.Language;

/// <summary>The parts of a mailto: address (RFC 6068) that a notification uses.</summary>
internal sealed partial record MailtoUri(string[] To, string[] Cc, string? Subject, string? Body)
{
    public static MailtoUri Parse(string text) => TryParse(text) ?? throw Errors.General(
        "a notification goes to an address such as \"mailto:ann@example.org?subject=New%20mail\", not", text);

    public static MailtoUri? TryParse(string text)
    {
        if (Form().Match(text) is not { Success: true } parts)
            return null;

        var fields = parts.Groups["field"].Captures.Select(field => field.Value.Split('=', 2))
            .ToLookup(pair => pair[0].ToLowerInvariant(), pair => Uri.UnescapeDataString(pair[1]));
        var uri = new MailtoUri(
            Addresses(fields["to"].Prepend(Uri.UnescapeDataString(parts.Groups["to"].Value))),
            Addresses(fields["cc"]),
            fields["subject"].FirstOrDefault(),
            fields["body"].FirstOrDefault());
        return uri.To.Concat(uri.Cc).All(address => address.Contains('@') && EnvelopeAddress.IsPlain(address))
            ? uri
            : null;
    }

    private static string[] Addresses(IEnumerable<string> lists) =>
        [.. lists.SelectMany(
            list => list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))];

    [GeneratedRegex(
        @"\Amailto:(?<to>[^?\s]*)(?:\?(?<field>[^=&\s]+=[^&\s]*)(?:&(?<field>[^=&\s]+=[^&\s]*))*)?\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Form();
}
