using System.Text;
using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Authentication.Signatures;
using Hato.Mail.Resolving;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Text;

namespace Hato.Scripting;

/// <summary><c>(hato domain-keys)</c>.</summary>
[PrimitiveGroup("mail/signing")]
internal static class SigningPrimitives
{
    private const string UsualSelector = "hato";

    [Primitive("dkim-sign", Needs = Capabilities.FileRead)]
    public static SchemeString SignWithDkim(Value text, string keyFile, Value? domain = null, Value? selector = null)
    {
        var message = RawText.MessageOf(text);
        var signer = SignerOf(message, keyFile, domain, selector);
        return WithField(message, HostCalls.Talk(_ => signer.SignWithDkim(message)));
    }

    [Primitive("domain-key-sign", Needs = Capabilities.FileRead)]
    public static SchemeString Sign(Value text, string keyFile, params ReadOnlySpan<Value> options)
    {
        var message = RawText.MessageOf(text);
        return WithField(message, DomainKeysField(message, keyFile, options));
    }

    [Primitive("domain-key-signature", Needs = Capabilities.FileRead)]
    public static string Signature(Value text, string keyFile, params ReadOnlySpan<Value> options) =>
        DomainKeysField(RawText.MessageOf(text), keyFile, options).Split(':', 2)[1].Trim();

    [Primitive("dkey-normalize-simple")]
    public static SchemeString NormalizeSimply(Value text, Value? domain = null, Value? headers = null) =>
        Normalize(text, Canonicalization.Simple, headers);

    [Primitive("dkey-normalize-nofws")]
    public static SchemeString NormalizeWithoutBlanks(Value text, Value? domain = null, Value? headers = null) =>
        Normalize(text, Canonicalization.NoBlanks, headers);

    private static SchemeString Normalize(Value source, Canonicalization form, Value? headers)
    {
        var (text, names) = (new SignedText(RawText.MessageOf(source)), NamesIn(headers));
        var bytes = new MemoryStream();
        text.WriteWhole(text.Fields.Where(field => names?.Contains(field.Name) != false), form, bytes.Write);
        return RawText.Decode(bytes.ToArray());
    }

    private static string[]? NamesIn(Value? headers) =>
        headers is { IsTrue: true } given ? [.. Texts.From(given).Select(name => name.ToLowerInvariant())] : null;

    private static string DomainKeysField(Message message, string keyFile, ReadOnlySpan<Value> options)
    {
        if (options.Length > 6)
            throw Errors.General($"expected 2 to 8 arguments, got {options.Length + 2}");
        Value?[] given = [.. options.ToArray().Select(each => each.IsTrue ? each : default(Value?)), .. new Value?[6]];
        var (signer, names) = (SignerOf(message, keyFile, given[0], given[1]), NamesIn(given[2]));
        Word(given[3], "rsa-sha1");
        Word(given[5], "dns");
        var form = Word(given[4], "nofws", "simple") is "simple" ? Canonicalization.Simple : Canonicalization.NoBlanks;
        return HostCalls.Talk(_ => signer.SignWithDomainKeys(message, form, names));

        static string? Word(Value? word, params ReadOnlySpan<string> choices) => word is { } chosen
            ? Texts.Choice(chosen.AsString is { } text ? Value.Symbol(text) : chosen, choices)
            : null;
    }

    private static Signer SignerOf(Message message, string keyFile, Value? domain, Value? selector) => new(
        HostCalls.OnDisk(_ => SigningKey.Parse(TextFile.Read(keyFile), keyFile)),
        HostName(domain, DomainName.Of(DomainKeys.SenderOf(message).Address)),
        HostName(selector, UsualSelector));

    private static string HostName(Value? given, string otherwise) =>
        DomainName.Normalize(given is { IsTrue: true } text ? Argument.Text(text) : otherwise) is var name
            && DomainName.IsHostName(name)
            ? name
            : throw Errors.General("signing needs a domain and a selector that can be names in DNS, not", name);

    // After a byte-order mark or an mbox's From line, and with the message's own line ends.
    private static SchemeString WithField(Message message, string field)
    {
        var first = message.Headers.Fields[0];
        var bytes = message.Content.Start(int.MaxValue).Span;
        var added =
            Encoding.ASCII.GetBytes(bytes[..first.End].EndsWith("\r\n"u8) ? field.Replace("\n", "\r\n") : field);
        return RawText.Decode([.. bytes[..first.Start], .. added, .. bytes[first.Start..]]);
    }
}
