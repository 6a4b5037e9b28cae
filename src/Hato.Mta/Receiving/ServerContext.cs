using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Resolving;
using Hato.Mta.Admission;
using Hato.Mta.Configuration;
using Hato.Mta.Dispatching;
using Hato.Mta.Logging;
using Hato.Mta.Privileges;
using Hato.Mta.Queueing;

namespace Hato.Mta.Receiving;

/// <summary>
/// The settings and all that is read by them: aliases, keys and certificates. Making one checks them all. SIGHUP makes
/// another, and a message that is under way keeps the one that it began with.
/// </summary>
internal sealed class ServerContext : QueueContext
{
    public ServerContext(MtaSettings settings, MtaLog log, SharedState state, Supervisor? supervisor, RunningSteps running)
        : base(settings, log, state.Queue, state.Srs, supervisor, running)
    {
        (State, Resolver, Reception) = (state, new Resolver(settings.DnsServer), new Reception(this));
        if (settings.Receiving is { Certificate: { } chain, Key: { } key })
            Certificate = new([chain, key], () => ReadCertificate(chain, key), log.Error);
        if (settings.Receiving.Ports.Any(port => port.Service is Service.Submission or Service.Submissions))
            Logins = new Logins(settings, Users, new PasswordFile(settings.Paths.Passwords, log.Error), state.Throttles);
    }

    public SharedState State { get; }

    /// <summary>For checking senders.</summary>
    public Resolver Resolver { get; }

    public Reception Reception { get; }

    public Reloading<SslStreamCertificateContext>? Certificate { get; }

    public Logins? Logins { get; }

    /// <summary>Logs a refusal, and gives it back.</summary>
    public SmtpAnswer Refuse(Client client, string reason, SmtpAnswer answer)
    {
        Log.Rejection($"{client}", reason, answer.Text);
        return answer;
    }

    private static SslStreamCertificateContext ReadCertificate(string chainPath, string keyPath)
    {
        try
        {
            var (text, chain) = (SavedText.Read(chainPath), new X509Certificate2Collection());
            chain.ImportFromPem(text);
            return SslStreamCertificateContext.Create(
                X509Certificate2.CreateFromPem(text, SavedText.Read(keyPath)), chain, offline: true);
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentException)
        {
            throw new MailException($"{chainPath}: not a certificate in PEM whose key is in {keyPath}");
        }
    }
}
