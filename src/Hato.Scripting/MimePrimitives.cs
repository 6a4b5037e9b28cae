using System.Text;
using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using ContentDisposition = MimeKit.ContentDisposition;
using ContentType = MimeKit.ContentType;

namespace Hato.Scripting;

/// <summary><c>(hato mime)</c>.</summary>
[PrimitiveGroup("mail/mime")]
internal static class MimePrimitives
{
    private const int LongestFileNameBytes = 200;

    /// <summary>Names in lower case, with values undecoded: decoding could make a person's name an address.</summary>
    public static Value ToList(HeaderBlock headers)
    {
        Budget.Work(headers.Length);
        return Lists.Of(headers.Fields.Select(field =>
            Value.Cons(headers.NameOf(field).ToLowerInvariant(), headers.Unfolded(field))));
    }

    /// <summary>A pair of the mbox's From line, or <c>#f</c>, and the fields. A port is left at the body.</summary>
    [Primitive("read-header-block")]
    public static Value ReadHeader(Machine machine, Value? source = null)
    {
        var given = RawText.OrCurrentInput(machine, source);
        var bytes =
            given.Object is InputPort port ? RawText.Read(port, stopsAtBlankLine: true) : RawText.BytesOf(given);
        var headers = new HeaderBlock(bytes[..Math.Min(bytes.Length, MailLimits.HeaderBytes)]);
        var first = bytes.Span[..(headers.Fields is [var field, ..] ? field.Start : 0)];
        return Value.Cons(
            first.StartsWith("From "u8) ? RawText.Decode(first.TrimEnd("\r\n"u8)) : Value.False, ToList(headers));
    }

    [Primitive("mime-ref")]
    public static Value Ref(Value headers, Value name, Value? otherwise = null)
    {
        var wanted = name.AsSymbol ?? Argument.Text(name);
        foreach (var field in Lists.ToArray(headers))
        {
            var (key, value) = field.AsPair ?? throw Errors.WrongType("a pair of a name and a value", field);
            if (wanted.Equals(key.AsSymbol ?? key.AsString, StringComparison.OrdinalIgnoreCase))
                return value;
        }

        return otherwise ?? Value.False;
    }

    [Primitive("mime-decode-header")]
    public static string DecodeHeader(string text) => HeaderBlock.DecodeWords(text, text.Length);

    /// <summary>Reads Content-Disposition too, which has the same form with no slash.</summary>
    [Primitive("mime-parse-content-type")]
    public static Value ParseType(string text)
    {
        if (text.Length > MailLimits.ParsedFieldBytes)
            return Value.False;
        var bytes = Encoding.UTF8.GetBytes(text);
        var (head, parameters) =
            text.Split(';')[0].Contains('/') && ContentType.TryParse(Charsets.ParserOptions, bytes, out var type)
                ? (type.MimeType, type.Parameters)
                : ContentDisposition.TryParse(Charsets.ParserOptions, bytes, out var disposition)
                    ? (disposition.Disposition, disposition.Parameters)
                    : default;
        return head is null ? Value.False : Value.Cons(
            head.ToLowerInvariant(),
            Lists.Of(parameters.Select(each => Value.Cons(each.Name.ToLowerInvariant(), each.Value))));
    }

    /// <summary>The name that a part's sender gave it, cut down to one that is safe in any directory.</summary>
    [Primitive("mime-file-name")]
    public static string? FileName(Value headers)
    {
        if ((Parameter("content-disposition", "filename") ?? Parameter("content-type", "name")) is not { } given)
            return null;
        var name = string.Concat(given.Split('/', '\\')[^1].Select(each => Printable.IsUnsafe(each) ? '_' : each));
        while (Encoding.UTF8.GetByteCount(name) > LongestFileNameBytes)
            name = name[Math.Max(name.Length - LongestFileNameBytes, char.IsHighSurrogate(name[0]) ? 2 : 1)..];
        return name.Trim().TrimStart('.', '-', '~', ' ') is [_, ..] plain ? plain : "attachment";

        string? Parameter(string field, string parameter) =>
            Ref(headers, field).AsString is { } value && ParseType(value).AsPair is var (_, parameters)
                ? Ref(parameters, parameter).AsString
                : null;
    }

    [Primitive("mime-text->bytevector")]
    public static Bytevector ToBytes(Value source) => new(RawText.BytesOf(source).ToArray());

    /// <summary>The tree of parts, each as its fields and then either a body or a list of the parts inside.</summary>
    [Primitive("read-mime-tree")]
    public static Value ReadTree(Machine machine, Value? source = null)
    {
        var message = RawText.MessageOf(RawText.OrCurrentInput(machine, source));
        Budget.Allocate(message.Content.Length);
        var leaves = MimePart.Of(message, int.MaxValue).ToList();
        if (leaves.Count == MailLimits.ParsedParts)
            throw Errors.General($"a message must have fewer than {MailLimits.ParsedParts:N0} parts");
        return Subtree([.. leaves.Select(leaf => Ancestry(leaf).Reverse().ToArray())], depth: 0);
    }

    private static IEnumerable<MimePart> Ancestry(MimePart leaf)
    {
        for (var part = leaf; part is not null; part = part.Parent)
            yield return part;
    }

    /// <summary>The part that some paths from the top down to a leaf have in common at a depth.</summary>
    private static Value Subtree(MimePart[][] paths, int depth)
    {
        var part = paths[0][depth];
        var inside = paths[0].Length == depth + 1
            ? BodyOf(part)
            : Lists.Of(paths.GroupBy(path => path[depth + 1]).Select(group => Subtree([.. group], depth + 1)));
        return Value.Cons(ToList(part.Headers), inside);
    }

    // An attached file keeps its bytes, even if it is text.
    private static Value BodyOf(MimePart part) => part.IsText && FileName(ToList(part.Headers)) is null
        ? Value.From(part.ReadText())
        : new Bytevector(Budget.Copy(part.Unpack(int.MaxValue, new())));
}
