using System.Net.Sockets;
using Hato.Mail.Network;
using MailKit;
using MailKit.Net.Imap;
using MailKit.Security;

namespace Hato.Mail.Imap;

/// <summary>The server said no to a command, and so did none of it.</summary>
internal sealed class CommandRefusedException(string name, string reply, Exception? cause = null)
    : MailException($"{name}: the server refused a command: {Quirks.Explain(reply)}", cause);

/// <summary>A login to an IMAP server, made when it is first needed and again whenever it has been lost.</summary>
internal sealed class ImapConnection(ServerAccount account) : IDisposable
{
    private RawImapClient? client;
    private LineConnection? line;
    private ImapWire? wire;
    private string greeting = "";
    private bool hasAnswered;
    private bool wantsUidOnly;
    private bool waitsForEach;
    private MailException? refusal;

    public ServerAccount Account => account;

    /// <summary>As of the last login.</summary>
    public Quirks Quirks { get; private set; } = new();

    /// <summary>
    /// When it was first asked what an earlier process had left unfinished. That process was dead by then.
    /// </summary>
    public DateTime RecoveryBegan => field == default ? field = DateTime.UtcNow : field;

    public bool IsUidOnly => wire?.Responses.IsUidOnly == true;

    /// <summary>Whether logins are to have the server number its changes, if it can (RFC 7162).</summary>
    public bool TracksChanges { get; init; }

    /// <summary>Whether this login has.</summary>
    public bool HasModSeqs => TracksChanges && (Offers(ImapCapabilities.CondStore) || TellsVanished);

    /// <summary>Whether it also tells which messages have gone since a change: QRESYNC.</summary>
    public bool TellsVanished { get; private set; }

    public bool OffersNotify => Offers(ImapCapabilities.Notify);

    /// <summary>
    /// Runs an exchange once. Every failure is a <see cref="MailException"/> that starts with the name.
    /// </summary>
    public T Use<T>(string name, Func<ImapClient, T> exchange, CancellationToken cancel)
    {
        for (var pauses = 0; ; pauses++)
        {
            try
            {
                var connected = Connect(cancel);
                return Guard(name, () => exchange(connected), cancel);
            }
            catch (ThrottledException throttled)
            {
                // The command was not carried out, so it can be sent again.
                refusal = throttled.Pause > MailLimits.BackOff || pauses == MailLimits.BackOffs ? throttled : null;
                if (refusal is not null)
                    throw;
                cancel.WaitHandle.WaitOne(throttled.Pause);
                cancel.ThrowIfCancellationRequested();
            }
        }
    }

    /// <summary>Has the next login do without message numbers. False if that cannot be had, or has been tried.</summary>
    public bool TryUidOnly()
    {
        if (wantsUidOnly || !Quirks.OffersUidOnly)
            return false;
        Dispose();
        return wantsUidOnly = true;
    }

    /// <summary>Runs an exchange that is safe to repeat, on a new connection if need be.</summary>
    public T Persist<T>(string name, Func<ImapClient, T> exchange, CancellationToken cancel) =>
        Dialling.Persist(() => Use(name, exchange, cancel), cancel);

    /// <summary>Sends commands together. It is for use inside an exchange that is safe to repeat.</summary>
    public void Ask(params IReadOnlyList<ImapInquiry> inquiries)
    {
        // It stays set if this fails, in case the server cannot take several commands at once.
        (var waits, waitsForEach) = (waitsForEach, true);
        new ImapPipeline(wire!, waits).Run(inquiries);
        waitsForEach = waits;
        foreach (var reply in inquiries.SelectMany(inquiry => inquiry.Refusals).OfType<string>())
        {
            if (Quirks.FindBackOff(reply) is { } pause)
                throw new ThrottledException(account, reply, pause);
        }
    }

    /// <summary>Has this login call back whenever the server tells of a change.</summary>
    public void OnNews(Action changed) => wire!.Responses.News = changed;

    /// <summary>Logs in now, and learns the mailboxes, which saves asking for each by name.</summary>
    public void Prepare(CancellationToken cancel)
    {
        try
        {
            Use($"{account}", each => ((RawImapClient)each).Listed, cancel);
        }
        catch
        {
            Drop();
            throw;
        }
    }

