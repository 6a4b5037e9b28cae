using System.Net;

namespace Hato.Mail.Resolving;

/// <summary>The C library's own files about names, which the DNS library does not read as it does.</summary>
internal static class SystemTable
{
    /// <summary>The words of each line, less comments. A file that cannot be read has none.</summary>
    public static string[][] Read(string path)
    {
        try
        {
            return Array.ConvertAll(
                File.ReadAllLines(path),
                line => line.Split('#', ';')[0].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries));
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            return [];
        }
    }

    /// <summary>The addresses that /etc/hosts gives a name.</summary>
    public static IPAddress[] FindHost(string name) =>
    [
        .. Read("/etc/hosts").Where(line => line.Skip(1).Contains(name, StringComparer.OrdinalIgnoreCase))
            .Select(line => IpAddresses.Parse(line[0])).OfType<IPAddress>(),
    ];
}
