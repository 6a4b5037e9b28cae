using Hato.Mail;
using Hato.Mail.Network;
using Hato.Mail.Resolving;
using Hato.Mail.Smtp;
using Hato.Mta.Configuration;
using Hato.Mta.Delivering;
using Hato.Mta.Logging;

namespace Hato.Mta.Sending;

/// <summary>Sends mail to other servers, trying each of a domain's until every recipient has an answer.</summary>
internal sealed class SmtpTransport
{
    /// <summary>What every server must take at once (RFC 5321 4.5.3.1.8).</summary>
    public const int MostRecipients = 100;

    private readonly MtaSettings settings;
    private readonly ServerFinder finder;
    private readonly DeadHosts dead;
    private readonly ConnectionPool pool;

    public SmtpTransport(MtaSettings settings, MtaLog log)
    {
        (this.settings, finder) = (settings, new ServerFinder(settings, log));
        dead = new DeadHosts(settings.Sending.WaitAfter(1));
        pool = new ConnectionPool(settings, dead);
    }

    /// <param name="leaving">Gives the message, which is read and signed only once a server has answered.</param>
    /// <param name="recipients">Addresses of one domain, unless there is a smart host.</param>
    /// <param name="cancel">Ends the try.</param>
    public Disposition[] Send(Func<ReceivedMessage> leaving, string[] recipients, CancellationToken cancel)
    {
        var domain = DomainName.Of(recipients[0]);
        var results = new Disposition?[recipients.Length];
        int[] left = [.. Enumerable.Range(0, recipients.Length)];
        foreach (var (server, trouble) in finder.Find(domain, cancel))
        {
            var answers = server is null
                ? Array.ConvertAll(left, _ => trouble!)
                : Offer(server, leaving, Array.ConvertAll(left, index => OnWire(recipients[index])), cancel);

            // Behind a router, this server knows itself only by its greeting. None after it is any better.
            if (answers is null && !server!.IsBest)
                break;
            foreach (var (order, index) in left.Index())
                results[index] = MoreTelling(results[index], answers?[order] ?? ServerFinder.LeadsBack(domain));
            if ((left = Array.FindAll(left, index => results[index]!.Fate == Fate.Deferred)) is [])
                break;
        }

        return Array.ConvertAll(results, result => result!);
    }

    /// <summary>Has every server tried afresh.</summary>
    public void ForgetFailures() => dead.Forget();

    public void Close() => pool.CloseIdle(TimeSpan.Zero).GetAwaiter().GetResult();

    // A domain can always go in ASCII, and then needs no SMTPUTF8.
    private static string OnWire(string address) =>
        address.LastIndexOf('@') is >= 0 and var at && !System.Text.Ascii.IsValid(address.AsSpan(at))
            ? $"{address[..at]}@{DomainName.Of(address)}"
            : address;

    // A server's own words say the most, and a failed policy more than a backup that cannot be reached.
    private static Disposition MoreTelling(Disposition? earlier, Disposition later)
    {
        return earlier is not null && later.Fate == Fate.Deferred && Rank(earlier) > Rank(later) ? earlier : later;

        static int Rank(Disposition each) => each.RemoteHost is not null ? 2 : each.Status == "4.7.5" ? 1 : 0;
    }

    // Whatever the code, a refusal of the whole dialogue is about this server or this moment, and not the message.
    private static Disposition Describe(MailException failure, string host) =>
        (failure as SmtpRefusalException ?? failure.InnerException as SmtpRefusalException) is { } refusal
        && Disposition.Of(refusal.Reply, host) is var said
            ? said with { Fate = Fate.Deferred, Status = $"4{said.Status![1..]}" }
            : Disposition.Deferred(failure is TlsFailedException ? "4.7.5" : "4.4.1", failure.Message);

    /// <summary>Null if the server turns out to be this one.</summary>
    private Disposition[]? Offer(
        RemoteServer server, Func<ReceivedMessage> leaving, string[] recipients, CancellationToken cancel)
    {
        var (host, replies) = (server.Account.Host, new SmtpReply?[recipients.Length]);
        Disposition? trouble = null;
        try
        {
            for (var isOver = false; !isOver;)
            {
                var connection = pool.Take(server, cancel);
                var isReusable = false;
                try
                {
                    if (IsThisServer(connection))
                        return null;
                    isOver = isReusable = TryOn(connection, server, leaving(), recipients, replies, cancel);
                }
                finally
                {
                    pool.Give(connection, isReusable);
                }
            }
        }
        catch (MailException failure)
        {
            trouble = Describe(failure, host);
        }

        return Array.ConvertAll(replies, reply => reply is null ? trouble! : Disposition.Of(reply, host));
    }

    private bool IsThisServer(Connection connection) => settings.Sending.SmartHost is null
        && settings.HostName.Equals(connection.Client.ServerName, StringComparison.OrdinalIgnoreCase);

    /// <summary>Fills in the replies that are missing. False if another connection should be tried for the rest.</summary>
    private bool TryOn(
        Connection connection, RemoteServer server, ReceivedMessage received, string[] recipients, SmtpReply?[] replies,
        CancellationToken cancel)
    {
        int[] left = [.. Enumerable.Range(0, recipients.Length).Where(index => replies[index] is null)];
        var offer = new SmtpOffer(
            received.Content, OnWire(received.Sender), Array.ConvertAll(left, index => recipients[index]));
        var (isReused, began) = (connection.Messages++ > 0, DateTime.UtcNow);
        try
        {
            connection.Client.Offer(offer, cancel);
            dead.NoteAnswer(server);

            // Some servers take only so many messages on one connection.
            if (!isReused || !Array.Exists(offer.Replies, reply => reply?.Stage == SmtpStage.Sender))
                return true;
            foreach (ref var reply in offer.Replies.AsSpan())
                reply = reply?.Stage == SmtpStage.Sender ? null : reply;
            return false;
        }
        catch (ConnectionLostException)
            when (!offer.IsInDoubt && (isReused || offer.Replies.Any(each => each is not null)))
        {
            // It had closed an idle connection, or it hangs up whenever it has refused a recipient.
            return offer.Replies.All(each => each is not null);
        }
        catch (SilenceException failure)
        {
            dead.NoteSilence(server, failure, began);
            throw;
        }
        finally
        {
            foreach (var (index, reply) in left.Zip(offer.Replies))
                replies[index] = reply;
        }
    }
}
