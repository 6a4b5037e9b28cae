using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Hato.Mail.Network;

/// <summary>Why a server's certificate will not do, or null if it will.</summary>
internal delegate string? CertificateCheck(X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors);

/// <summary>Which servers to believe.</summary>
internal sealed record TlsPolicy
{
    /// <summary>Authorities to trust besides the system's.</summary>
    public X509Certificate2Collection? Authorities { get; init; }

    /// <summary>SHA-256 digests in hexadecimal. If there are any, only those certificates will do.</summary>
    public IReadOnlyList<string> Fingerprints { get; init; } = [];

    public bool AllowsPlaintext { get; init; }

    /// <summary>
    /// Whether to use TLS if it is offered, with any certificate, as mail servers do with strangers (RFC 7435).
    /// </summary>
    public bool IsOpportunistic { get; init; }

    /// <summary>What a domain's own policy asks of a certificate that would otherwise be taken on trust.</summary>
    public CertificateCheck? PublishedCheck { get; init; }

    /// <summary>Takes a fingerprint as openssl, browsers and other mail programs print one.</summary>
    /// <exception cref="FormatException">It is not one.</exception>
    public static string ParseFingerprint(string text)
    {
        var digits = text.Split('=')[^1].ToUpperInvariant().Replace("SHA256", "").Replace(":", "").Replace(" ", "");
        return digits.Length == 2 * SHA256.HashSizeInBytes && digits.All(char.IsAsciiHexDigit)
            ? digits
            : throw new FormatException("a fingerprint is the certificate's SHA-256, in 64 hexadecimal digits");
    }

    /// <summary>Why a certificate will not do, or null if it will.</summary>
    public string? FindFault(X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        if (IsOpportunistic)
            return PublishedCheck?.Invoke(certificate, chain, errors);
        if (certificate is not X509Certificate2 presented)
            return "the server has no certificate";

        var fingerprint = presented.GetCertHashString(HashAlgorithmName.SHA256);
        if (Fingerprints is not [])
        {
            return Fingerprints.Contains(fingerprint)
                ? null
                : $"its certificate is not the pinned one, but {fingerprint}";
        }

        var fault = errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch) ? "is for another name"
            : errors == SslPolicyErrors.None || IsSignedByAuthority(presented, chain) ? null
            : presented.NotAfter < DateTime.Now ? "has expired"
            : "is not from a trusted authority";
        return fault is null
            ? null
            : $"its certificate {fault}; if it is yours, use --ca-file, or --fingerprint {fingerprint}";
    }

    private bool IsSignedByAuthority(X509Certificate2 certificate, X509Chain? presented)
    {
        if (Authorities is null)
            return false;

        using var chain = new X509Chain();
        var policy = chain.ChainPolicy = presented?.ChainPolicy.Clone() ?? new X509ChainPolicy();
        (policy.TrustMode, policy.RevocationMode) = (X509ChainTrustMode.CustomRootTrust, X509RevocationMode.NoCheck);
        policy.CustomTrustStore.AddRange(Authorities);
        return chain.Build(certificate);
    }
}
