using System.Text.RegularExpressions;

namespace Hato.Mail.Headers;

internal static partial class EnvelopeAddress
{
    private const int LongestAddress = 254;

    /// <summary>Whether text can stand between the brackets of MAIL or RCPT and mean nothing more.</summary>
    public static bool IsPlain(string text) => text.Length is > 0 and <= LongestAddress
        && text[0] != '@' && text[^1] != '@' && text.Count('@') <= 1
        && !text.Any(character => char.IsWhiteSpace(character) || Printable.IsUnsafe(character)
            || "<>()\",;\\".Contains(character));

    /// <summary>Whether even the fussiest server will take it as a sender.</summary>
    public static bool IsStrict(string text) => IsPlain(text) && StrictAddress().IsMatch(text);

    [GeneratedRegex(@"\A[-\w+=]+(\.[-\w+=]+)*@[a-zA-Z0-9]+([-.][a-zA-Z0-9]+)*\z", RegexOptions.ECMAScript)]
    private static partial Regex StrictAddress();
}
