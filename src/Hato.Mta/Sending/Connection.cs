using Hato.Mail;
using Hato.Mail.Network;
using Hato.Mail.Smtp;

namespace Hato.Mta.Sending;

/// <summary>A server answers, but not with the TLS that it must have.</summary>
internal sealed class TlsFailedException(string message) : MailException(message);

/// <summary>A connection to another server, which has been greeted and is as secure as it has to be.</summary>
internal sealed class Connection(RemoteServer server, SmtpSender client)
{
    public string Key { get; } = server.Key;

    public SmtpSender Client => client;

    /// <summary>How many have been offered on it.</summary>
    public int Messages { get; set; }

    public DateTime IdleSince { get; set; }

    /// <exception cref="MailException">The server cannot be reached, or will not let us in.</exception>
    public static Connection Open(RemoteServer server, string ownName, CancellationToken cancel)
    {
        var client = new SmtpSender(server.Account) { OwnName = ownName, RequiresTls = server.RequiresTls };
        try
        {
            client.ConnectOnce(cancel);
            return new Connection(server, client);
        }
        catch (MailException failure) when (client.HasFailedAtTls)
        {
            // Where nothing promises TLS, mail goes without it, as it would if none were offered (RFC 7435 3).
            if (server.RequiresTls)
                throw new TlsFailedException($"{server.Demand!.Source}: {failure.Message}");
            if (!server.Account.Tls.IsOpportunistic)
                throw;
            var plain = server.Account with { Tls = new TlsPolicy { AllowsPlaintext = true } };
            return Open(server with { Account = plain }, ownName, cancel);
        }
    }
}
