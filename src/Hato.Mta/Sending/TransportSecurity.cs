using System.Net;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Hato.Mail;
using Hato.Mail.Network;
using Hato.Mail.Resolving;
using Hato.Mta.Configuration;
using Hato.Mta.Logging;

namespace Hato.Mta.Sending;

/// <summary>A domain that mail is going to.</summary>
/// <param name="Name">Normalized.</param>
/// <param name="IsSigned">Whether DNSSEC vouches for which its servers are.</param>
/// <param name="Policy">Its MTA-STS policy, if it has one in force.</param>
internal sealed record MailDomain(string Name, bool IsSigned, StsPolicy? Policy);

/// <summary>Works out what DANE (RFC 7672) and MTA-STS (RFC 8461) ask of a connection. DANE comes first.</summary>
/// <param name="settings">The settings.</param>
/// <param name="resolver">Says which answers are secure.</param>
/// <param name="trust">The authorities that MTA-STS relies on.</param>
/// <param name="log">Hears of what fails a policy that is only being tried out.</param>
internal sealed class TransportSecurity(MtaSettings settings, Resolver resolver, TlsPolicy trust, MtaLog log)
{
    private readonly StsCache policies = new(
        $"{settings.Paths.State}/mta-sts", new StsSource(resolver, trust, settings.Sending.StsPort), log);

    public StsPolicy? FindPolicy(string domain, CancellationToken cancel) =>
        settings.Sending.UsesSts && policies.Find(domain, cancel) is { Mode: not StsMode.None } policy ? policy : null;

    /// <summary>Null if TLS is to be used only as it is offered.</summary>
    /// <exception cref="MailException">The host must not be given the domain's mail for now.</exception>
    public TlsDemand? FindDemand(MailDomain domain, string host, DnsAnswer<IPAddress> addresses)
    {
        var dane = settings.Sending.UsesDane ? FindDane(domain, host, addresses) : null;
        var isVouchedFor = dane?.Check is not null && domain.IsSigned;

        // Where the MX record could be forged, a host's own TLSA records do not show that it is the domain's.
        if (domain.Policy is { } policy && !isVouchedFor && !policy.Names(host)
            && Judge(domain, $"{host} is not one of the servers that it names") is { } fault)
        {
            throw new MailException($"MTA-STS of {domain.Name}: {fault}");
        }

        var isTrial = domain.Policy?.Mode == StsMode.Testing;
        if (domain.Policy is null || dane?.Check is not null || (dane is not null && isTrial))
            return dane;
        return new TlsDemand($"MTA-STS of {domain.Name}", isTrial ? $"trial {domain.Name}" : "pkix", Check)
        {
            IsTrial = isTrial,
        };

        // The advice after the semicolon is for hato fetch.
        string? Check(X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors) =>
            trust.FindFault(certificate, chain, errors) is { } flaw
                ? Judge(domain, $"{host}: {flaw.Split(';')[0]}")
                : null;
    }

    /// <summary>The fault, if the policy is enforced.</summary>
    private string? Judge(MailDomain domain, string fault)
    {
        if (domain.Policy!.Mode == StsMode.Enforce)
            return fault;
        log.Notice($"MTA-STS of {domain.Name} is being tested, and would fail: {fault}");
        return null;
    }

    private TlsDemand? FindDane(MailDomain domain, string host, DnsAnswer<IPAddress> addresses)
    {
        // A host in an unsigned zone is not asked for TLSA records, which some name servers cannot bear (2.2.2).
        string[] bases = addresses switch
        {
            { IsSecure: true, CanonicalName: { } canonical } => [canonical, host],
            { IsSecure: true } => [host],
            { CanonicalName: not null } when resolver.AliasAsync(host).GetAwaiter().GetResult().IsSecure => [host],
            _ => [],
        };
        foreach (var name in bases)
        {
            var answer = resolver.TlsaAsync(name, settings.Sending.MxPort).GetAwaiter().GetResult();
            if (answer.Failure is { } failure)
                throw new MailException($"DANE: {failure}");
            if (answer is not { IsSecure: true, Records: [_, ..] })
                continue;

            // Records that are all unusable still promise TLS (2.2).
            Tlsa[] usable = [.. answer.Records.Where(Dane.IsUsable)];
            string[] names = domain.IsSigned ? [name, domain.Name] : [name];
            var identity = string.Join(' ', usable.Select(record => $"{record}").Order().Concat(names));
            return new TlsDemand("DANE", identity, usable is [] ? null : new Dane(usable, names).FindFault)
            {
                ServerName = name,
            };
        }

        return null;
    }
}
