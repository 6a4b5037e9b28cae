using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Hato.Mail;
using Hato.Scheme.Text;

namespace Hato.Configuration;

internal static class Authorities
{
    /// <summary>The certificates in a ca-file.</summary>
    public static X509Certificate2Collection Read(string path)
    {
        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPem(TextFile.Read(path));
            return authorities.Count > 0 ? authorities : [X509CertificateLoader.LoadCertificateFromFile(path)];
        }
        catch (CryptographicException failure)
        {
            throw new MailException($"{path}: not a certificate, in PEM or DER", failure);
        }
    }
}
