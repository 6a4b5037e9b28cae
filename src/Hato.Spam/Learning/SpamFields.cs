using System.Globalization;
using System.Text;
using Hato.Mail;

namespace Hato.Spam.Learning;

/// <summary>The header fields that carry a classification.</summary>
internal static class SpamFields
{
    public static string[] Names { get; } = ["X-Spam-Classification", "X-Spam-Probability"];

    /// <summary>Four decimals, and more near 0 and 1, so that the distance from either has three digits.</summary>
    public static string Format(double probability)
    {
        var zeros = (int)-Math.Log10(Math.Min(probability, 1 - probability));
        return probability.ToString($"F{Math.Clamp(zeros + 3, 4, 15)}", CultureInfo.InvariantCulture);
    }

    /// <summary>Copies a message with these fields at the end of its header, in place of any that it had.</summary>
    public static void Insert(Message message, bool isSpam, double probability, Stream output)
    {
        var (headers, content) = (message.Headers, message.Content.OpenWindow());
        var firstLine = content.Find("\n"u8, 0, Math.Min(content.Length, MailLimits.HeaderBytes));
        var end = firstLine > 0 && content.Matches(firstLine - 1, "\r"u8) ? "\r\n" : "\n";
        var added = Encoding.ASCII.GetBytes(
            $"{Names[0]}: {(isSpam ? "SPAM" : "HAM")}{end}{Names[1]}: {Format(probability)}{end}");

        // A header that does not end in a line end, or within the limit, has no end that they could follow.
        var hasEnd = headers.Length is > 0 and < MailLimits.HeaderBytes && content.Matches(headers.Length - 1, "\n"u8);
        long position = hasEnd || headers.Fields is not [var first, ..] ? 0 : first.Start;
        content.CopyTo(output, 0, position);
        output.Write(hasEnd ? [] : added);
        foreach (var forged in headers.Fields.Where(field => headers.HasAnyName(field, Names)))
        {
            content.CopyTo(output, position, forged.Start);
            position = forged.End;
        }

        if (hasEnd)
        {
            content.CopyTo(output, position, position = headers.Length);
            output.Write(added);
        }

        content.CopyTo(output, position, content.Length);
    }
}
