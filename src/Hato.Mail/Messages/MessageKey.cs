using Hato.Mail.Headers;

namespace Hato.Mail;

/// <summary>
/// A few header fields that equal messages share. They tell which of a store's messages are worth reading whole.
/// </summary>
internal static class MessageKey
{
    private const int LongestField = 200;

    public static readonly string[] Fields = ["Message-Id", "Date", "Subject"];

    /// <summary>The key of a message that has none of the fields.</summary>
    public const string None = "\n";

    public static string Of(HeaderBlock headers) => Field(headers, "Message-Id") is [_, ..] id
        ? id
        : $"{Field(headers, "Date")}\n{Field(headers, "Subject")}";

    // Servers fold and space a field as they like.
    private static string Field(HeaderBlock headers, string name)
    {
        var text = (headers.GetAscii(name) ?? "").Replace(" ", "").Replace("\t", "");
        return text[..Math.Min(text.Length, LongestField)];
    }
}
