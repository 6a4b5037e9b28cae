using System.Net;
using System.Text;
using Hato.Mail.Authentication;
using Hato.Mail.Authentication.Policy;
using Hato.Mail.Content;
using Hato.Mail.Resolving;

namespace Hato.Mail.Tests;

/// <summary>DNS, the envelope that a header records, DMARC and block lists.</summary>
public sealed class SenderTests : IDisposable
{
    private readonly DnsServer dns = new();

    public void Dispose() => dns.Dispose();

    [Theory]
    [InlineData(300, 1)]
    [InlineData(0, 2)]
    public async Task An_answer_is_kept_for_as_long_as_it_says(int lifetime, int questions)
    {
        dns.Txt("example.org", "a", "b").Lifetime = lifetime;
        var resolver = new Resolver(dns.EndPoint);

        Assert.Equal(["ab"], (await resolver.TextsAsync("Example.ORG.")).Records);
        Assert.Equal(["ab"], (await resolver.TextsAsync("example.org")).Records);
        Assert.Equal(questions, dns.Questions.Count);
    }

    [Fact]
    public async Task A_silent_server_is_a_failure_and_not_an_empty_answer()
    {
        dns.IsSilent = true;

        var answer = await new Resolver(dns.EndPoint, TimeSpan.FromMilliseconds(50)).TextsAsync("example.org");
        var late = await new Resolver(dns.EndPoint, TimeSpan.FromHours(1)).Within(TimeSpan.FromMilliseconds(50))
            .TextsAsync("example.org");

        Assert.Equal("DNS failed for example.org: no answer", answer.Failure);
        Assert.Contains("has run out", late.Failure);
    }

    [Fact]
    public async Task Servers_are_asked_in_order_and_only_a_failure_goes_on_to_the_next()
    {
        using DnsServer silent = new() { IsSilent = true }, second = new();
        dns.Txt("a.example", "first").Fail("b.example");
        Array.ForEach(["a.example", "b.example", "c.example"], name => second.Txt(name, "second"));

        Assert.Equal(["first", "second", null], await Task.WhenAll(Ask("a", dns), Ask("b", dns), Ask("c", dns)));
        Assert.Equal(["b.example"], second.Questions);
        Assert.Equal("second", await Ask("a", silent));

        async Task<string> Ask(string label, DnsServer first)
        {
            var servers = new NameServers([first.EndPoint, second.EndPoint], AreTrusted: false);
            var cache = new DnsCache(servers, TimeSpan.FromSeconds(first.IsSilent ? 1 : 60), wantsDnssec: false);
            var (answer, _) = await cache.Ask($"{label}.example", DnsClient.QueryType.TXT);
            return answer.Records.OfType<DnsClient.Protocol.TxtRecord>().SingleOrDefault()?.Text.Single();
        }
    }

    [Theory]
    [InlineData("nameserver 192.0.2.9|nameserver x|nameserver ::1", "192.0.2.9:53 False, [::1]:53 True")]
    [InlineData("nameserver 192.0.2.9|options edns0 trust-ad", "192.0.2.9:53 True")]
    [InlineData("search example.org", "127.0.0.1:53 True")]
    public void Only_a_near_or_vouched_for_server_is_believed_about_DNSSEC(string lines, string expected)
    {
        var servers = NameServers.Parse([.. lines.Split('|').Select(line => line.Split(' '))]);

        Assert.Equal(expected, string.Join(", ", servers.Addresses.Select(each => $"{each} {servers.Trusts(each)}")));
    }

    [Fact]
    public async Task A_name_in_another_script_is_asked_for_in_ASCII()
    {
        dns.Txt("xn--bcher-kva.example", "found");

        Assert.Equal(["found"], (await new Resolver(dns.EndPoint).TextsAsync("Bücher.example")).Records);
    }

    [Theory]
    [InlineData("from mx.a.example (rdns.example [192.0.2.1]) by me", "192.0.2.1", "mx.a.example")]
    [InlineData("from [203.0.113.5] (unknown [192.0.2.1])\n by me ([198.51.100.1])", "192.0.2.1", "[203.0.113.5]")]
    [InlineData("from [192.0.2.1] (helo=[203.0.113.5]) by me", "192.0.2.1", "[203.0.113.5]")]
    [InlineData("from unknown (HELO a.example) (192.0.2.1) by me", "192.0.2.1", "a.example")]
    [InlineData("from a (a [IPv6:2001:db8::1]); today", "2001:db8::1", "a")]
    [InlineData("from a ([10.1.1.1]) by me\nReceived: from b ([192.0.2.2]) by a", "192.0.2.2", "b")]
    [InlineData("by me ([192.0.2.1]) with local", null, null)]
    public void The_client_is_the_first_public_one_in_Received(string received, string client, string helo)
    {
        var envelope = ToMessage($"Return-Path: <>\nReceived: {received}\n\n").Envelope;

        Assert.Equal((client, helo, ""), (envelope.Client?.ToString(), envelope.Helo, envelope.Sender));
    }

