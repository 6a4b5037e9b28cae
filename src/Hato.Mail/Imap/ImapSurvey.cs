using Hato.Mail.Headers;
using MailKit;
using MailKit.Net.Imap;

namespace Hato.Mail.Imap;

/// <summary>Asks about many of an account's mailboxes at once, in one round trip. It changes nothing.</summary>
internal sealed class ImapSurvey(ImapConnection connection, CancellationToken cancel)
{
    /// <summary>The items of a summary, once the server has been reached.</summary>
    public string SummaryItems =>
        $"UID FLAGS INTERNALDATE RFC822.SIZE{(connection.Quirks.HasLabels ? " X-GM-MSGID" : "")}";

    /// <summary>The status of each mailbox for which the server gives it in full.</summary>
    public Dictionary<ImapMailbox, MailboxStatus> Statuses(IReadOnlyList<ImapMailbox> mailboxes) =>
        connection.Persist($"{connection.Account}", client =>
        {
            var heard = new Dictionary<string, MailboxStatus>();
            var names = mailboxes.ToDictionary(mailbox => mailbox, mailbox => NameOf(mailbox, client));
            var items = $"(MESSAGES UIDNEXT UIDVALIDITY{(connection.HasModSeqs ? " HIGHESTMODSEQ" : "")})";

            // Of the mailbox that is open, a server may say only what it has already told.
            ((RawImapClient)client).CloseMailbox();

            // One LIST is cheaper for the server, unless it has to count mailboxes that nobody asked about.
            if (client.Capabilities.HasFlag(ImapCapabilities.ListStatus)
                && mailboxes.Count >= ((RawImapClient)client).Listed.Count(ImapMailbox.CanHoldMail))
            {
                connection.Ask(new ImapInquiry([$"LIST \"\" \"*\" RETURN (STATUS {items})"], Hear));
            }

            var unheard = names.Values.Where(name => !heard.ContainsKey(name));
            connection.Ask(
                new ImapInquiry([.. unheard.Select(name => $"STATUS {ListedNames.Spell(name)} {items}")], Hear));
            return names.Where(each => heard.ContainsKey(each.Value))
                .ToDictionary(each => each.Key, each => heard[each.Value]);

            void Hear(List<ImapItem> reply)
            {
                if (reply is [var verb, { Text: { } name }, var list] && verb.Is("STATUS")
                    && (list["UIDVALIDITY"].Number, list["MESSAGES"].Number, list["UIDNEXT"].Number)
                        is ({ } validity, { } count, { } next))
                {
                    heard[ImapMailbox.IsInbox(name) ? "INBOX" : ModifiedUtf7.Decode(name)] =
                        new((uint)validity, (int)count, (uint)next, list["HIGHESTMODSEQ"].Number ?? 0);
                }
            }
        }, cancel);

    /// <summary>Opens each mailbox in turn, read-only.</summary>
    /// <param name="questions">Each with the arguments of the UID FETCH commands that are to be run in it.</param>
    public MailboxReport[] Examine(IReadOnlyList<(ImapMailbox Mailbox, IEnumerable<string> Fetches)> questions) =>
        questions is [] ? [] : connection.Persist($"{connection.Account}", client =>
        {
            MailboxReport[] reports = [.. questions.Select(_ => new MailboxReport())];
            var inquiries = questions.Zip(reports, (question, report) => new ImapInquiry(
                [
                    $"EXAMINE {ListedNames.Spell(NameOf(question.Mailbox, client))}",
                    .. question.Fetches.Select(arguments => $"UID FETCH {arguments}"),
                ],
                report.Hear)).ToList();

            // MailKit must find none open afterwards, and expect none. CLOSE expunges nothing from one that is read-only.
            ((RawImapClient)client).CloseMailbox();
            var leave = client.Capabilities.HasFlag(ImapCapabilities.Unselect) ? "UNSELECT" : "CLOSE";
            connection.Ask([.. inquiries, new ImapInquiry([leave])]);
            foreach (var (inquiry, report) in inquiries.Zip(reports))
            {
                report.Refusal = inquiry.Refusals[0];
                report.FetchRefusal = inquiry.Refusals.Skip(1).FirstOrDefault(refusal => refusal is not null);
            }

            return reports;
        }, cancel);

    // One that has just been removed is refused by the server, with no harm to the others.
    private static string NameOf(ImapMailbox mailbox, ImapClient client)
    {
        try
        {
            return mailbox.FolderIn(client).FullName;
        }
        catch (FolderNotFoundException)
        {
            return mailbox.Path;
        }
    }
}
