using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Hato.Mail.Resolving;

namespace Hato.Mta.Sending;

/// <summary>Checks a server's certificate against its TLSA records (RFC 7672 3).</summary>
/// <param name="records">Usable ones.</param>
/// <param name="names">A certificate that an anchor vouches for must be for one of these.</param>
internal sealed class Dane(Tlsa[] records, string[] names)
{
    private const int TrustAnchor = 2, EndEntity = 3;
    private const int WholeCertificate = 0, PublicKey = 1;
    private const int Exact = 0, Sha256 = 1, Sha512 = 2;

    private const X509ChainStatusFlags NoKnownRoot =
        X509ChainStatusFlags.UntrustedRoot | X509ChainStatusFlags.PartialChain;

    /// <summary>The usages that rest on public authorities are not for mail (3.1.3).</summary>
    public static bool IsUsable(Tlsa record) =>
        record is { Usage: TrustAnchor or EndEntity, Selector: WholeCertificate or PublicKey }
        && (record.MatchingType, record.Data.Length / 2)
            is (Exact, > 0) or (Sha256, SHA256.HashSizeInBytes) or (Sha512, SHA512.HashSizeInBytes);

    public string? FindFault(X509Certificate? certificate, X509Chain? presented, SslPolicyErrors _)
    {
        if (certificate is not X509Certificate2 leaf)
            return "the server has no certificate";
        try
        {
            // Where DNS names the certificate itself, its own names and dates do not matter (3.1.1).
            return Matches(leaf, EndEntity) ? null
                : !HasAnchor(leaf, presented) ? "its certificate does not match its TLSA records"
                : Array.Exists(names, name => leaf.MatchesHostname(name)) ? null
                : "its certificate is for another name";
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentException)
        {
            return $"its certificate or a TLSA record cannot be read: {failure.Message}";
        }
    }

    // The anchor may be an intermediate, which .NET cannot be told to trust. So the chain is built with no trust at
    // all, and every link up to the anchor must have nothing else wrong with it.
    private bool HasAnchor(X509Certificate2 leaf, X509Chain? presented)
    {
        using var chain = new X509Chain();
        var policy = chain.ChainPolicy;
        (policy.TrustMode, policy.RevocationMode) = (X509ChainTrustMode.CustomRootTrust, X509RevocationMode.NoCheck);
        policy.DisableCertificateDownloads = true;
        policy.ExtraStore.AddRange(presented?.ChainPolicy.ExtraStore ?? []);
        foreach (var record in records.Where(each => each is (TrustAnchor, WholeCertificate, Exact, _)))
            policy.ExtraStore.Add(X509CertificateLoader.LoadCertificate(Convert.FromHexString(record.Data)));
        chain.Build(leaf);
        return chain.ChainElements
            .TakeWhile(link => link.ChainElementStatus.All(each => (each.Status & ~NoKnownRoot) == 0))
            .Skip(1)
            .Any(link => Matches(link.Certificate, TrustAnchor));
    }

    private bool Matches(X509Certificate2 certificate, int usage) => Array.Exists(records, record =>
    {
        var bytes =
            record.Selector == PublicKey ? certificate.PublicKey.ExportSubjectPublicKeyInfo() : certificate.RawData;
        return record.Usage == usage && record.Data == Convert.ToHexString(record.MatchingType switch
        {
            Sha256 => SHA256.HashData(bytes),
            Sha512 => SHA512.HashData(bytes),
            _ => bytes,
        });
    });
}
