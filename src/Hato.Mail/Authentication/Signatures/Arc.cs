using System.Text.RegularExpressions;
using Hato.Mail.Resolving;

namespace Hato.Mail.Authentication.Signatures;

/// <summary>Checks the chain of seals that forwarders leave on a message (RFC 8617 5.2).</summary>
internal static partial class Arc
{
    public const int MostSets = 50;

    /// <summary>A set's fields, in the order in which a seal covers them.</summary>
    private static readonly string[] Names = ["arc-authentication-results", "arc-message-signature", "arc-seal"];

    /// <summary>A message's ARC fields, in the order in which a seal covers them.</summary>
    public static SignedField[] ChainOf(SignedText text) =>
    [
        .. text.Fields.Where(field => Names.Contains(field.Name))
            .OrderBy(field => (InstanceOf(field), Names.IndexOf(field.Name))),
    ];

    /// <summary>The number of a field's set, if it is written as it must be (3.9).</summary>
    public static int? InstanceOf(SignedField field) =>
        (field.Name == Names[0] ? LeadingInstance().Match(field.Value).Groups[1].Value : new TagList(field.Value)["i"])
        is { Length: 1 or 2 } digits && digits.All(char.IsAsciiDigit)
            ? int.Parse(digits)
            : null;

    public static async Task<Finding> VerifyAsync(SignedText text, Resolver resolver)
    {
        var chain = ChainOf(text);
        if (chain is [])
            return new(AuthResult.None, "it has no ARC seals");
        var sets = chain.Length / Names.Length;
        var isWhole = chain.Length % Names.Length == 0 && chain.Index().All(each =>
            InstanceOf(each.Item) == (each.Index / Names.Length) + 1
                && each.Item.Name == Names[each.Index % Names.Length]);
        if (!isWhole || sets > MostSets || text.IsCutShort)
            return new(AuthResult.Fail, $"its ARC fields do not make up to {MostSets} whole sets, numbered from 1");

        if (chain.Select(FindFault).FirstOrDefault(fault => fault is not null) is { } malformed)
            return new(AuthResult.Fail, malformed);

        var latest = new Signature(chain[^2]);
        var content = await latest.Judge(async () =>
            (await Dkim.VerifyContent(latest, text, resolver, Canonicalization.Relaxed)).Reason);
        if (content.State != SignatureState.Valid)
            return Broken(content, $"message signature {sets}");
        for (var instance = sets; instance > 0; instance--)
        {
            var seal = await VerifySeal(chain[..(instance * Names.Length)], resolver);
            if (seal.State != SignatureState.Valid)
                return Broken(seal, $"seal {instance}");
        }

        return new(AuthResult.Pass, sets == 1 ? "its seal holds" : $"all {sets} seals hold")
        {
            Domain = new Signature(chain[^1]).Domain,
        };
    }

    private static string? FindFault(SignedField field)
    {
        if (field.Name == Names[0])
            return null;
        var tags = new TagList(field.Value);
        var fault = !TagList.IsGrammatical(field.Value) || !tags.IsWellFormed ? "its tags are not well formed"
            : tags["t"] is not null && tags.Number("t") is null ? "its t= tag is not a number"
            : field.Name == Names[1] && tags.List("h")?.Contains(Names[2]) == true ? "it covers ARC-Seal"
            : null;
        var part = field.Name == Names[1] ? "message signature" : "seal";
        return fault is null ? null : $"{part} {InstanceOf(field)}: {fault}";
    }

    [GeneratedRegex(@"\A\s*i\s*=\s*([0-9]+)\s*(?:\([^()]*\)\s*)*;")]
    private static partial Regex LeadingInstance();

    // The RFC calls every failure permanent, but no filter should refuse mail because DNS was slow.
    private static Finding Broken(SignatureFinding finding, string part) =>
        new(finding.State == SignatureState.DnsError
            ? AuthResult.TempError
            : AuthResult.Fail, $"{part}: {finding.Reason}")
        {
            Domain = finding.Domain,
        };

    private static Task<SignatureFinding> VerifySeal(SignedField[] chain, Resolver resolver)
    {
        var seal = new Signature(chain[^1]);
        return seal.Judge(async () =>
        {
            seal.Require("a", "cv");
            if (seal.Tags["cv"]!.ToLowerInvariant() != (chain.Length == Names.Length ? "none" : "pass"))
                throw SignatureException.Malformed("its sealer did not find the chain whole");
            if (seal.Tags["h"] is not null)
                throw SignatureException.Malformed("it has an h= tag");
            var key = await seal.FetchKey(resolver);
            seal.Verify(
                key,
                SignedText.HashFields(chain[..^1], seal.Field, Canonicalization.Relaxed, seal.Hash),
                "a sealed field has changed, or another key made the seal");
            seal.RequireStrength(key);
            return "the seal holds";
        });
    }
}
