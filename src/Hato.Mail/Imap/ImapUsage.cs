using MailKit;
using MailKit.Net.Imap;

namespace Hato.Mail.Imap;

/// <summary>A limit on an account, and how much of it is used: in kilobytes, or else in messages.</summary>
internal sealed record Quota(ulong Used, ulong Limit, bool IsStorage);

/// <summary>How full an account is.</summary>
internal static class ImapUsage
{
    public static int CountInbox(ImapConnection connection, CancellationToken cancel) =>
        connection.Persist($"{connection.Account}", client =>
        {
            client.Inbox.Status(StatusItems.Count);
            return client.Inbox.Count;
        }, cancel);

    /// <summary>Those that hold for the inbox (RFC 9208), if the server tells of any.</summary>
    public static IReadOnlyList<Quota> ReadQuotas(ImapConnection connection, CancellationToken cancel) =>
        connection.Persist<Quota[]>($"{connection.Account}", client =>
        {
            if (!client.Capabilities.HasFlag(ImapCapabilities.Quota))
                return [];
            var told = client.Inbox.GetQuota();
            Quota[] both =
            [
                new(told.CurrentStorageSize ?? 0, told.StorageLimit ?? 0, IsStorage: true),
                new(told.CurrentMessageCount ?? 0, told.MessageLimit ?? 0, IsStorage: false),
            ];
            return Array.FindAll(both, each => each.Limit > 0);
        }, cancel);
}
