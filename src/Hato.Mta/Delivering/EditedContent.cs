using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;

namespace Hato.Mta.Delivering;

internal static class EditedContent
{
    /// <summary>
    /// An edited message as later steps are to get it: less the fields that were put on top for its filter, since each
    /// delivery adds its own. Null if there is none.
    /// </summary>
    /// <param name="edited">What the filter made, which this takes over.</param>
    /// <param name="given">What the filter was given.</param>
    /// <param name="received">The same, before those fields were added.</param>
    public static MessageContent? Of(Message? edited, Message given, ReceivedMessage received)
    {
        if (edited is null)
            return null;

        using (edited)
        {
            var addedLength = given.Content.Length - received.Content.Length;
            var added = given.Headers.Fields.TakeWhile(field => field.End <= addedLength)
                .Select(field => TextOf(given.Headers, field))
                .ToList();
            HeaderField[] theirs =
                [.. edited.Headers.Fields.Where(field => added.Remove(TextOf(edited.Headers, field)))];
            return edited.Content.Under("", theirs);
        }
    }

    private static string TextOf(HeaderBlock headers, HeaderField field) =>
        $"{headers.NameOf(field)}: {headers.Unfolded(field)}";
}
