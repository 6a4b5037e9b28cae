using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>
/// Every value that some fields, or the envelope, have. An index picks one field: 1 the first, -1 the last.
/// </summary>
internal static class FieldPrimitives
{
    private const char DetailSeparator = '+';

    /// <summary>The fields of some names, name by name, or the one that an index picks (RFC 5260 6).</summary>
    public static IEnumerable<HeaderField> Fields(HeaderBlock headers, Value names, Value? index)
    {
        var fields = Texts.From(names).SelectMany(headers.Named);
        return index switch
        {
            null => fields,
            { IsFixnum: true, Bits: > 0 and <= int.MaxValue and var place } => fields.Skip((int)place - 1).Take(1),
            { IsFixnum: true, Bits: < 0 and >= -int.MaxValue and var place } =>
                fields.Reverse().Skip((int)-place - 1).Take(1),
            { } other => throw Errors.WrongType("an index other than 0", other),
        };
    }

    /// <summary>A word with no domain is an address only where the field has no better, as in "From: root".</summary>
    public static List<string> AddressesIn(HeaderBlock headers, HeaderField field) =>
        headers.AddressesIn(field).ToList() is var all && all.Exists(HasDomain) ? all.FindAll(HasDomain) : all;

    public static bool IsSenderPart(string name) => name.ToLowerInvariant() switch
    {
        "from" => true,
        "to" => false,
        _ => throw Errors.General($"an envelope has \"from\" and \"to\", and no \"{name}\""),
    };

    [Primitive("header-values")]
    public static Value HeaderValues(FilterRun run, Value names, Value? index = null) => index is null
        ? Gather(run, names, static (run, name) => Array.ConvertAll(run.Headers.GetAll(name), Trim))
        : Texts.ToList(Fields(run.Headers, names, index).Select(run.Headers.Decode).Select(Trim));

    [Primitive("address-values")]
    public static Value AddressValues(FilterRun run, Value names, Value? index = null) => index is null
        ? Gather(run, names, static (run, name) => [.. run.Headers.Named(name).SelectMany(
            field => AddressesIn(run.Headers, field))])
        : Texts.ToList(Fields(run.Headers, names, index).SelectMany(field => AddressesIn(run.Headers, field)));

    [Primitive("envelope-values")]
    public static Value EnvelopeValues(FilterRun run, Value parts) => Texts.ToList(Texts.From(parts)
        .Select(part => IsSenderPart(part) ? run.Original.Envelope.Sender : run.Original.Envelope.Recipient)
        .OfType<string>());

    /// <summary>The part of each address that has it. A bounce's empty sender has every part, empty.</summary>
    [Primitive("address-parts")]
    public static Value AddressParts(Value part, Value addresses)
    {
        var name = Texts.Choice(part, "all", "localpart", "domain", "user", "detail");
        return Texts.ToList(Texts.From(addresses).Select(address => PartOf(address, name)).OfType<string>());
    }

    private static bool HasDomain(string address) =>
        address.LastIndexOf('@') is > 0 and var at && at < address.Length - 1;

    // An encoded word can start or end with a blank (RFC 5228 5.7).
    public static string Trim(string value) => value.AsSpan().Trim(" \t") is var kept && kept.Length < value.Length
        ? kept.ToString()
        : value;

    private static Value Gather(FilterRun run, Value names, Func<FilterRun, string, string[]> read)
    {
        Value[] all = [];
        foreach (var name in new Texts(names))
        {
            Budget.Allocate(16L * all.Length);
            all = all is [] ? run.Remembered(name, read) : [.. all, .. run.Remembered(name, read)];
        }

        return Lists.Of(all.AsSpan());
    }

    private static string? PartOf(string address, string part)
    {
        if (part == "all" || address == "")
            return address;
        if (!HasDomain(address))
            return null;
        var at = address.LastIndexOf('@');
        var local = address[..at] is ['"', .. var quoted, '"'] ? quoted : address[..at];
        return part switch
        {
            "domain" => address[(at + 1)..],
            "localpart" => local,
            _ => local.Split(DetailSeparator, 2).ElementAtOrDefault(part == "user" ? 0 : 1),
        };
    }
}
