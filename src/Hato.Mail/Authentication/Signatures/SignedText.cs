using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Hato.Mail.Authentication.Signatures;

/// <summary>A header field as it travelled: a character for each byte, with CRLF inside it and none after.</summary>
internal sealed partial record SignedField(string Text)
{
    /// <summary>In lower case.</summary>
    public string Name { get; } = Text[..Text.IndexOf(':')].TrimEnd().ToLowerInvariant();

    public string Value => Text[(Text.IndexOf(':') + 1)..];

    /// <summary>From a field as it is stored, with either kind of line end.</summary>
    public static SignedField Of(string stored) => new(stored.Replace("\r\n", "\n").TrimEnd('\n').Replace("\n", "\r\n"));

    public string In(Canonicalization form) => form switch
    {
        Canonicalization.Simple => Text,
        Canonicalization.Relaxed => $"{Name}:{Blanks().Replace(Value.Replace("\r\n", ""), " ").Trim(' ')}",
        _ => Blanks().Replace(Text, "").Replace("\r", "").Replace("\n", ""),
    };

    [GeneratedRegex(@"[ \t]+")]
    private static partial Regex Blanks();
}

/// <summary>The hashes that signatures are made over. They are of the message's own bytes, never parsed anew.</summary>
internal sealed class SignedText(Message message)
{
    private readonly Dictionary<(HashAlgorithmName, Canonicalization, long), (byte[], long)> bodyHashes = [];

    public Message Message => message;

    public SignedField[] Fields { get; } = Read(message);

    /// <summary>Whether the header is too long to have been read whole.</summary>
    public bool IsCutShort => message.Headers.Length >= MailLimits.HeaderBytes;

    /// <summary>Hashes fields, and last a signature's own with its value left out (RFC 6376 3.7).</summary>
    public static byte[] HashFields(
        IEnumerable<SignedField> fields, SignedField signature, Canonicalization form, HashAlgorithmName algorithm)
    {
        var unsigned = new SignedField(TagList.WithoutSignature(signature.Text));
        var text = string.Join("\r\n", fields.Append(unsigned).Select(field => field.In(form)));
        return CryptographicOperations.HashData(algorithm, Encoding.Latin1.GetBytes(text));
    }

    public IEnumerable<SignedField> Named(string name) => Fields.Where(field => field.Name == name);

    /// <summary>For each name, the last field that has it and is not yet taken, if any (RFC 6376 5.4.2).</summary>
    public IEnumerable<SignedField> Choose(IEnumerable<string> names, SignedField? except = null)
    {
        var left = Fields.Where(field => !ReferenceEquals(field, except))
            .GroupBy(field => field.Name)
            .ToDictionary(group => group.Key, group => new Stack<SignedField>(group));
        foreach (var name in names)
        {
            if (left.TryGetValue(name, out var fields) && fields.TryPop(out var field))
                yield return field;
        }
    }

    /// <summary>The hash of the canonical body's first bytes, and the length of all of it.</summary>
    public (byte[] Hash, long Length) HashBody(HashAlgorithmName algorithm, Canonicalization form, long limit)
    {
        if (bodyHashes.TryGetValue((algorithm, form, limit), out var known))
            return known;
        using var hash = IncrementalHash.CreateHash(algorithm);
        var body = new CanonicalBody(hash.AppendData, form, limit);
        var content = message.Content.OpenWindow();
        var blankLine = content.Find("\n"u8, message.Headers.Length, content.Length);
        content.CopyTo(body, blankLine < 0 ? content.Length : blankLine + 1, content.Length);
        body.Finish(endsEmptyBody: form == Canonicalization.Simple);
        return bodyHashes[(algorithm, form, limit)] = (hash.GetHashAndReset(), body.Total);
    }

    /// <summary>DomainKeys' one hash: of the fields, and then the blank line and body if there is one.</summary>
    public byte[] HashWhole(IEnumerable<SignedField> fields, Canonicalization form)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA1);
        WriteWhole(fields, form, hash.AppendData);
        return hash.GetHashAndReset();
    }

    /// <summary>What <see cref="HashWhole"/> is the hash of.</summary>
    public void WriteWhole(IEnumerable<SignedField> fields, Canonicalization form, Action<ReadOnlySpan<byte>> output)
    {
        output(Encoding.Latin1.GetBytes(string.Concat(fields.Select(field => $"{field.In(form)}\r\n"))));
        var body = new CanonicalBody(output, form);
        message.Content.OpenWindow().CopyTo(body, message.Headers.Length, message.Content.Length);
        body.Finish(endsEmptyBody: false);
    }

    private static SignedField[] Read(Message message)
    {
        var header = Encoding.Latin1.GetString(message.Content.Start(message.Headers.Length).Span);
        return [.. message.Headers.Fields.Select(field => SignedField.Of(header[field.Start..field.End]))];
    }
}
