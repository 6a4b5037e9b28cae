using Hato.Mail.Network;
using MailKit;
using MailKit.Net.Imap;

namespace Hato.Mail.Imap;

/// <summary>What a connection in IDLE is to tell of.</summary>
internal enum WatchScope
{
    NewMail,

    /// <summary>Flags and deletions too.</summary>
    Mailbox,

    /// <summary>The same in every mailbox, and changes to the mailboxes themselves, by NOTIFY (RFC 5465).</summary>
    Account,
}

/// <summary>Waits in IDLE (RFC 2177) on one mailbox.</summary>
internal sealed class ImapWatch(ImapMailbox mailbox, WatchScope scope, TimeSpan renewal)
{
    private const string Events = "MessageNew MessageExpunge FlagChange";

    private ImapConnection Connection => mailbox.Connection;

    /// <summary>Calls back once it has begun, and whenever there is news.</summary>
    /// <returns>Only if the server has no IDLE.</returns>
    /// <exception cref="MailException">The connection was lost, or fell silent.</exception>
    public void Run(Action changed, CancellationToken cancel) => Connection.Use(mailbox.Name, client =>
    {
        if (!client.Capabilities.HasFlag(ImapCapabilities.Idle))
            return false;
        var folder = mailbox.FolderIn(client);
        folder.Open(FolderAccess.ReadOnly);
        if (scope == WatchScope.Account)
            Connection.Ask(new ImapInquiry([$"NOTIFY SET (selected ({Events})) (personal ({Events} MailboxName))"]));
        if (scope != WatchScope.NewMail)
            Connection.OnNews(changed);
        var count = folder.Count;
        folder.CountChanged += (_, _) =>
        {
            if (folder.Count > count)
                changed();
            count = folder.Count;
        };
        changed();
        while (true)
            IdleOnce(client);
    }, cancel);

    // IDLE has no time limit of its own, and a connection that died while a laptop slept says nothing.
    private void IdleOnce(ImapClient client)
    {
        using var done = new CancellationTokenSource(renewal);
        using var deadline = new CancellationTokenSource(
            renewal + (renewal < MailLimits.Connecting ? renewal : MailLimits.Connecting));
        using var abort = deadline.Token.Register(Connection.Abort);
        try
        {
            client.Idle(done.Token);
        }
        catch (Exception) when (deadline.IsCancellationRequested)
        {
            throw new ConnectionLostException($"{mailbox.Name}: the server has fallen silent");
        }
    }
}
