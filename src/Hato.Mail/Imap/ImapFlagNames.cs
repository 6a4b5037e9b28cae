using ImapFlags = MailKit.MessageFlags;

namespace Hato.Mail.Imap;

internal static class ImapFlagNames
{
    private static readonly (ImapFlags Remote, MessageFlags Local)[] Flags =
    [
        (ImapFlags.Seen, MessageFlags.Seen), (ImapFlags.Answered, MessageFlags.Answered),
        (ImapFlags.Flagged, MessageFlags.Flagged), (ImapFlags.Draft, MessageFlags.Draft),
        (ImapFlags.Deleted, MessageFlags.Deleted),
    ];

    public static MessageFlags ToLocal(ImapFlags? flags) => Flags
        .Where(flag => (flags & flag.Remote) == flag.Remote)
        .Aggregate(MessageFlags.None, (all, flag) => all | flag.Local);

    public static ImapFlags ToRemote(MessageFlags flags) => Flags
        .Where(flag => (flags & flag.Local) != 0)
        .Aggregate(ImapFlags.None, (all, flag) => all | flag.Remote);

    /// <summary>IMAP has a keyword for what a maildir has a flag for (RFC 5788).</summary>
    public static IEnumerable<string> KeywordsOf(Message message) => message.Flags.HasFlag(MessageFlags.Passed)
        ? message.Keywords.Union(["$Forwarded"], StringComparer.OrdinalIgnoreCase)
        : message.Keywords;
}
