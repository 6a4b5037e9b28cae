namespace Hato.Cli.Tests.Accounts;

/// <summary>How hato account add finds an address's servers.</summary>
public class DiscoveryTests : AccountTest
{
    private const string Own = "https://autoconfig.example.org/mail/config-v1.1.xml";
    private const string WellKnown = "https://example.org/.well-known/autoconfig/mail/config-v1.1.xml";

    [Theory]
    [InlineData("me@gmail.com", "IMAP at imap.gmail.com, port 993, with TLS, as me@gmail.com",
        "myaccount.google.com/apppasswords")]
    [InlineData("me@Hotmail.COM", "IMAP at outlook.office365.com", "takes no passwords")]
    [InlineData("me@yahoo.com", "IMAP at imap.mail.yahoo.com", "app password")]
    [InlineData("me@aol.com", "IMAP at imap.aol.com", "login.aol.com")]
    [InlineData("me@me.com", "IMAP at imap.mail.me.com", "account.apple.com")]
    [InlineData("me@fastmail.com", "IMAP at imap.fastmail.com", "app password")]
    public void A_big_provider_is_known_without_asking_anyone(string address, string server, string advice)
    {
        var shown = Account("add", address, "-n").Succeeded();

        Assert.Contains($"Server: {server}", shown);
        Assert.Contains(advice, shown);
        Assert.Equal((0, 0, false), (Web.Connections, Dns.Questions.Count, Home.Has(".hato")));
    }

    [Theory]
    [InlineData(Own, 1)]
    [InlineData(WellKnown, 2)]
    [InlineData("https://v1.ispdb.net/example.org", 3)]
    [InlineData("https://v1.ispdb.net/hoster.net", 5)]
    public void Autoconfig_is_asked_in_order_and_no_further_than_need_be(string url, int requests)
    {
        Dns.Mx("example.org", 20, "backup.example.net").Mx("example.org", 10, "mx1.eu.hoster.net");
        Web.Pages[url] = _ => (200, Describing(
            Server("pop3", "pop.hoster.net", 995), Server("imap", "clear.hoster.net", 143, "plain"),
            Server("imap", "imap.%EMAILDOMAIN%", 143, "STARTTLS", "%EMAILLOCALPART%")));

        var shown = Account("add", "me+x@example.org", "-n").Succeeded();

        Assert.StartsWith(
            $"Found by {url}\nServer: IMAP at imap.example.org, port 143, with STARTTLS, as me+x\n", shown);
        Assert.Equal(requests, Web.Requests.Count);
        Assert.Equal($"{Own}?emailaddress=me%2Bx%40example.org", Web.Requests.First().Url);
        Assert.Contains("Server: POP3 at pop.hoster.net", Account("add", "me@example.org", "-n", "--protocol=pop3")
            .Succeeded());
    }

    [Fact]
    public void A_redirect_is_followed_and_an_untrusted_site_is_not_believed()
    {
        Web.Pages[Own] = _ => (302, "https://hoster.net/all.xml");
        Web.Pages["https://hoster.net/all.xml"] = _ => (200, Describing(Server("imap", "imap.hoster.net", 993)));
        Assert.Contains("imap.hoster.net", Account("add", "me@example.org", "-n").Succeeded());

        Home.Write("web.pem", "");
        AssertRefused(
            Account("add", "me@example.org", "-n"), "no server was found for example.org; name it with --host");
    }

    [Fact]
    public void A_customers_own_domain_is_known_by_its_MX()
    {
        Dns.Mx("example.org", 0, "example-org.mail.protection.outlook.com");

        Assert.Contains("Server: IMAP at outlook.office365.com", Account("add", "me@example.org", "-n").Succeeded());
    }

    public static TheoryData<string> Useless =>
    [
        "<html><body>Buy this domain", "", "\xFF\xFE\0", """<?xml version="1.0" encoding="nonesuch"?><a/>""",
        """<!DOCTYPE a [<!ENTITY e SYSTEM "web.pem">]>""" + Describing(Server("imap", "h.example.org", 993, user: "&e;")),
        Describing(Server("imap", "/run/socket", 993), Server("imap", "a b", 993), Server("imap", "h.example.org", 0)),
        Describing(Server("imap", "h.example.org", 993, user: "a&#10;b")),
    ];

    [Theory]
    [MemberData(nameof(Useless))]
    public void A_useless_file_gives_way_to_SRV_records(string page)
    {
        Web.Pages[Own] = _ => (200, page);
        Web.Pages[WellKnown] = _ =>
            (200, Describing(Server("imap", string.Concat(Enumerable.Repeat("<a>", 2 << 20)), 993)));
        Dns.Srv("_imaps._tcp.example.org", 0, 0, ".").Srv("_imap._tcp.example.org", 9, 143, "far.example.org")
            .Srv("_imap._tcp.example.org", 1, 1143, "near.example.org")
                .Srv("_submission._tcp.example.org", 0, 587, "out.example.org");

        Assert.Equal(
            """
            Found by the SRV records of example.org
            Server: IMAP at near.example.org, port 1143, with STARTTLS, as me@example.org
            Not used: SMTP at out.example.org, port 587, with STARTTLS, as me@example.org

            """,
            Account("add", "me@example.org", "-n").Succeeded());
    }

    [Fact]
    public void No_secret_goes_to_a_server_that_was_found_until_someone_agrees()
    {
        using var server = new LoopbackServer(_ => { });
        Dns.Srv("_imap._tcp.example.org", 0, server.Port, "localhost");

        AssertRefused(Account("add", "me@example.org", "--mode=copy"), "--yes is needed", status: 2);
        AssertRefused(Account("add", "me@example.org", "--yes"), "localhost is outside example.org");
        AccountAtTerminal("add", "me@example.org");
        Assert.Contains("Take care", Answer("Log in there? (yes, no) [yes]:", "n"));
        AwaitScreen("status 1");

        Assert.Equal((0, false), (server.Connections, Home.Has(".hato")));
    }

    private static string Describing(params string[] servers) =>
        $"""<clientConfig version="1.1"><emailProvider id="x">{string.Concat(servers)}</emailProvider></clientConfig>""";

    private static string Server(string type, string host, int port, string socket = "SSL", string user = "%EMAILADDRESS%") => $"""
        <incomingServer type="{type}">
          <hostname>{host}</hostname><port>{port}</port><socketType>{socket}</socketType><username>{user}</username>
        </incomingServer>
        """;
}
