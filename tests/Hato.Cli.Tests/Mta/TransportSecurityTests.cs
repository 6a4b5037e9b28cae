using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Mta;

public class TransportSecurityTests : ServerTest
{
    private const string Enforce = "version: STSv1\nmode: enforce\nmx: *.far.test\nmax_age: 86400\n";

    private static readonly X509Certificate2 Root = Certificates.Make("Root");
    private static readonly X509Certificate2 Issuer = Certificates.Make("Issuer", Root);

    private readonly int webPort = FreePort.Take();

    private string Page { get; set; } = PageOf(Enforce);

    private string[] Options =>
        [.. Relaying, $"--mta-sts-port={webPort}", $"--ca-file={Home.Write("root.pem", Root.ExportCertificatePem())}"];

    [Fact]
    public void DANE_behind_Unbound_lets_mail_go_only_where_the_records_say()
    {
        var odd = Certificates.Make("any.name", isExpired: true);
        var (own, anchor) = ($"3 1 1 {Certificates.KeyDigest(odd)}", $"2 1 1 {Certificates.KeyDigest(Issuer)}");
        (string Name, string Tlsa, SslStreamCertificateContext Certificate, string Outcome)[] cases =
        [
            ("own", own, Certificates.Serving(odd), "encrypted"),
            ("anchored", anchor, Issued("anchored.test"), "encrypted"),
            ("unusable", $"1 1 1 {Certificates.KeyDigest(Root)}", Certificates.Serving(odd), "encrypted"),
            ("none", null, null, "plain"),
            ("unsigned", own, null, "plain"),
            ("wrong", own, Issued("wrong.test"), "DANE: .* does not match its TLSA records"),
            ("misnamed", anchor, Issued("other.test"), "DANE: .* is for another name"),
            ("stripped", own, null, "DANE: .* does not offer STARTTLS"),
            ("promised", $"1 1 1 {Certificates.KeyDigest(Root)}", null, "DANE: .* does not offer STARTTLS"),
            ("bogus", own, Certificates.Serving(odd), "DANE: DNS failed"),
        ];
        var sites = cases.Select((each, index) =>
            Keep(new SmtpSink(MxPort, $"127.0.2.{index + 1}") { Certificate = each.Certificate })).ToList();
        var dns = Keep(new SignedDns(
        [
            .. cases.Select((each, index) => $"{each.Name} A 127.0.2.{index + 1}"),
            .. cases.Where(each => each.Tlsa is not null).Select(each => $"_{MxPort}._tcp.{each.Name} TLSA {each.Tlsa}"),
            "hosted MX 1 alias", "alias CNAME stripped",
        ]));
        string[] options = [.. Options, $"--dns-server=127.0.0.1:{dns.Port}", "--no-sender-checks"];
        Start(options);

        Deliver(string.Join(' ', cases.Select(each => $"x@{each.Name}.test").Append("x@hosted.test")), from: Ann);
        WaitUntil(() => Queue().Succeeded().Contains("tries: 1"));
        Assert.All(cases.Zip(sites), each => Assert.Matches(each.First.Outcome, OutcomeAt(each.Second, each.First.Name)));
        Assert.Matches("x@hosted.test: DANE: .* does not offer STARTTLS", Queue().Succeeded());

        // On a new connection, which resumes the TLS session.
        sites[1].HangUpOnEveryone();
        Deliver("y@anchored.test", from: Ann);
        WaitUntil(() => sites[1].Received is [_, _]);

        Stop();
        Queue(["retry", .. options, "--no-dane"]).Succeeded();
        Assert.Empty(Queued);
    }

    [Theory]
    [InlineData("enforce", "*.far.test", "mx.far.test", "encrypted")]
    [InlineData("enforce", "*.far.test", null, "MTA-STS of far.test: .* does not offer STARTTLS")]
    [InlineData("enforce", "mx.far.test", "other.test", "MTA-STS of far.test: .* is for another name$")]
    [InlineData("enforce", "mx.far.test", "self", "MTA-STS of far.test: .* is not from a trusted authority$")]
    [InlineData("enforce", "*.test", "mx.far.test", "MTA-STS of far.test: mx.far.test is not one of the servers")]
    [InlineData("testing", "*.test", "self", "encrypted")]
    [InlineData("testing", "*.far.test", null, "plain")]
    [InlineData("none", "*.far.test", null, "plain")]
    public void MTA_STS_defers_what_fails_an_enforced_policy(string mode, string mx, string name, string outcome)
    {
        var far = PublishingSite();
        Page = PageOf(Enforce.Replace("enforce", mode).Replace("*.far.test", mx));
        far.Certificate = name == "self" ? Certificates.Serving(Certificates.Make("mx.far.test"))
            : name is null ? null
            : Issued(name);
        Start(Options);

        Assert.Matches(outcome, Try(far));
        Assert.Equal(mode == "testing" && name == "self", Log.Contains("is being tested, and would fail"));
    }

