using System.Net;

namespace Hato.Mail.Imap;

/// <summary>
/// A user on an IMAP server. With implicit TLS the connection is encrypted from its first byte, as on port 993.
/// </summary>
public sealed record ImapAccount(string User, string Host, int Port, bool UsesImplicitTls)
{
    /// <summary>Whether nothing sent to it leaves this machine.</summary>
    internal bool IsLoopback =>
        Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(Host, out var address) && IPAddress.IsLoopback(address));

    public override string ToString() =>
        $"{(UsesImplicitTls ? "imaps" : "imap")}://{User}@{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port}";
}
