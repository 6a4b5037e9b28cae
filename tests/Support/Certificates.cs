using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Hato.Tests.Support;

public static class Certificates
{
    /// <summary>One with its key, for a host or, if the name has no dot, for an authority.</summary>
    public static X509Certificate2 Make(string name, X509Certificate2 issuer = null, bool isExpired = false)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var (names, isAuthority) = (new SubjectAlternativeNameBuilder(), !name.Contains('.'));
        names.AddDnsName(name);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, false, 0, critical: true));
        var signer = X509SignatureGenerator.CreateForECDsa(issuer?.GetECDsaPrivateKey() ?? key);
        var now = DateTimeOffset.UtcNow;
        return request.Create(
            issuer?.SubjectName ?? request.SubjectName, signer, now.AddDays(-2), now.AddDays(isExpired ? -1 : 2),
            RandomNumberGenerator.GetBytes(8)).CopyWithPrivateKey(key);
    }

    public static SslStreamCertificateContext Serving(X509Certificate2 leaf, params X509Certificate2[] chain) =>
        SslStreamCertificateContext.Create(leaf, [.. chain], offline: true);

    /// <summary>The data of a TLSA record whose selector and matching type are 1.</summary>
    public static string KeyDigest(X509Certificate2 certificate) =>
        Convert.ToHexString(SHA256.HashData(certificate.PublicKey.ExportSubjectPublicKeyInfo()));
}