    /// <summary>Breaks the connection, from any thread.</summary>
    public void Abort() => line?.Abort();

    public void Dispose()
    {
        // A polite LOGOUT, which a server that has gone quiet must not hold up. MailKit ignores its failure.
        if (client is { IsConnected: true })
        {
            client.Timeout = (int)MailLimits.Farewell.TotalMilliseconds;
            client.Disconnect(quit: true);
        }

        Drop();
    }

    private bool Offers(ImapCapabilities capability) => client?.Capabilities.HasFlag(capability) == true;

    private void Drop()
    {
        client?.Dispose();
        line?.Dispose();
        client = null;
    }

    private ImapClient Connect(CancellationToken cancel)
    {
        // Trying a wrong password for each of a hundred mailboxes would get the account locked.
        if (refusal is not null)
            throw refusal;
        if (client is { IsConnected: true, IsAuthenticated: true })
            return client;

        Drop();
        try
        {
            line = new LineConnection(account, hasAnswered, cancel);
            var opening = line.Talk(() => Secure(line), cancel);
            wire = new ImapWire(line.Stream, opening);
            client = new RawImapClient { Timeout = (int)MailLimits.Silence.TotalMilliseconds };
            Guard($"{account}", () => Greet(client, wire, cancel), cancel);
            hasAnswered = true;
            return client;
        }
        catch (MailException failure) when (failure is not ConnectionLostException)
        {
            Drop();
            refusal = failure;
            throw;
        }
    }

    /// <summary>Starts TLS as the other protocols do, and gives the greeting that MailKit is to see.</summary>
    private string Secure(LineConnection connection)
    {
        if (account.UsesImplicitTls)
            connection.StartTls();
        greeting = connection.ReadLine();
        if (!greeting.StartsWith("* OK", StringComparison.OrdinalIgnoreCase)
            && !greeting.StartsWith("* PREAUTH", StringComparison.OrdinalIgnoreCase))
        {
            var said = greeting[..Math.Min(greeting.Length, 200)];
            throw Quirks.MeansTooManyConnections(said)
                ? new TooManyConnectionsException(account, said)
                : new MailException($"{account}: the server did not greet us: {said}");
        }

        var isDemanded = greeting.Contains("LOGINDISABLED", StringComparison.OrdinalIgnoreCase)
            && !greeting.Contains("AUTH=", StringComparison.OrdinalIgnoreCase);
        if (!account.ShouldStartTls(isOffered: true, isDemanded))
            return greeting;

        connection.Send("T STARTTLS");
        var answer = Enumerable.Range(0, 100)
            .Select(_ => connection.ReadLine())
            .FirstOrDefault(each => each is not ['*', ..]);
        if (!account.ShouldStartTls(answer?.StartsWith("T OK", StringComparison.OrdinalIgnoreCase) == true, isDemanded))
            return greeting;

        // What was said in the clear may have been forged (RFC 9051 6.2.1).
        connection.StartTls();
        return "* OK secured";
    }

    private ImapClient Greet(ImapClient imap, ImapWire stream, CancellationToken cancel)
    {
        stream.SeparatorDuringLogin = () => imap.PersonalNamespaces is [var own, ..] ? own.DirectorySeparator : null;
        imap.Connect(stream, account.Host, account.Port, SecureSocketOptions.None);
        if (!imap.IsAuthenticated)
            account.Credential!.LogIn(account, secret => LogIn(imap, secret), cancel);
        stream.SeparatorDuringLogin = null;

        Negotiate(stream);
        Quirks = Quirks.OfImap(account.Host, $"{greeting} {stream.Responses.Identity}", stream.Responses.Capabilities);
        if (Quirks.IgnoresUidExpunge)
            imap.Capabilities &= ~ImapCapabilities.UidPlus;
        return imap;
    }

