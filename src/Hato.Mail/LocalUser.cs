using System.Net;

namespace Hato.Mail;

/// <summary>Who is running the program, and where.</summary>
internal static class LocalUser
{
    /// <summary>A container may run as a user id that has no name.</summary>
    public static string Name => Environment.UserName is { Length: > 0 } name ? name : "nobody";

    public static string Host => Dns.GetHostName();

    public static string Address => $"{Name}@{Host}";

    /// <summary>Whether mail to an address stays on this machine. % and ! are old ways to route it onward.</summary>
    public static bool IsLocal(string address) => address.AsSpan().IndexOfAny('%', '!') < 0 && address.Split('@') switch
    {
        [_] => true,
        [_, var domain] => new[] { "localhost", Host }.Contains(domain, StringComparer.OrdinalIgnoreCase),
        _ => false,
    };
}