    [Fact]
    public void A_policy_outlasts_a_restart_its_record_and_its_web_server_until_a_new_one_is_fetched()
    {
        var far = PublishingSite();
        Start(Options);
        Assert.Contains("STARTTLS", Try(far));
        Stop();

        Page = "HTTP/1.1 404 Gone\n\n";
        Dns.Forget("_mta-sts.far.test");
        Queue(["retry", .. Options]).Succeeded();
        Dns.Txt("_mta-sts.far.test", "v=STSv1; id=2");
        Queue(["retry", .. Options]).Succeeded();
        Assert.Matches("tries: 3.*\n.*STARTTLS", Queue().Succeeded());

        var saved = Home.Read("var/lib/mta-sts/far.test");
        Home.Write("var/lib/mta-sts/far.test", saved.Replace("hato-mta-sts 1", "hato-mta-sts 2"));
        Queue(["retry", .. Options]).Succeeded();
        Assert.Contains("needs a newer Hato", Queue().Succeeded());
        Home.Write("var/lib/mta-sts/far.test", saved);

        Page = PageOf(Enforce.Replace("enforce", "none"));
        Queue(["retry", .. Options]).Succeeded();
        Assert.Single(far.Received);
    }

    [Theory]
    [InlineData("switch")]
    [InlineData("certificate")]
    [InlineData("redirection")]
    [InlineData("size")]
    [InlineData("age")]
    public void A_policy_does_not_count_if_it_is_not_had_as_it_must_be(string fault)
    {
        var far = PublishingSite(fault == "certificate" ? "www.far.test" : "mta-sts.far.test");
        Page = fault switch
        {
            "redirection" => Page.Replace("200 OK", "301 Moved\nLocation: /.well-known/mta-sts.txt"),
            "size" => PageOf($"{Enforce}more: {new string('x', 70_000)}\n"),
            "age" => "HTTP/1.1 500 Down\n\n",
            _ => Page,
        };
        if (fault == "age")
            Home.Write("var/lib/mta-sts/far.test", $"hato-mta-sts 1 1 1700000000\n{Enforce}");
        Start(fault == "switch" ? [.. Options, "--no-mta-sts"] : Options);

        Assert.Equal("plain", Try(far));
        Assert.Equal(fault != "switch", Log.Contains("MTA-STS of far.test was not fetched"));
    }

    private static string PageOf(string policy) =>
        $"HTTP/1.1 200 OK\nContent-Type: text/plain\nConnection: close\n\n{policy}";

    private static SslStreamCertificateContext Issued(string name) =>
        Certificates.Serving(Certificates.Make(name, Issuer), Issuer);

    private SmtpSink PublishingSite(string webName = "mta-sts.far.test")
    {
        Dns.Txt("_mta-sts.far.test", "v=STSv1; id=1").Address("mta-sts.far.test", "127.0.0.1");
        var certificate = Issued(webName);
        Keep(new LoopbackServer(caller =>
        {
            caller.StartTls(certificate);
            var isForPolicy = caller.ReadLine() == "GET /.well-known/mta-sts.txt HTTP/1.1";
            while (caller.ReadLine() != "")
            {
            }
            caller.Say(isForPolicy ? Page : "HTTP/1.1 404 No\n\n");
        }, webPort));
        return Site("far.test");
    }

    private string Try(SmtpSink far)
    {
        Deliver("x@far.test", from: Ann);
        WaitUntil(() => Regex.IsMatch(Log, "delivered|deferred"));
        return OutcomeAt(far, "far");
    }

    private string OutcomeAt(SmtpSink site, string name) => site.Commands.Any(line => line.StartsWith("MAIL"))
        ? (Assert.Single(site.Received).IsEncrypted ? "encrypted" : "plain")
        : Regex.Match(Log, $@"deferred from=\S+ to=<x@{name}.test> \((.*)\)").Groups[1].Value;
}