    private void Negotiate(ImapWire stream)
    {
        var resyncs = TracksChanges && Offers(ImapCapabilities.QuickResync);
        var tracking = resyncs ? " QRESYNC"
            : TracksChanges && Offers(ImapCapabilities.CondStore) && Offers(ImapCapabilities.Enable) ? " CONDSTORE"
            : "";
        var extensions = (wantsUidOnly ? " UIDONLY" : "") + tracking;
        var compresses = stream.Responses.Capabilities.Contains("COMPRESS=DEFLATE", StringComparison.OrdinalIgnoreCase);

        // NetEase opens no mailbox for a client that has not said who it is.
        var naming = new ImapInquiry(Offers(ImapCapabilities.Id) ? ["ID (\"name\" \"Hato\")"] : []);
        var enabling = new ImapInquiry(extensions == "" ? [] : [$"ENABLE{extensions}"]);
        var compressing = new ImapInquiry(compresses ? ["COMPRESS DEFLATE"] : []);
        Ask(naming, enabling, compressing);
        TellsVanished = resyncs && enabling.Refusals is [null];
        if (compressing.Refusals is [null])
            stream.Compress();
    }

    private void LogIn(ImapClient imap, string secret)
    {
        try
        {
            wire!.Responses.LastRefusal = null;

            // Left to choose, MailKit tries a wrong password once with each mechanism, and servers count the tries.
            imap.AuthenticationMechanisms.RemoveWhere(name => name.EndsWith("-PLUS", StringComparison.Ordinal));
            if (!account.Credential!.IsToken && imap.AuthenticationMechanisms.Contains("PLAIN"))
                imap.Authenticate(new SaslMechanismPlain(account.User!, secret));
            else if (!account.Credential.IsToken)
                imap.Authenticate(account.User!, secret);
            else if (imap.AuthenticationMechanisms.Contains("XOAUTH2"))
                imap.Authenticate(new SaslMechanismOAuth2(account.User!, secret));
            else if (imap.AuthenticationMechanisms.Contains("OAUTHBEARER"))
                imap.Authenticate(new SaslMechanismOAuthBearer(account.User!, secret));
            else
                throw Sasl.NoneOffered(account);
        }
        catch (Exception failure) when (failure is AuthenticationException or ImapCommandException or SaslException)
        {
            // MailKit has the same few words for most refusals.
            throw new LoginRefusedException(wire!.Responses.LastRefusal ?? failure.Message);
        }
        catch (ImapProtocolException) when (wire!.Responses.LastRefusal is { } reply && !Quirks.MayMeanWrongSecret(reply))
        {
            throw new LoginRefusedException(reply);
        }
    }

    // Closing the socket ends any wait, and spares MailKit a poll before each read.
    private T Guard<T>(string name, Func<T> exchange, CancellationToken cancel)
    {
        try
        {
            using (cancel.Register(line!.Abort))
                return exchange();
        }
        catch (Exception failure) when (cancel.IsCancellationRequested)
        {
            Drop();
            throw new OperationCanceledException(null, failure, cancel);
        }
        catch (Exception failure) when (Explain(name, failure) is { } explained)
        {
            if (explained is ConnectionLostException or SilenceException)
                Drop();
            throw explained;
        }
    }

    private MailException? Explain(string name, Exception failure) => failure switch
    {
        MailException => null,
        FolderNotFoundException => new MailException($"{name}: there is no such mailbox"),
        _ when SilenceException.Explains(failure) => new SilenceException(name, MailLimits.Silence),

        ImapCommandException or ImapProtocolException
            when ((failure as ImapCommandException)?.ResponseText ?? failure.Message) is var reply
                && Quirks.FindBackOff(reply) is { } pause => new ThrottledException(account, reply, pause),

        // Some servers end a session whose token has run out, and others keep it and refuse everything.
        ImapCommandException refused when account.Credential is { IsToken: true }
            && refused.ResponseText.Contains("expired", StringComparison.OrdinalIgnoreCase) =>
            new ConnectionLostException($"{name}: the token has expired", failure),
        ImapCommandException refused => new CommandRefusedException(name, refused.ResponseText, failure),
        ProtocolException or IOException or SocketException or ServiceNotConnectedException
            or ObjectDisposedException or FolderNotOpenException or InvalidDataException =>
            new ConnectionLostException(
                $"{name}: the connection was lost: {failure.GetBaseException().Message}", failure),
        NotSupportedException or ArgumentException or InvalidOperationException =>
            new MailException($"{name}: {failure.Message}", failure),
        _ => null,
    };
}
