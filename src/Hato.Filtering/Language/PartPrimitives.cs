using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>The MIME parts of a message, and their own headers (RFC 5703).</summary>
internal static class PartPrimitives
{
    /// <summary>The message itself and every part; or all that are inside one.</summary>
    [Primitive("mime-parts")]
    public static Value Parts(FilterRun run, Value? within = null) =>
        Lists.Of((within is { } outer ? AsPart(outer).Inside : run.Parts).Select(part => (Value)part));

    /// <param name="parts">A part, or a list of them.</param>
    /// <param name="names">Their fields.</param>
    /// <param name="what">'text, 'address, 'type, 'subtype or 'contenttype; or else the names of parameters.</param>
    /// <param name="index">Picks one field of each part.</param>
    [Primitive("part-values")]
    public static Value Values(Value parts, Value names, Value what, Value? index = null)
    {
        var aspect = what.AsSymbol is null
            ? null
            : Texts.Choice(what, "text", "address", "type", "subtype", "contenttype");
        var values = new List<string>();
        foreach (var part in Lists.IsList(parts) ? Lists.ToArray(parts) : [parts])
        {
            var headers = AsPart(part).Part.Headers;
            Budget.Work(headers.Length);
            values.AddRange(FieldPrimitives.Fields(headers, names, index).SelectMany(field => aspect switch
            {
                null => Parameters(headers.Unfolded(field), Texts.From(what)),
                "text" => [FieldPrimitives.Trim(headers.Decode(field))],
                "address" => FieldPrimitives.AddressesIn(headers, field),
                _ => [TypeIn(headers, field, aspect)],
            }));
        }

        return Texts.ToList(values);
    }

    /// <summary>So many of its characters, with any markup taken out. A part that is not text has none.</summary>
    [Primitive("part-text")]
    public static string Text(MessagePart part, long most = long.MaxValue)
    {
        var text = part.Part.IsText ? BodyPrimitives.Readable(part.Part) : "";
        text = part.Part.MediaType == "text/html" ? text.Trim() : text;
        Budget.Work(text.Length);
        return string.Concat(
            VariablePrimitives.Shorten(text).EnumerateRunes().Take((int)Math.Clamp(most, 0, int.MaxValue)));
    }

    private static MessagePart AsPart(Value part) =>
        part.Object as MessagePart ?? throw Errors.WrongType(MessagePart.Expected, part);

    private static IEnumerable<string> Parameters(string value, List<string> names) =>
        MimeFields.Parse(value) is var (_, parameters) ? names.Select(name => parameters[name]).OfType<string>() : [];

    private static string TypeIn(HeaderBlock headers, HeaderField field, string aspect)
    {
        var isTyped = headers.HasAnyName(field, ["Content-Type", "Content-Disposition"]);
        var whole = isTyped ? MimeFields.Parse(headers.Unfolded(field))?.Head ?? "" : "";
        return aspect == "contenttype" ? whole : whole.Split('/').ElementAtOrDefault(aspect == "type" ? 0 : 1) ?? "";
    }
}
