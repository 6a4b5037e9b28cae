using System.Net;
using System.Net.Sockets;
using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Authentication.Spf;
using Hato.Mail.Resolving;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;

namespace Hato.Scripting;

/// <summary><c>(hato dns)</c> and <c>(hato spf)</c>.</summary>
[PrimitiveGroup("mail/dns")]
internal static class DnsPrimitives
{
    private static readonly Setting Server = new(Value.False);

    /// <summary>Null for the system's.</summary>
    public static IPEndPoint? ChosenServer(Machine machine) => ParseServer(Server.ValueIn(machine));

    [Primitive("dns-server-parameter")]
    public static Parameter ServerParameter() => Server;

    [Primitive("dns-lookup", Needs = Capabilities.Network)]
    public static string? Address(FilterRun run, string name, Value? server = null) =>
        AddressesOf(name, ResolverFor(run, server)).FirstOrDefault();

    [Primitive("dns-lookup/full", Needs = Capabilities.Network)]
    public static Value Addresses(FilterRun run, string name, Value? server = null) =>
        Lists.OfStrings(AddressesOf(name, ResolverFor(run, server)));

    [Primitive("dns-text", Needs = Capabilities.Network)]
    public static string? Text(FilterRun run, string name, Value? server = null) =>
        Records(ResolverFor(run, server).TextsAsync(name)).FirstOrDefault();

    [Primitive("dns-text/full", Needs = Capabilities.Network)]
    public static Value AllTexts(FilterRun run, string name, Value? server = null) =>
        Lists.OfStrings(Records(ResolverFor(run, server).TextsAsync(name)));

    [Primitive("dns-mx", Needs = Capabilities.Network)]
    public static Value Exchangers(FilterRun run, string name, Value? server = null) => Lists.Of(
        Records(ResolverFor(run, server).ExchangersAsync(name)).Order()
            .Select(each => Value.List(each.Preference, each.Host)));

    [Primitive("hato-spf-result", Needs = Capabilities.Network)]
    public static Value SpfResult(FilterRun run, string ip, string helo, string sender)
    {
        var envelope = new Envelope
        {
            Client = IpAddresses.Parse(ip) ?? throw Errors.WrongType("an IP address", ip),
            Helo = helo,
            Sender = sender is "" || sender.Contains('@') ? sender : $"postmaster@{sender}",
        };
        var resolver = run.Host.Resolver.Within(MailLimits.DnsForMessage);
        return Value.Symbol(HostCalls.Await(SpfCheck.RunAsync(envelope, resolver)).Word);
    }

    [Primitive("hato-spf-rule", Needs = Capabilities.Network)]
    public static string? SpfRule(FilterRun run, string domain) =>
        Records(run.Host.Resolver.TextsAsync(domain)).FirstOrDefault(SpfRecord.IsOne);

    private static IEnumerable<string> AddressesOf(string name, Resolver resolver) =>
        from family in new[] { AddressFamily.InterNetwork, AddressFamily.InterNetworkV6 }
        from address in Records(resolver.AddressesAsync(name, family))
        select $"{address}";

    private static IPEndPoint? ParseServer(Value server) =>
        server.IsTrue ? HostCalls.Parse(Argument.Text(server), Resolver.ParseServer) : null;

    private static Resolver ResolverFor(FilterRun run, Value? server) =>
        server is { IsTrue: true } given ? ((ScriptHost)run.Host).ResolverFor(ParseServer(given)) : run.Host.Resolver;

    /// <summary>A server's failure is an error, so that it is not taken for there being no records.</summary>
    private static IReadOnlyList<T> Records<T>(Task<DnsAnswer<T>> question) => HostCalls.Await(question) switch
    {
        { Failure: { } failure } => throw Errors.General(failure),
        var answer => answer.Records,
    };
}
