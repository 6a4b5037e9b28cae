using System.Text;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Scheme.Data;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Editing;

/// <summary>Makes a copy of a message with other fields. Every byte outside those fields stays.</summary>
internal static class HeaderEditor
{
    public static MessageContent Add(Message message, string field, bool isLast) => Splice(
        message,
        message.Headers.Fields is [var first, ..] fields
            ? isLast ? fields[^1].End : first.Start
            : message.Headers.Length,
        field,
        []);

    /// <summary>Puts a field in the place of the first of some, and takes the others out.</summary>
    public static MessageContent Replace(Message message, List<HeaderField> old, string field) =>
        Splice(message, old[0].Start, field, old);

    public static MessageContent Remove(Message message, List<HeaderField> old) => Replace(message, old, "");

    private static MessageContent Splice(Message message, long place, string field, List<HeaderField> removed)
    {
        var (content, headers) = (message.Content.OpenWindow(), message.Headers);
        var added = Encoding.UTF8.GetBytes(field == "" ? "" : Fit(field, place, content, headers));
        if (headers.Length + added.Length >= MailLimits.HeaderBytes)
            throw Errors.General($"a header of {MailLimits.HeaderBytes >> 20} MB or more cannot be edited");

        Budget.Work(Math.Min(content.Length, MailLimits.InMemoryBytes) / 16);
        using var start = new MemoryStream();
        content.CopyTo(start, 0, place);
        start.Write(added);
        foreach (var each in removed)
        {
            content.CopyTo(start, place, each.Start);
            place = each.End;
        }

        return message.Content.WithStart(start.GetBuffer().AsSpan(0, (int)start.Length), place);
    }

    /// <summary>
    /// The field with the message's own line ends, and any more that keep it apart from its neighbours.
    /// </summary>
    private static string Fit(string field, long place, ByteWindow content, HeaderBlock headers)
    {
        if (place > 0 && place == content.Length && !content.Matches(place - 1, "\n"u8))
            field = $"\n{field}";
        if (headers.Length == 0 && content.Length > 0 && !content.Matches(0, "\n"u8) && !content.Matches(0, "\r\n"u8))
            field += "\n";
        return content.Matches(content.Find("\n"u8, 0, content.Length) - 1, "\r"u8)
            ? field.Replace("\n", "\r\n")
            : field;
    }
}
