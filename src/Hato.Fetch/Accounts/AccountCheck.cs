using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Hato.Fetch.Discovery;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Transfers;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Network;
using Hato.Mail.Resolving;

namespace Hato.Fetch.Accounts;

internal enum Health
{
    Ok,
    Note,
    Warning,
    Failed,
}

/// <summary>What one step of a check found, and what to do about it.</summary>
internal sealed record CheckResult(string Step, Health Health, string Text, string? Advice = null);

/// <summary>Tries an account a step at a time, and stops at the first that later ones depend on.</summary>
/// <param name="server">With its login.</param>
/// <param name="resolver">Null for the system's way of finding hosts, which every other command uses.</param>
/// <param name="report">Is told of each step as it ends.</param>
internal sealed class AccountCheck(Endpoint.Server server, Resolver? resolver, Action<CheckResult> report)
{
    private const int NearlyFullPercent = 90;

    private static readonly TimeSpan SoonExpired = TimeSpan.FromDays(14);

    private readonly MailProvider? provider = MailProvider.OfServer(server.Account);
    private ServerAccount account = server.Account;
    private AccountSurvey? survey;

    /// <summary>The account, with its host's address if a resolver is to be asked for that.</summary>
    public static ServerAccount Locate(ServerAccount account, Resolver? resolver)
    {
        if (resolver is null || account.IsLoopback || IPAddress.TryParse(account.Host, out _))
            return account;
        var answers = Task.WhenAll(
            resolver.AddressesAsync(account.Host, AddressFamily.InterNetwork),
            resolver.AddressesAsync(account.Host, AddressFamily.InterNetworkV6)).GetAwaiter().GetResult();
        return account with
        {
            Address = answers.SelectMany(answer => answer.Records).FirstOrDefault()
                ?? throw new MailException(answers[0].Failure ?? $"{account.Host} has no address"),
        };
    }

    public void Run()
    {
        if (Step("DNS", FindHost, _ => "check the host's spelling, and that this machine is on a network")
            && Step("TLS", Connect, AdviseOnConnecting)
            && Step("Login", LogIn, AdviseOnLogin))
        {
            using (survey)
            {
                Step("Folders", ListFolders, _ => "check the source's mailboxes against the server's names");
                Step("Quota", ReadQuota, _ => null);
            }
        }

        foreach (var limit in provider?.LimitsOf(account.Protocol) ?? [])
            report(new(provider!.Name, Health.Note, limit));
    }

    private static string Amount(ulong count, bool isKilobytes) => !isKilobytes ? $"{count:N0}"
        : count < 10 << 10 ? $"{count:N0} KB"
        : $"{count >> 10:N0} MB";

    private bool Step(string name, Func<string, IEnumerable<CheckResult>> take, Func<string, string?> advise)
    {
        try
        {
            foreach (var result in take(name))
                report(result);
            return true;
        }
        catch (Exception failure)
            when (failure is SocketException or ArgumentException || MailException.IsExpected(failure))
        {
            var text = failure.Message.Replace($"{account}: ", "");
            report(new(name, Health.Failed, text, advise(text)));
            return false;
        }
    }

    private IEnumerable<CheckResult> FindHost(string step)
    {
        account = Locate(account, resolver);
        var addresses = account.Address is { } known ? $"{known}"
            : account.IsLoopback ? "this machine"
            : string.Join(", ", Dns.GetHostAddresses(account.Host).Take(2));
        yield return new(step, Health.Ok, $"{account.Host} is {addresses}");
    }

    private IEnumerable<CheckResult> Connect(string step)
    {
        if (TlsProbe.Try(account, default) is not var (version, expires))
        {
            yield return account.IsLoopback
                ? new(step, Health.Ok, "not needed, since the server is on this machine")
                : new(step, Health.Warning, "none: the login and the mail go unencrypted", "take allow-plaintext? out");
            yield break;
        }

        var day = expires.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        yield return account.Tls.Fingerprints is not []
            ? new(step, Health.Ok, $"{version}, with the pinned certificate")
            : new(step, Health.Ok, $"{version}, with a trusted certificate that lasts until {day}",
                expires - DateTime.Now < SoonExpired ? "if the server is yours, renew its certificate" : null);
    }

    private string AdviseOnConnecting(string failure) =>
        failure.Contains("certificate") ? "check the host's name; ca-file and fingerprint are keys of a source"
        : failure.Contains("cannot connect") ? "check the port, and that no firewall is in the way"
        : $"check that port {account.Port} is for {(account.UsesImplicitTls ? "TLS from the start" : "STARTTLS")}";

    private IEnumerable<CheckResult> LogIn(string step)
    {
        survey = new AccountSurvey(account, default);
        yield return account.Credential is { } credential
            ? new(step, Health.Ok, $"as {account.User}, by {(credential.IsToken ? "OAuth 2" : "password")}")
            : new(step, Health.Ok, "none is set");
    }

    private string? AdviseOnLogin(string failure) => account.Credential is { IsToken: true } ? null
        : provider?.PasswordAdvice ?? (failure.Contains("refused the user name") ? "check the user name too" : null);

    private IEnumerable<CheckResult> ListFolders(string step)
    {
        if (survey!.CountInbox() is not { } count)
            yield break;
        var folders = server is Endpoint.Imap ? $"{survey.ListFolders().Length:N0}" : "1";
        if (server is Endpoint.Imap { Mailboxes: { } patterns })
            folders += $", of which the source takes {survey.ListFolders(patterns).Length:N0}";
        yield return new(step, Health.Ok, $"{folders}; the inbox has {FetchSummary.Messages(count)}");
    }

    private IEnumerable<CheckResult> ReadQuota(string step) => survey!.ReadQuotas() switch
    {
        null => [],
        [] => [new(step, Health.Ok, "the server tells of none")],
        var quotas => quotas.Select(quota => Judge(step, quota)),
    };

    private static CheckResult Judge(string step, Quota quota)
    {
        var percent = (int)Math.Min(100.0 * quota.Used / quota.Limit, int.MaxValue);
        var text = $"{Amount(quota.Used, quota.IsStorage)} of {Amount(quota.Limit, quota.IsStorage)}"
            + $"{(quota.IsStorage ? "" : " messages")} ({percent}%)";
        return percent < NearlyFullPercent ? new(step, Health.Ok, text) : new(
            step, percent < 100 ? Health.Warning : Health.Failed, text,
            "a full account refuses new mail: delete some, or move it here with hato fetch --delete-after");
    }
}
