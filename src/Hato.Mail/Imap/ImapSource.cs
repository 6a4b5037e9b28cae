using System.Net.Sockets;
using Hato.Mail.Content;
using MailKit;
using MailKit.Net.Imap;
using MailKit.Search;
using MailKit.Security;
using ImapFlags = MailKit.MessageFlags;

namespace Hato.Mail.Imap;

/// <summary>One mailbox on an IMAP server, opened read-only and fetched a batch to a command.</summary>
public sealed class ImapSource : IMessageSource, IDisposable
{
    private const MessageSummaryItems Summary = MessageSummaryItems.UniqueId | MessageSummaryItems.Flags
        | MessageSummaryItems.InternalDate | MessageSummaryItems.Size;

    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(120);

    private static readonly (ImapFlags Remote, MessageFlags Local)[] Flags =
    [
        (ImapFlags.Seen, MessageFlags.Seen), (ImapFlags.Answered, MessageFlags.Answered),
        (ImapFlags.Flagged, MessageFlags.Flagged), (ImapFlags.Draft, MessageFlags.Draft),
        (ImapFlags.Deleted, MessageFlags.Deleted),
    ];

    private readonly RawImapClient client = new() { Timeout = (int)Silence.TotalMilliseconds };
    private readonly string name;
    private readonly IImapFolder folder;

    /// <summary>
    /// Connects, logs in and opens the mailbox. The password is asked for once the server has answered.
    /// </summary>
    /// <exception cref="MailException">Any of those failed.</exception>
    public ImapSource(ImapAccount account, string mailbox, Func<string> password, CancellationToken cancel = default)
    {
        name = $"{account}/{mailbox}";
        try
        {
            folder = Talk(() => Open(account, mailbox, password, cancel));
        }
        catch
        {
            client.Dispose();
            throw;
        }
    }

    public IEnumerable<MessageBatch> Read(CancellationToken cancel = default)
    {
        var uids = Talk(() => folder.Count == 0 ? [] : folder.Search(SearchQuery.All, cancel));
        var done = 0;
        foreach (var page in uids.Order().Chunk(MailLimits.BatchMessages))
        {
            // The answer can include news of other messages, which other clients changed meanwhile.
            var summaries = Talk(() => folder.Fetch(new UniqueIdSet(page, SortOrder.Ascending), Summary, cancel))
                .Where(summary => summary.UniqueId.IsValid)
                .DistinctBy(summary => summary.UniqueId)
                .ToDictionary(summary => summary.UniqueId);
            foreach (var wanted in SplitBySize(page, summaries))
            {
                var batch = new MessageBatch { Progress = (double)(done += wanted.Count) / uids.Count };
                var failure = Download(wanted, summaries, batch, cancel);
                yield return batch;
                if (failure is not null)
                    throw failure;
            }
        }
    }

    public void Dispose()
    {
        // A polite LOGOUT, which a server that has gone quiet must not hold up. MailKit ignores its failure.
        if (client.IsConnected)
        {
            client.Timeout = 2000;
            client.Disconnect(quit: true);
        }

        client.Dispose();
    }

    private static IEnumerable<List<UniqueId>> SplitBySize(
        UniqueId[] uids, Dictionary<UniqueId, IMessageSummary> summaries)
    {
        for (var next = 0; next < uids.Length;)
        {
            var group = new List<UniqueId>();
            for (long bytes = 0; next < uids.Length && !MessageBatch.IsEnough(group.Count, bytes); next++)
            {
                group.Add(uids[next]);
                bytes += summaries.GetValueOrDefault(uids[next])?.Size ?? 0;
            }

            yield return group;
        }
    }

    private IImapFolder Open(ImapAccount account, string mailbox, Func<string> password, CancellationToken cancel)
    {
        // Never Auto, which falls back to plain text when an attacker hides STARTTLS.
        var security = account.UsesImplicitTls ? SecureSocketOptions.SslOnConnect
            : account.IsLoopback ? SecureSocketOptions.None
            : SecureSocketOptions.StartTls;
        client.Connect(account.Host, account.Port, security, cancel);
        if (!client.IsAuthenticated)
            client.Authenticate(account.User, password(), cancel);

        var opened = mailbox.Equals("INBOX", StringComparison.OrdinalIgnoreCase)
            ? client.Inbox
            : client.GetFolder(mailbox, cancel);
        opened.Open(FolderAccess.ReadOnly, cancel);
        return (IImapFolder)opened;
    }

    /// <summary>
    /// Fills a batch with what arrives. Returns the failure that ends the whole source, if there is one.
    /// </summary>
    private MailException? Download(
        List<UniqueId> wanted,
        Dictionary<UniqueId, IMessageSummary> summaries,
        MessageBatch batch,
        CancellationToken cancel)
    {
        var received = new Dictionary<UniqueId, MessageContent>();
        MailException? failure = null;
        try
        {
            Talk(() =>
            {
                folder.GetStreams(new UniqueIdSet(wanted, SortOrder.Ascending), (_, _, uid, stream) =>
                {
                    if (stream is ContentBuilder literal)
                        received[uid] = literal.Finish();
                }, cancel);
                return received;
            });
        }
        catch (MailException broken)
        {
            failure = broken;
        }

        // MailKit says nothing of a message that the server left out or answered with NIL, so each is ticked off.
        foreach (var uid in wanted)
        {
            var origin = $"{name}, UID {uid}";
            if (!summaries.TryGetValue(uid, out var summary))
            {
                batch.Skips.Add(new Omission(origin, "another program took it away"));
            }
            else if (received.GetValueOrDefault(uid) is { } content && (content.Length > 0 || summary.Size == 0))
            {
                batch.Add(ToMessage(content, summary, origin));
            }
            else if (failure is null || client.IsConnected)
            {
                batch.Failures.Add(
                    new Omission(origin, failure?.InnerException?.Message ?? "the server did not send it"));
            }
        }

        return client.IsConnected && batch.Failures.Count > 0 ? null : failure;
    }

    private static Message ToMessage(MessageContent content, IMessageSummary summary, string origin) => new(content)
    {
        Flags = Flags.Where(flag => summary.Flags?.HasFlag(flag.Remote) == true)
            .Aggregate(MessageFlags.None, (all, flag) => all | flag.Local),
        Arrived = summary.InternalDate,
        Origin = origin,
    };

    private T Talk<T>(Func<T> exchange)
    {
        try
        {
            return exchange();
        }
        catch (Exception failure) when (Explain(failure) is { } reason)
        {
            throw new MailException($"{name}: {reason}", failure);
        }
    }

    private static string? Explain(Exception failure) => failure switch
    {
        AuthenticationException => $"the server refused the user name or password: {failure.Message}",
        FolderNotFoundException => "there is no such mailbox",
        SslHandshakeException => $"TLS failed: {failure.Message.ReplaceLineEndings(" ").Replace("  ", " ").Trim()}",
        SocketException => $"cannot connect: {failure.Message}",
        TimeoutException => $"the server was silent for {Silence.TotalSeconds} s",
        ImapCommandException refused => $"the server refused a command: {refused.ResponseText}",
        ProtocolException or IOException or NotSupportedException or ServiceNotConnectedException
            or FolderNotOpenException or SaslException or ArgumentException => failure.Message,
        _ => null,
    };
}
