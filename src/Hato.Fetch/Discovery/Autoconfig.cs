using System.Xml;
using System.Xml.Linq;
using Hato.Mail;
using Hato.Mail.Network;
using Hato.Mail.Resolving;

namespace Hato.Fetch.Discovery;

/// <summary>Reads config-v1.1.xml, in which a provider describes its servers for Thunderbird and others.</summary>
internal static class Autoconfig
{
    private const int MostServers = 20;
    private const int LongestUser = 320;

    /// <summary>The servers that offer TLS, in the provider's order. Anything but such a file has none.</summary>
    public static ServerAccount[] Read(byte[] file, string address)
    {
        try
        {
            using var reader = new XmlTextReader(new MemoryStream(file))
            {
                DtdProcessing = DtdProcessing.Ignore,
                XmlResolver = null,
            };
            return
            [
                .. XElement.Load(reader).Elements("emailProvider").Elements()
                    .Select(element => ReadServer(element, address)).OfType<ServerAccount>().Take(MostServers),
            ];
        }
        catch (Exception failure) when (failure is XmlException or InvalidOperationException)
        {
            return [];
        }
    }

    private static ServerAccount? ReadServer(XElement element, string address)
    {
        Protocol? protocol = (element.Name.LocalName, element.Attribute("type")?.Value) switch
        {
            ("incomingServer", "imap") => Protocol.Imap,
            ("incomingServer", "pop3") => Protocol.Pop3,
            ("outgoingServer", "smtp") => Protocol.Smtp,
            _ => null,
        };
        var (host, socket) = (DomainName.Normalize(Field("hostname")), Field("socketType").ToUpperInvariant());
        var user = Field("username") is [_, ..] named ? named : address;
        return protocol is { } known && DomainName.IsHostName(host) && socket is "SSL" or "TLS" or "STARTTLS"
            && ushort.TryParse(Field("port"), out var port) && port > 0
            && user.Length <= LongestUser && !user.Any(Printable.IsUnsafe)
                ? new ServerAccount(known, host, UsesImplicitTls: socket != "STARTTLS") { Port = port, User = user }
                : null;

        string Field(string name) => (element.Element(name) is { HasElements: false } field ? field.Value.Trim() : "")
            .Replace("%EMAILADDRESS%", address)
            .Replace("%EMAILLOCALPART%", address[..address.LastIndexOf('@')])
            .Replace("%EMAILDOMAIN%", DomainName.Of(address));
    }
}
