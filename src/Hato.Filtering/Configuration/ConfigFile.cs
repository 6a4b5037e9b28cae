using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Expansion;
using Hato.Scheme.Text;

namespace Hato.Filtering.Configuration;

/// <summary>A config file: one list of <c>(key value)</c> entries, read as Scheme data and never evaluated.</summary>
/// <remarks>Every fault is a <see cref="SchemeException"/> with its file, line and column.</remarks>
public sealed class ConfigFile
{
    private readonly Dictionary<string, SyntaxList> entries = [];

    public ConfigFile(string path, IReadOnlyCollection<string> knownKeys)
    {
        var forms = SourceFile.Open(path).ReadForms(foldCase: false);
        if (forms is [_, var extra, ..])
            throw extra.Error("a config file holds one list, with all its (key value) entries inside");

        foreach (var entry in forms is [var list] ? list.AsList("a list of (key value) entries") : [])
        {
            if (entry is not SyntaxList { Items: [Identifier key, ..], Tail: null } setting)
            {
                throw entry.Error(
                    "expected (key value); a config file is one list of those, as in ((mail-dir \"~/Mail\"))");
            }

            if (!knownKeys.Contains(key.Text))
                throw key.Error($"unknown key \"{key.Text}\"; the keys are {string.Join(", ", knownKeys)}");
            if (!entries.TryAdd(key.Text, setting))
                throw key.Error($"\"{key.Text}\" is set twice");
        }
    }

    public string? GetString(string key) => ValueOf(key) switch
    {
        null => null,
        Literal { Value.Object: SchemeString { Length: > 0 } text } when !text.CodePoints.Contains(0) =>
            text.ToString(),
        var other => throw other.Error($"{key} takes a string in double quotes, not", other.ToDatum()),
    };

    public T? GetChoice<T>(string key)
        where T : struct, Enum
    {
        if (ValueOf(key) is not { } value)
            return null;

        // The manual writes these both as 'mbox and as mbox.
        var word = (value is SyntaxList { Items: [Identifier { Text: "quote" }, var quoted] } ? quoted : value)
            .ToDatum().Object?.ToString();
        var choices = Enum.GetValues<T>().ToDictionary(choice => choice.ToString().ToLowerInvariant());
        return choices.TryGetValue(word ?? "", out var chosen)
            ? chosen
            : throw value.Error($"{key} is one of {string.Join(", ", choices.Keys)}, not", value.ToDatum());
    }

    private Syntax? ValueOf(string key) => entries.GetValueOrDefault(key) switch
    {
        null => null,
        { Items: [_, var value] } => value,
        var entry => throw entry.Error($"{key} takes one value"),
    };
}
