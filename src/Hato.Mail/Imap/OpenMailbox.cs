using Hato.Mail.Network;
using MailKit;
using MailKit.Net.Imap;
using MailKit.Search;

namespace Hato.Mail.Imap;

/// <summary>Where a message is on a server.</summary>
internal sealed record ImapLocation(OpenMailbox Open, uint Uid, ulong? GmailId = null) : MessageLocation;

/// <summary>
/// A mailbox under one UIDVALIDITY, which is selected again whenever another command or login needs it.
/// </summary>
internal sealed class OpenMailbox(ImapMailbox mailbox, uint validity)
{
    public ImapMailbox Mailbox => mailbox;

    public Quirks Quirks => mailbox.Connection.Quirks;

    public static UniqueIdSet SetOf(IEnumerable<uint> members) =>
        new(members.Select(uid => new UniqueId(uid)), SortOrder.Ascending);

    public static string Spell(IEnumerable<uint> uids) => $"{SetOf(uids)}";

    /// <summary>The same mailbox, by way of another login to its account.</summary>
    public OpenMailbox On(ImapConnection connection) => new(mailbox.On(connection), validity);

    /// <summary>Runs an exchange that is safe to repeat.</summary>
    public T Persist<T>(Func<IImapFolder, T> exchange, CancellationToken cancel) =>
        mailbox.Connection.Persist(mailbox.Name, client => exchange(Selected(client)), cancel);

    public IImapFolder Selected(ImapClient client)
    {
        var folder = mailbox.FolderIn(client);
        if (!folder.IsOpen || folder.UidValidity != validity)
            Select(folder, FolderAccess.ReadOnly);
        return folder;
    }

    /// <summary>False if the server lets nothing in it be changed.</summary>
    public bool TryMakeWritable(IImapFolder folder)
    {
        if (folder.Access != FolderAccess.ReadWrite)
            Select(folder, FolderAccess.ReadWrite);
        return folder.Access == FolderAccess.ReadWrite;
    }

    /// <summary>Splits UIDs into runs that each fit one command.</summary>
    public IEnumerable<uint[]> Pages(IEnumerable<uint> uids)
    {
        const int longestRange = 22;
        var (page, ranges) = (new List<uint>(), 0);
        foreach (var uid in uids.Order())
        {
            ranges += page is [.., var last] && last + 1 == uid ? 0 : 1;
            page.Add(uid);
            if (page.Count < Math.Min(Quirks.MessageLimit, MailLimits.BatchMessages)
                && ranges < Quirks.LongestUidSet / longestRange)
            {
                continue;
            }

            yield return [.. page];
            (page, ranges) = ([], 0);
        }

        if (page is not [])
            yield return [.. page];
    }

    /// <summary>
    /// What the server says of each message. One that it refuses has the reason, and one that it leaves out has neither.
    /// </summary>
    public (Dictionary<uint, ImapSummary> Summaries, Dictionary<uint, string> Refusals) Summarize(
        uint[] page, FetchRequest request, CancellationToken cancel)
    {
        var (summaries, refusals) = (new Dictionary<uint, ImapSummary>(), new Dictionary<uint, string>());
        Ask(page);
        return (summaries, refusals);

        void Ask(uint[] uids)
        {
            try
            {
                // The answer can include news of other messages, which other clients changed meanwhile.
                foreach (var summary in Persist(folder => folder.Fetch(SetOf(uids), request), cancel))
                {
                    if (uids.BinarySearch(summary.UniqueId.Id) >= 0)
                        summaries.TryAdd(summary.UniqueId.Id, ImapSummary.From(summary));
                }

                if (Array.FindAll(uids, uid => !summaries.ContainsKey(uid)) is [_, ..] rest && rest.Length < uids.Length)
                    Ask(rest);
            }
            catch (CommandRefusedException refusal) when (uids is [var only])
            {
                refusals[only] = refusal.Message.Replace($"{mailbox.Name}: ", "");
            }
            catch (CommandRefusedException)
            {
                // One message can draw a refusal of all.
                Ask(uids[..(uids.Length / 2)]);
                Ask(uids[(uids.Length / 2)..]);
            }
        }
    }

    private void Select(IImapFolder folder, FolderAccess access)
    {
        folder.Open(access);
        if (folder.UidValidity != validity)
            throw new MailException($"{mailbox.Name}: its UIDVALIDITY changed in mid-run; run this again");
    }
}
