using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Hato.Mail;
using Hato.Mail.Authentication;
using Hato.Mail.Network;
using Hato.Mail.Resolving;

namespace Hato.Mta.Sending;

/// <summary>Where domains publish MTA-STS: an id in DNS, and the policy on a web server (RFC 8461 3.1, 3.3).</summary>
internal sealed class StsSource(Resolver resolver, TlsPolicy trust, int port)
{
    private const int LongestPolicy = 1 << 16;
    private const int LongestId = 32;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>Null if the domain has not just one good record, or DNS will not say.</summary>
    public string? FindId(string domain) =>
        resolver.TextsAsync($"_mta-sts.{domain}").GetAwaiter().GetResult().Records
            .Where(text => text.Split(';')[0].TrimEnd() == "v=STSv1").ToList() is [var only]
        && new TagList(only)["id"] is { Length: > 0 and <= LongestId } id && id.All(char.IsAsciiLetterOrDigit)
            ? id
            : null;

    /// <exception cref="MailException">It cannot be had.</exception>
    public string Fetch(string domain, CancellationToken cancel)
    {
        var url = $"https://mta-sts.{domain}:{port}/.well-known/mta-sts.txt";
        using var client = new HttpClient(new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            ConnectCallback = (request, token) => Connect(request.DnsEndPoint.Host, token),
            SslOptions =
            {
                CertificateChainPolicy =
                    new() { RevocationMode = X509RevocationMode.NoCheck, DisableCertificateDownloads = true },
                RemoteCertificateValidationCallback = (_, certificate, chain, errors) =>
                    trust.FindFault(certificate, chain, errors) is null,
            },
        });
        (client.Timeout, client.MaxResponseContentBufferSize) = (Patience, LongestPolicy);
        try
        {
            using var response = client.GetAsync(url, cancel).GetAwaiter().GetResult();
            var type = response.Content.Headers.ContentType?.MediaType?.ToLowerInvariant();
            return response.StatusCode == HttpStatusCode.OK && type == "text/plain"
                ? Encoding.UTF8.GetString(response.Content.ReadAsByteArrayAsync(cancel).GetAwaiter().GetResult())
                : throw new MailException($"{url}: the answer is {(int)response.StatusCode} {type}, not 200 text/plain");
        }
        catch (Exception failure)
            when (failure is HttpRequestException or OperationCanceledException or UriFormatException)
        {
            cancel.ThrowIfCancellationRequested();
            throw new MailException($"{url}: {failure.GetBaseException().Message}", failure);
        }
    }

    private async ValueTask<Stream> Connect(string host, CancellationToken cancel)
    {
        var answer = await HostAddresses.FindAsync(host, resolver);
        if (answer.Records is [])
            throw new MailException(answer.Failure ?? $"{host} has no address");
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync([.. answer.Records], port, cancel);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
