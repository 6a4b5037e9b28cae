using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scripting;

/// <summary><c>(hato mime)</c>.</summary>
[PrimitiveGroup("mail/mime")]
internal static class MimePrimitives
{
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
    public static Value ParseType(string text) => MimeFields.Parse(text) is var (head, parameters)
        ? Value.Cons(head, Lists.Of(parameters.Select(each => Value.Cons(each.Name.ToLowerInvariant(), each.Value))))
        : Value.False;

    [Primitive("mime-file-name")]
    public static string? FileName(Value headers) => MimeFields.FileName(name => Ref(headers, name).AsString);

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
        return Subtree([.. leaves.Select(leaf => MessagePart.Ancestry(leaf).Reverse().ToArray())], depth: 0);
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
