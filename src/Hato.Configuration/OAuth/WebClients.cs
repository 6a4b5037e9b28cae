using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Configuration.OAuth;

/// <summary>HTTP for logging in and for finding servers: small answers, soon, from whoever was asked.</summary>
internal static class WebClients
{
    private const int MostAnswerBytes = 1 << 20;

    /// <summary>
    /// It goes through $HTTPS_PROXY unless the URL is local. No redirect leads it from https: to http:.
    /// </summary>
    public static HttpClient For(Uri url, X509Certificate2Collection? authorities, bool followsRedirects = false)
    {
        var policy = new TlsPolicy { Authorities = authorities };
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = followsRedirects,
            UseCookies = false,
            UseProxy = !url.IsLoopback,
            SslOptions = new SslClientAuthenticationOptions
            {
                RemoteCertificateValidationCallback = (_, certificate, chain, errors) =>
                    policy.FindFault(certificate, chain, errors) is not { } fault
                        ? true
                        : throw new AuthenticationException(fault.Split(';')[0]),
            },
        };
        return new HttpClient(handler)
        {
            Timeout = MailLimits.Connecting,
            MaxResponseContentBufferSize = MostAnswerBytes,
        };
    }

    /// <summary>Whether what is sent there is safe from others on the network.</summary>
    public static bool IsPrivate(Uri url) => url.Scheme == "https" || IsLocal(url);

    public static bool IsLocal(Uri url) => url is { Scheme: "http", IsLoopback: true };

    /// <summary>Why a request got no answer.</summary>
    public static string Explain(Exception failure) =>
        failure is OperationCanceledException ? "no answer in time" : failure.GetBaseException().Message;
}
