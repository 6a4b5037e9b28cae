using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Fetch.Accounts;

/// <summary>Connects as far as the end of the TLS handshake, and so sends no secret.</summary>
internal static class TlsProbe
{
    private const int MostReplyLines = 200;

    /// <summary>
    /// Null where the connection is not encrypted, by the user's leave or since it stays on this machine.
    /// </summary>
    /// <exception cref="MailException">There is no connection, or none that a secret may go over.</exception>
    public static (string Version, DateTime Expires)? Try(ServerAccount account, CancellationToken cancel)
    {
        using var connection =
            new LineConnection(account, hasAnswered: false, cancel) { Patience = MailLimits.Connecting };
        return connection.Talk<(string, DateTime)?>(() =>
        {
            if (!account.UsesImplicitTls
                && !(account.ShouldStartTls(isOffered: true) && account.ShouldStartTls(AskForTls(connection, account))))
            {
                return null;
            }

            connection.StartTls();
            var tls = (SslStream)connection.Stream;
            return ($"TLS 1.{$"{tls.SslProtocol}"[^1]}", ((X509Certificate2)tls.RemoteCertificate!).NotAfter);
        }, cancel);
    }

    private static bool AskForTls(LineConnection connection, ServerAccount account)
    {
        (string[] Commands, string Consent) dialogue = account.Protocol switch
        {
            Protocol.Imap => (["T STARTTLS"], "T OK"),
            Protocol.Pop3 => (["STLS"], "+OK"),
            Protocol.Nntp => (["STARTTLS"], "382"),
            _ => ([$"{(account.Protocol == Protocol.Lmtp ? "LHLO" : "EHLO")} {LocalUser.Host}", "STARTTLS"], "220"),
        };
        var reply = LastLine(connection, skipsUntagged: false);
        foreach (var command in dialogue.Commands)
        {
            connection.Send(command);
            reply = LastLine(connection, skipsUntagged: true);
        }

        return reply.StartsWith(dialogue.Consent, StringComparison.OrdinalIgnoreCase);
    }

    private static string LastLine(LineConnection connection, bool skipsUntagged) => Enumerable.Range(0, MostReplyLines)
        .Select(_ => connection.ReadLine())
        .FirstOrDefault(line => line is not [>= '2' and <= '5', _, _, '-', ..]
            && !(skipsUntagged && line is ['*', ..]), "");
}