    [Theory]
    [InlineData("example.org", "p=reject", "example.org", null, "pass reject")]
    [InlineData("example.org", "p=reject", "mail.example.org", null, "pass reject")]
    [InlineData("example.org", "p=reject; adkim=s", "mail.example.org", null, "fail reject")]
    [InlineData("example.org", "p=reject; adkim=s", null, "mail.example.org", "pass reject")]
    [InlineData("example.org", "p=reject; aspf=s", null, "mail.example.org", "fail reject")]
    [InlineData("example.org", "p=reject", "badexample.org", "org", "fail reject")]
    [InlineData("example.org", "p=reject; t=y", null, null, "fail quarantine")]
    [InlineData("example.org", "p=quarantine; pct=0", null, null, "fail none")]
    [InlineData("a.example.org", "p=reject; sp=none", "b.example.org", null, "pass none")]
    [InlineData("a.example.org", "p=reject; sp=nonsense", null, null, "none")]
    [InlineData("a.example.org", "p=reject; np=", null, null, "none")]
    [InlineData("example.org", "p=reject; sp=x; rua=mailto:a@example.org", null, null, "fail none")]
    [InlineData("a.example.org", "p=none; np=reject", null, null, "fail reject")]
    [InlineData("a.b.c.d.e.f.g.h.example.org", "p=reject", "example.org", null, "pass reject")]
    [InlineData("a.example.org", "p=reject; psd=y", "b.example.org", null, "fail reject")]
    [InlineData("example.net", "p=reject", "example.net", null, "none")]
    [InlineData("down.example", "p=reject", "down.example", null, "temperror")]
    [InlineData("example.org, b@example.net", "p=reject", "example.org", null, "permerror")]
    [InlineData("example.org\nFrom: b@example.org", "p=reject", "example.org", null, "permerror")]
    public async Task DMARC_needs_an_aligned_pass(
        string from, string tags, string signer, string sender, string expected)
    {
        dns.Txt("_dmarc.example.org", $"v=DMARC1; {tags}").Txt("_dmarc.example.org", "other")
            .Fail("_dmarc.down.example");

        var found = await Dmarc.CheckAsync(
            ToMessage($"From: a@{from}\n\n"),
            () => Task.FromResult<Finding[]>([Passed(signer)]),
            () => Task.FromResult(Passed(sender)),
            new Resolver(dns.EndPoint));

        Assert.Equal(expected, $"{found.Word} {found.Policy}".ToLowerInvariant().Trim());

        static Finding Passed(string domain) =>
            new(domain is null ? AuthResult.Fail : AuthResult.Pass, "") { Domain = domain ?? "example.org" };
    }

    [Theory]
    [InlineData("192.0.2.1", "127.0.0.2", "fail")]
    [InlineData("::ffff:192.0.2.1", "127.0.0.10", "fail")]
    [InlineData("2001:db8::a", "127.0.0.2", "fail")]
    [InlineData("192.0.2.2", "127.0.0.2", "pass")]
    [InlineData("192.0.2.1", "127.255.255.254", "permerror")]
    [InlineData("192.0.2.1", "127.0.0.1", "permerror")]
    [InlineData("192.0.2.1", "198.51.100.1", "permerror")]
    public async Task A_block_lists_error_codes_are_no_listings(string client, string code, string expected)
    {
        dns.Address("1.2.0.192.list.example", code)
            .Address($"a.{string.Concat(Enumerable.Repeat("0.", 23))}8.b.d.0.1.0.0.2.list.example", code);

        var found = await BlockList.CheckAsync(IPAddress.Parse(client), "list.example", new Resolver(dns.EndPoint));

        Assert.Equal(expected, found.Word);
    }

    private static Message ToMessage(string text) => new(new MessageContent(Encoding.UTF8.GetBytes(text)));
}
