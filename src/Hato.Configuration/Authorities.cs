using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Scheme.Text;

namespace Hato.Configuration;

internal static class Authorities
{
    /// <summary>The certificates in a ca-file, or in a directory that c_rehash has given links.</summary>
    public static X509Certificate2Collection Read(string path)
    {
        var authorities = new X509Certificate2Collection();
        if (Directory.Exists(path))
        {
            foreach (var link in Directory.GetFiles(path, "????????.?").Where(link => char.IsAsciiDigit(link[^1])))
                authorities.AddRange(FileSystem.IsFile(link) ? Read(link) : []);
            return authorities.Count > 0
                ? authorities
                : throw new MailException($"{path}: it has no certificate under its hash; run openssl rehash on it");
        }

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
