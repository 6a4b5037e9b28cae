using System.Net.Sockets;
using Hato.Mail.Resolving;

namespace Hato.Mail.Authentication.Policy;

/// <summary>What a domain asks to be done with mail that fails.</summary>
internal enum DmarcPolicy
{
    None,
    Quarantine,
    Reject,
}

internal sealed record DmarcFinding(AuthResult Result, string Reason, DmarcPolicy? Policy = null)
    : Finding(Result, Reason);

/// <summary>Whether the domain in From is one that SPF or DKIM vouches for (RFC 9989).</summary>
internal sealed class Dmarc
{
    private const int MostLabelsAsked = 7;

    private readonly string author;
    private readonly Resolver resolver;

    private Dmarc(string author, Resolver resolver) => (this.author, this.resolver) = (author, resolver);

    /// <param name="message">The message.</param>
    /// <param name="dkim">Checks its signatures. Neither check is made for a domain with no policy.</param>
    /// <param name="spf">Checks its envelope.</param>
    /// <param name="resolver">Finds the records.</param>
    public static async Task<DmarcFinding> CheckAsync(
        Message message, Func<Task<Finding[]>> dkim, Func<Task<Finding>> spf, Resolver resolver)
    {
        var authors = message.Headers.GetAddresses("From").Select(DomainName.Of).Distinct().ToList();
        if (authors is not [var author] || !DomainName.IsHostName(author) || message.Headers.Named("From").Count() > 1)
            return new(AuthResult.PermError, "it does not have one From field, with one domain");
        try
        {
            return await new Dmarc(author, resolver).Check(dkim, spf) with { Domain = author };
        }
        catch (MailException failure)
        {
            return new(AuthResult.TempError, failure.Message) { Domain = author };
        }
    }

    private static DmarcPolicy? ParsePolicy(string? word) => word switch
    {
        "none" => DmarcPolicy.None,
        "quarantine" => DmarcPolicy.Quarantine,
        "reject" => DmarcPolicy.Reject,
        _ => null,
    };

    private static bool WantsReports(Record record) =>
        record.Tags["rua"]?.Split(',').Any(uri => Uri.IsWellFormedUriString(uri.Trim(), UriKind.Absolute)) == true;

    /// <summary>The domain that one owner holds, given a domain and the records at and above it (4.10.2).</summary>
    private static string OrganizationOf(string domain, List<Record> records) => records switch
    {
        [] => domain,
        [.., var top] when top.Tags["psd"] == "y" && top.Domain != domain =>
            string.Join('.', domain.Split('.').TakeLast(top.Domain.Count('.') + 2)),
        [.., var top] => top.Domain,
    };

    private async Task<DmarcFinding> Check(Func<Task<Finding[]>> dkim, Func<Task<Finding>> spf)
    {
        var record = await Fetch(author);
        if (record is null && await WalkUp(author) is [.., var top] records)
            record = records.Find(each => each.Domain == OrganizationOf(author, records)) ?? top;
        if (record is null)
            return new(AuthResult.None, $"{author} has no DMARC record");

        // A record with a mistake in any policy asks for nothing, and counts only if it wants reports (4.10.1).
        var mistake = Array.Find(["p", "sp", "np"], tag => record.Tags[tag] is { } word && ParsePolicy(word) is null);
        if (mistake is not null && !WantsReports(record))
            return new(AuthResult.None, $"the DMARC record of {record.Domain} has an invalid {mistake}= tag");

        var policy = mistake is null ? await PolicyOf(record) : DmarcPolicy.None;
        var aligned = new List<(string Method, Finding Finding)>();
        foreach (var signature in await dkim())
            await Consider("DKIM", signature, "adkim");
        if (!aligned.Exists(each => each.Finding.Result == AuthResult.Pass))
            await Consider("SPF", await spf(), "aspf");

        return aligned.OrderBy(each => each.Finding.Result).FirstOrDefault() switch
        {
            (var method, { Result: AuthResult.Pass } passed) =>
                new(AuthResult.Pass, $"{method} passed for {passed.Domain}", policy),
            (_, { } undecided) => new(AuthResult.TempError, undecided.Reason, policy),
            _ => new(AuthResult.Fail, $"neither DKIM nor SPF passed for a domain aligned with {author}", policy),
        };

        async Task Consider(string method, Finding finding, string modeTag)
        {
            if (finding is { Result: AuthResult.Pass or AuthResult.TempError, Domain: { } domain }
                && (domain == author || (record.Tags[modeTag] != "s" && await SharesOrganization(domain))))
            {
                aligned.Add((method, finding));
            }
        }
    }

    private async Task<DmarcPolicy> PolicyOf(Record record)
    {
        var tags = record.Tags;
        var isMadeUp = record.Domain != author && tags["np"] is not null
            && !(await resolver.AddressesAsync(author, AddressFamily.InterNetwork)).NameExists;
        var policy = (isMadeUp ? ParsePolicy(tags["np"]) : null)
            ?? (record.Domain != author ? ParsePolicy(tags["sp"]) : null)
            ?? ParsePolicy(tags["p"])
            ?? DmarcPolicy.None;

        // RFC 7489's pct= said the same as t=y of a share of the mail. No mail is refused by chance.
        var isTrial = tags["t"] == "y" || tags.Number("pct") < 100;
        return isTrial && policy != DmarcPolicy.None ? policy - 1 : policy;
    }

    private async Task<bool> SharesOrganization(string domain) =>
        domain.Split('.').TakeLast(2).SequenceEqual(author.Split('.').TakeLast(2))
        && OrganizationOf(domain, await WalkUp(domain)) == OrganizationOf(author, await WalkUp(author));

    /// <summary>The records at a domain and above it, up to one that says where a public suffix ends (4.10).</summary>
    private async Task<List<Record>> WalkUp(string domain)
    {
        var labels = domain.Split('.');
        var records = new List<Record>();
        for (var count = labels.Length; count > 0; count = Math.Min(count - 1, MostLabelsAsked))
        {
            if (await Fetch(string.Join('.', labels[^count..])) is not { } record)
                continue;
            records.Add(record);
            if (record.Tags["psd"] is "y" or "n")
                break;
        }

        return records;
    }

    private async Task<Record?> Fetch(string domain)
    {
        var answer = await resolver.TextsAsync($"_dmarc.{domain}");

        // A private network's resolver may know nothing of top-level domains, and hardly any has a record.
        if (answer.Failure is { } failure && domain.Contains('.'))
            throw new MailException(failure);
        var texts = answer.Records.Where(text => new TagList(text.Split(';')[0])["v"] == "DMARC1").ToList();
        return texts is [var only] ? new Record(domain, new TagList(only.ToLowerInvariant())) : null;
    }

    private sealed record Record(string Domain, TagList Tags);
}
