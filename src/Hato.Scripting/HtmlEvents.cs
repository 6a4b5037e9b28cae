using System.Text;
using Hato.Filtering.Language;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using MimeKit.Text;

namespace Hato.Scripting;

/// <summary>
/// <c>(hato html-parser)</c>: HTML as a list of events in which every start has its end. End tags that were left out
/// are supplied, and nothing is moved or added otherwise, so any text takes linear time.
/// </summary>
[PrimitiveGroup("mail/html")]
internal sealed class HtmlEvents(Value entities)
{
    /// <summary>Elements inside one another. Deeper ones follow each other, as in a browser.</summary>
    private const int MostDepth = 512;

    private readonly List<Value> events = [];
    private readonly List<string> open = [];

    // The tokenizer gives one text in several pieces.
    private readonly StringBuilder held = new();

    /// <summary>Each is (start tag attributes), (end supplied?), or another kind with a string.</summary>
    [Primitive("read-html-events")]
    public static Value Read(Machine machine, Value source, Value entities) =>
        new HtmlEvents(entities).ReadAll(TextOf(machine, source));

    [Primitive("html-void-tag?")]
    public static bool IsVoid(string tag) => tag is "area" or "base" or "br" or "col" or "embed" or "hr" or "img"
        or "input" or "link" or "meta" or "param" or "source" or "track" or "wbr";

    [Primitive("html-block-tag?")]
    public static bool IsBlock(string tag) => tag is "address" or "article" or "aside" or "blockquote" or "center"
        or "dd" or "div" or "dl" or "dt" or "fieldset" or "figure" or "footer" or "form" or "header" or "hr" or "li"
        or "main" or "nav" or "ol" or "p" or "pre" or "section" or "table" or "ul" or ['h', >= '1' and <= '6'];

    [Primitive("html-escape")]
    public static string Escape(string text) =>
        text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;")
            .Replace("\"", "&quot;").Replace("'", "&#39;");

    private static string TextOf(Machine machine, Value source) =>
        source.AsString ?? RawText.Decode(RawText.BytesOf(RawText.OrCurrentInput(machine, source)).Span).ToString();

    /// <summary>The elements that a start tag ends, and those that it does not look past for them.</summary>
    private static (string[] Ended, string[] Bounds) EndedBy(string tag) => tag switch
    {
        "li" => (["li"], ["ul", "ol", "table"]),
        "dt" or "dd" => (["dt", "dd"], ["dl", "table"]),
        "td" or "th" => (["td", "th"], ["tr", "table"]),
        "tr" => (["tr"], ["table"]),
        "thead" or "tbody" or "tfoot" => (["thead", "tbody", "tfoot"], ["table"]),
        "option" => (["option"], ["select"]),
        "body" => (["head"], []),
        _ => ([], []),
    };

    private Value ReadAll(string html)
    {
        var tokenizer = new HtmlTokenizer(new StringReader(html)) { DecodeCharacterReferences = entities.IsNull };
        while (tokenizer.ReadNextToken(out var token))
        {
            Budget.Tick(4 * Pair.Size);
            Budget.Work(open.Count);
            Take(token);
        }

        CloseDownTo(0);
        EndText();
        return Lists.Of(events);
    }

    private void Take(HtmlToken token)
    {
        switch (token)
        {
            case HtmlTagToken { IsEndTag: false } tag:
                Start(tag.Name.ToLowerInvariant(), tag);
                break;
            case HtmlTagToken tag when open.LastIndexOf(tag.Name.ToLowerInvariant()) is >= 0 and var depth:
                CloseDownTo(depth + 1);
                Close(isSupplied: false);
                break;
            case HtmlCommentToken { IsBogusComment: true, Comment: ['?', .. var instruction] }:
                Add("process", instruction.TrimEnd('?'));
                break;
            case HtmlCommentToken comment:
                Add("comment", comment.Comment);
                break;
            case HtmlDocTypeToken type:
                Add("decl", $"{type}"[2..^1]);
                break;
            case HtmlDataToken text:
                held.Append(entities.IsNull || open is [.., "script" or "style"] ? text.Data : Decode(text.Data));
                break;
        }
    }

    private string Decode(string text)
    {
        foreach (var entity in Lists.ToArray(entities))
        {
            Budget.Work(text.Length);
            var (name, meaning) = entity.AsPair ?? throw Errors.WrongType("a pair of a name and its text", entity);
            text = text.Replace($"&{name.AsSymbol ?? Argument.Text(name)};", Escape(Argument.Text(meaning)));
        }

        return HtmlUtils.HtmlDecode(text);
    }

    private void Start(string name, HtmlTagToken tag)
    {
        var (ended, bounds) = EndedBy(name);
        End(ended, bounds);
        if (IsBlock(name))
            End(["p"], ["table", "button"]);
        CloseDownTo(MostDepth - 1);

        var attributes = tag.Attributes.Select(each => Value.Cons(
            Value.Symbol(each.Name.ToLowerInvariant()), each.Value is { } value ? Value.List(value) : Value.Null));
        Add("start", Value.Symbol(name), Lists.Of(attributes));
        open.Add(name);
        if (tag.IsEmptyElement || IsVoid(name))
            Close(isSupplied: false);
    }

    private void End(string[] names, string[] bounds)
    {
        var depth = names is [] ? -1 : open.FindLastIndex(each => names.Contains(each) || bounds.Contains(each));
        if (depth >= 0 && names.Contains(open[depth]))
            CloseDownTo(depth);
    }

    private void CloseDownTo(int depth)
    {
        while (open.Count > depth)
            Close(isSupplied: true);
    }

    private void Close(bool isSupplied)
    {
        open.RemoveAt(open.Count - 1);
        Add("end", isSupplied);
    }

    private void Add(string kind, params ReadOnlySpan<Value> details)
    {
        EndText();
        events.Add(Value.Cons(Value.Symbol(kind), Value.List(details)));
    }

    private void EndText()
    {
        if (held.Length > 0)
            events.Add(Value.List(Value.Symbol("text"), held.ToString()));
        held.Clear();
    }
}
