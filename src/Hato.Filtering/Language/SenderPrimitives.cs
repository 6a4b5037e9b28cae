using Hato.Mail.Authentication;
using Hato.Mail.Authentication.Policy;
using Hato.Mail.Authentication.Signatures;
using Hato.Mail.Resolving;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;

namespace Hato.Filtering.Language;

/// <summary>Whether the sender is who the message says. Only these ask DNS anything.</summary>
internal static class SenderPrimitives
{
    /// <summary>
    /// False only if it is signed and every signature is shown to be bad. Otherwise, the best of them.
    /// </summary>
    [Primitive("domain-key-verify")]
    public static Value VerifySignatures(FilterRun run, Value? text = null)
    {
        var checks = text is { } given && !IsWholeText(run, given.AsString)
            ? new SenderChecks(RawText.MessageOf(given), run.Resolver)
            : run.Checks;
        SignatureFinding[] findings = [.. run.Await(() => checks.Dkim), .. run.Await(() => checks.DomainKeys)];
        var word = findings.MinBy(finding => finding.State)?.State switch
        {
            null => "no-domain-key",
            SignatureState.Valid => "valid",
            SignatureState.DnsError => "dns-error",
            SignatureState.Weak => "valid-but-weak",
            SignatureState.Expired => "expired",
            SignatureState.InvalidButTesting => "invalid-but-testing",
            SignatureState.NoKeyRecord => "no-dns-txt",
            SignatureState.BadKeyRecord => "invalid-dns-txt",
            SignatureState.UnknownKeyType => "unknown-key-type",
            SignatureState.Revoked => "no-public-key",
            SignatureState.Malformed => "invalid-domain-key",
            _ => null,
        };
        return word is null ? Value.False : Value.Symbol(word);
    }

    [Primitive("dkim-result")]
    public static Value Dkim(FilterRun run) =>
        Value.Symbol(run.Await(() => run.Checks.Dkim).MinBy(finding => finding.State)?.Word ?? "none");

    [Primitive("dkim-domains")]
    public static Value Signers(FilterRun run) => Lists.OfStrings(run.Await(() => run.Checks.Dkim)
        .Where(finding => finding.State == SignatureState.Valid)
        .Select(finding => finding.Domain!)
        .Distinct());

    [Primitive("spf-result")]
    public static Value Spf(FilterRun run) => Value.Symbol(run.Await(() => run.Checks.Spf).Word);

    [Primitive("dmarc-result")]
    public static Value Dmarc(FilterRun run) => Value.Symbol(run.Await(() => run.Checks.Dmarc).Word);

    [Primitive("dmarc-policy")]
    public static Value Policy(FilterRun run) => run.Await(() => run.Checks.Dmarc).Policy is { } policy
        ? Value.Symbol($"{policy}".ToLowerInvariant())
        : Value.False;

    [Primitive("arc-result")]
    public static Value Arc(FilterRun run) => Value.Symbol(run.Await(() => run.Checks.Arc).Word);

    [Primitive("client-ip")]
    public static string? Client(FilterRun run) => run.Original.Envelope.Client?.ToString();

    [Primitive("blacklisted?")]
    public static bool IsListed(FilterRun run, Value ip, string zone)
    {
        if (!DomainName.IsHostName(DomainName.Normalize(zone)))
            throw Errors.WrongType("a block list's domain", zone);

        // What is no address is on no list. It may have come from the message, so it is no error either.
        return ip.IsTrue && IpAddresses.Parse(Argument.Text(ip)) is { } address
            && run.Await(() => BlockList.CheckAsync(address, zone, run.Resolver)).Result == AuthResult.Fail;
    }

    // Text that is not UTF-8 would not give its bytes back.
    private static bool IsWholeText(FilterRun run, string? text) => text is not null && run.HasMessage
        && text.Length <= run.Message.Content.Length && run.Message.Content.Length <= 4L * text.Length
        && text == HeaderPrimitives.MailText(run);
}
