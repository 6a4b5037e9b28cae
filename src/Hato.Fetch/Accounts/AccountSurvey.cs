using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Network;
using Hato.Mail.Nntp;
using Hato.Mail.Pop;
using Hato.Mail.Smtp;

namespace Hato.Fetch.Accounts;

/// <summary>A login that only looks: it reads no message, and changes nothing.</summary>
internal sealed class AccountSurvey : IDisposable
{
    private readonly ImapConnection? imap;
    private readonly int? waiting;
    private readonly CancellationToken cancel;

    /// <exception cref="MailException">The login failed.</exception>
    public AccountSurvey(ServerAccount account, CancellationToken cancel)
    {
        this.cancel = cancel;
        switch (account.Protocol)
        {
            case Protocol.Imap:
                imap = new ImapConnection(account);
                imap.Persist($"{account}", _ => true, cancel);
                break;
            case Protocol.Pop3:
                using (var session = new PopSession(account, hasAnswered: false, cancel))
                    waiting = session.Entries.Count;
                break;
            case Protocol.Nntp:
                new NntpSession(account, hasAnswered: false, cancel).Dispose();
                break;
            default:
                using (var sender = new SmtpSender(account))
                    sender.Connect(cancel);
                break;
        }
    }

    /// <summary>How many messages the inbox has, if the protocol knows of one.</summary>
    public int? CountInbox() => imap is null ? waiting : ImapUsage.CountInbox(imap, cancel);

    /// <summary>Their names, with slashes: all, or those that fit some patterns. Only IMAP has any.</summary>
    /// <exception cref="MailException">A pattern fits none.</exception>
    public string[] ListFolders(MailboxPatterns? patterns = null) => imap is null ? [] :
    [
        .. new ImapTree(imap).List(patterns ?? new MailboxPatterns(["*"], []), cancel)
            .Select(branch => string.Join('/', branch.Path)),
    ];

    /// <summary>Null unless the server is IMAP's.</summary>
    public IReadOnlyList<Quota>? ReadQuotas() => imap is null ? null : ImapUsage.ReadQuotas(imap, cancel);

    public void Dispose() => imap?.Dispose();
}
