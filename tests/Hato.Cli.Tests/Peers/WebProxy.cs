using System.Collections.Concurrent;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Hato.Cli.Tests.Peers;

/// <summary>
/// An HTTPS proxy that passes nothing on: it stands in for every site itself, with the pages that it is given.
/// </summary>
public sealed class WebProxy : LoopbackServer
{
    private readonly ECDsa key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
    private readonly X509Certificate2 authority;

    public WebProxy()
    {
        var request = new CertificateRequest("CN=Test authority", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        authority = request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(2));
    }

    public string AuthorityPem => authority.ExportCertificatePem();

    /// <summary>By URL, without its query: each is given a request's body, and gives a status and a text.</summary>
    public ConcurrentDictionary<string, Func<string, (int Status, string Text)>> Pages { get; } = [];

    public ConcurrentQueue<(string Url, string Body)> Requests { get; } = [];

    protected override void Serve(Caller caller)
    {
        var host = caller.ReadLine().Split(' ')[1].Split(':')[0];
        while (caller.ReadLine() != "")
        {
        }

        caller.Say("HTTP/1.1 200 OK\n\n");
        using var tls = new SslStream(new NetworkStream(caller.Socket));
        if (Record.Exception(() => tls.AuthenticateAsServer(CertificateFor(host))) is AuthenticationException)
            return;

        using var reader = new StreamReader(tls, Encoding.Latin1);
        string[] head =
            [.. Enumerable.Repeat(0, 100).Select(_ => reader.ReadLine()).TakeWhile(line => line is [_, ..])];
        if (head is [])
            return;
        var body = new char[head.Where(line => line.StartsWith("Content-Length:")).Sum(line => int.Parse(line[15..]))];
        if (body is not [])
            reader.ReadBlock(body);

        var url = $"https://{host}{head[0].Split(' ')[1]}";
        Requests.Enqueue((url, new string(body)));
        var (status, text) = Pages.TryGetValue(url.Split('?')[0], out var page) ? page(new string(body)) : (404, "");
        tls.Write(Encoding.Latin1.GetBytes(
            $"HTTP/1.1 {status} Answer\r\n{(status / 100 == 3 ? $"Location: {text}\r\n" : "")}"
            + $"Content-Length: {text.Length}\r\nConnection: close\r\n\r\n{text}"));
    }

    private X509Certificate2 CertificateFor(string host)
    {
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(host);
        var request = new CertificateRequest(
            $"CN={host}", key, HashAlgorithmName.SHA256)
        { CertificateExtensions = { names.Build() } };
        return request.Create(authority, DateTimeOffset.Now.AddHours(-1), DateTimeOffset.Now.AddDays(1), Guid.NewGuid()
            .ToByteArray())
            .CopyWithPrivateKey(key);
    }
}
