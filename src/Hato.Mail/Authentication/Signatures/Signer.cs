using System.Security.Cryptography;
using System.Text;
using Hato.Mail.Resolving;

namespace Hato.Mail.Authentication.Signatures;

/// <summary>Makes signatures. Each is a field with LF line ends, to go above all the message's others.</summary>
internal sealed record Signer(SigningKey Key, string Domain, string Selector)
{
    private const int LineLength = 76;

    /// <summary>Named once more than they stand, so that none can be added later (RFC 6376 8.15).</summary>
    private static readonly string[] Sealed = ["from", "to", "cc", "subject", "date", "reply-to", "content-type"];

    private static readonly string[] Covered =
    [
        .. Sealed, "sender", "message-id", "in-reply-to", "references", "mime-version", "content-transfer-encoding",
        "auto-submitted", "list-id", "list-post", "list-unsubscribe", "list-unsubscribe-post",
    ];

    private string Algorithm => $" a={Key.Type}-sha256;";

    private string[] Origin => [$" d={Domain};", $" s={Selector};", $" t={DateTimeOffset.UtcNow.ToUnixTimeSeconds()};"];

    /// <exception cref="MailException">The message has no From.</exception>
    public string SignWithDkim(Message message) => SignContent(Read(message), ["DKIM-Signature:", " v=1;"], Covered);

    /// <summary>
    /// The three fields by which a forwarder vouches for what it found (RFC 8617 5.1), or none if the chain has ended.
    /// </summary>
    /// <param name="message">The message, as it will be sent.</param>
    /// <param name="results">The value of the forwarder's own Authentication-Results.</param>
    /// <param name="isChainWhole">Whether any seals that it came with held.</param>
    /// <exception cref="MailException">The message has no From.</exception>
    public string SealWithArc(Message message, string results, bool isChainWhole)
    {
        var text = Read(message);
        var chain = Arc.ChainOf(text);
        var instance = (chain.Max(Arc.InstanceOf) ?? 0) + 1;
        if (instance > Arc.MostSets || text.Named("arc-seal").Any(seal => new TagList(seal.Value)["cv"] == "fail"))
            return "";

        var number = $" i={instance};";
        var findings = $"ARC-Authentication-Results:{number} {results}\n";
        var signature = SignContent(text, ["ARC-Message-Signature:", number], [.. Covered, "dkim-signature"]);
        var status = chain is [] ? "none" : isChainWhole ? "pass" : "fail";
        var seal = Fold(["ARC-Seal:", number, Algorithm, $" cv={status};", .. Origin]);

        // The seal on a broken chain covers only its own set (5.1.2).
        SignedField[] covered = [.. isChainWhole ? chain : [], SignedField.Of(findings), SignedField.Of(signature)];
        return Sign(seal, covered) + signature + findings;
    }

    /// <exception cref="MailException">The key is not RSA, or the sender is of another domain.</exception>
    public string SignWithDomainKeys(
        Message message, Canonicalization form = Canonicalization.NoBlanks, string[]? covered = null)
    {
        var text = Read(message);
        if (Key.Type != "rsa")
            throw new MailException("DomainKeys needs an RSA key");
        if (!DomainName.IsWithin(DomainName.Of(DomainKeys.SenderOf(message).Address), Domain))
            throw new MailException($"{message.Origin}: DomainKeys needs its sender to be of {Domain}");
        var fields = CoveredFields(text, covered?.Union(["from", "sender"]).ToArray()).ToList();
        var field = Fold(
        [
            "DomainKey-Signature:", " a=rsa-sha1;", " q=dns;", form == Canonicalization.Simple
                ? " c=simple;"
                : " c=nofws;",
            $" d={Domain};", $" s={Selector};", .. NameTag([.. fields.Select(each => each.Name)]),
        ]);
        return Complete(field, Key.Sign(text.HashWhole(fields, form), HashAlgorithmName.SHA1));
    }

    private string SignContent(SignedText text, string[] opening, string[] covered)
    {
        string[] names = [.. CoveredFields(text, covered).Select(field => field.Name), .. Sealed];
        var (bodyHash, _) = text.HashBody(HashAlgorithmName.SHA256, Canonicalization.Relaxed, long.MaxValue);
        var field = Fold(
        [
            .. opening, Algorithm, " c=relaxed/relaxed;", .. Origin, .. NameTag(names),
            $" bh={Convert.ToBase64String(bodyHash)};",
        ]);
        return Sign(field, text.Choose(names));
    }

    private string Sign(string field, IEnumerable<SignedField> covered)
    {
        var algorithm = HashAlgorithmName.SHA256;
        var hash = SignedText.HashFields(covered, new SignedField(field), Canonicalization.Relaxed, algorithm);
        return Complete(field, Key.Sign(hash, algorithm));
    }

    private static SignedText Read(Message message) =>
        new SignedText(message) is { IsCutShort: false } text && text.Named("from").Any()
            ? text
            : throw new MailException(
                $"{message.Origin}: only a message with From, and a header under 1 MB, can be signed");

    private static IEnumerable<SignedField> CoveredFields(SignedText text, string[]? names = null) =>
        text.Fields.Where(field => (names ?? Covered).Contains(field.Name));

    private static IEnumerable<string> NameTag(string[] names) =>
        names.Select((name, index) => $"{(index == 0 ? " h=" : "")}{name}{(index == names.Length - 1 ? ';' : ':')}");

    /// <summary>Joins pieces into lines, and starts the b= tag on one more.</summary>
    private static string Fold(string[] pieces)
    {
        var (text, column) = (new StringBuilder(), 0);
        foreach (var piece in pieces)
        {
            var fits = column + piece.Length <= LineLength;
            text.Append(fits ? piece : $"\r\n {piece.TrimStart()}");
            column = piece.Length + (fits ? column : 1);
        }

        return $"{text}\r\n b=";
    }

    private static string Complete(string field, byte[] signature)
    {
        var lines = Convert.ToBase64String(signature).Chunk(LineLength - 4).Select(line => new string(line));
        return $"{field.Replace("\r\n", "\n")}{string.Join("\n ", lines)}\n";
    }
}
