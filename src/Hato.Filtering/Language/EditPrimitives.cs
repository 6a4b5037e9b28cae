using Hato.Filtering.Editing;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;

namespace Hato.Filtering.Language;

/// <summary>Editing the header. Later tests and later actions have the edited message.</summary>
internal static class EditPrimitives
{
    [Primitive("add-header")]
    public static void Add(FilterRun run, Value name, Value value, params ReadOnlySpan<Value> options) =>
        run.Revise(HeaderEditor.Add(
            run.Message,
            FieldText.Format(NameOf(name), Texts.One(value)),
            isLast: !options.IsEmpty && new NamedArguments(options, "last").Has("last")));

    [Primitive("set-header")]
    public static void Set(FilterRun run, Value name, Value value)
    {
        var old = run.Headers.Named(NameOf(name)).ToList();
        if (old is [])
            Add(run, name, value);
        else if (old is not [var only] || run.Headers.Decode(only) != Texts.One(value))
            run.Revise(HeaderEditor.Replace(run.Message, old, FieldText.Format(NameOf(name), Texts.One(value))));
    }

    /// <summary>Removes every field of a name, or the one that an index picks.</summary>
    [Primitive("remove-header")]
    public static void Remove(FilterRun run, Value name, Value? index = null) =>
        RemoveAll(run, [.. FieldPrimitives.Fields(run.Headers, Value.From(NameOf(name)), index)]);

    /// <summary>Removes those fields of a name whose places among them, from 1, are in a list.</summary>
    [Primitive("remove-headers-at")]
    public static void RemoveAt(FilterRun run, Value name, Value places)
    {
        var chosen = Lists.ToArray(places).Select(Argument.Index).ToHashSet();
        RemoveAll(run, [.. run.Headers.Named(NameOf(name)).Where((_, index) => chosen.Contains(index + 1))]);
    }

    private static void RemoveAll(FilterRun run, List<HeaderField> fields)
    {
        if (fields is not [])
            run.Revise(HeaderEditor.Remove(run.Message, fields));
    }

    private static string NameOf(Value name) => FieldText.RequireName(HeaderPrimitives.FieldName(name));
}
