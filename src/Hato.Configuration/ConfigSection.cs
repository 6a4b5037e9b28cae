using Hato.Scheme;

namespace Hato.Configuration;

/// <summary>
/// Some <c>(key value)</c> entries of a config file. A key that ends in ? may be written with or without it.
/// </summary>
internal sealed class ConfigSection
{
    private readonly Dictionary<string, ConfigValue> entries = [];

    /// <param name="written">The entries.</param>
    /// <param name="knownKeys">The keys that they may have.</param>
    /// <param name="where">For errors: nothing at the top of a file, or such as <c> in source "work"</c>.</param>
    public ConfigSection(IEnumerable<ConfigValue> written, IReadOnlyCollection<string> knownKeys, string where = "")
    {
        foreach (var entry in written)
        {
            if (entry.Items is not [{ Symbol: { } name } key, ..])
            {
                throw entry.Error(
                    $"expected (key value){where}; a config file is one list of those, as in ((interval 300))");
            }

            if (knownKeys.FirstOrDefault(known => known.TrimEnd('?') == name.TrimEnd('?')) is not { } canonical)
                throw key.Error($"unknown key \"{name}\"{where}; {Spelling.Suggest(name, knownKeys, "the keys are")}");
            if (!entries.TryAdd(canonical, entry))
                throw key.Error($"\"{name}\" is set twice{where}");
        }
    }

    public IEnumerable<string> Keys => entries.Keys;

    public bool Has(string key) => entries.ContainsKey(key);

    /// <summary>An error at the place of a key that is there.</summary>
    public SchemeException Error(string key, string message) => entries[key].Items![0].Error(message);

    /// <summary>All that follows a key, or null if it is not there.</summary>
    public ConfigValue[]? GetAll(string key) => entries.GetValueOrDefault(key)?.Items![1..];

    public ConfigValue? Get(string key) => GetAll(key) switch
    {
        null => null,
        [var value] => value,
        _ => throw Error(key, $"{key} takes one value"),
    };

    public string? GetString(string key) => Get(key) is not { } value ? null
        : value.String is [_, ..] text ? text
        : throw value.Error($"{key} takes a string in double quotes");

    /// <summary>A string, which need not be in quotes.</summary>
    public string? GetWord(string key) => Get(key)?.Symbol ?? GetString(key);

    /// <summary>What a parser that throws <see cref="FormatException"/> makes of a word.</summary>
    public T? GetParsed<T>(string key, Func<string, T> parse)
        where T : class => GetWord(key) is { } word ? Get(key)!.Parse(() => parse(word)) : null;

    public int? GetInteger(string key, int least, int most) => Get(key) is not { } value ? null
        : value.Integer is { } number && number >= least && number <= most ? (int)number
        : throw value.Error($"{key} takes a whole number from {least} to {most}");

    /// <summary>A key with no value is true.</summary>
    public bool? GetBoolean(string key) => GetAll(key) is [] ? true
        : Get(key) is not { } value ? null
        : value.Boolean ?? throw value.Error($"{key} takes #t or #f");

    public string? GetChoice(string key, IReadOnlyCollection<string> choices) => Get(key) is not { } value ? null
        : value.Word is { } word && choices.Contains(word) ? word
        : throw value.Error(
            $"{key} is one of {string.Join(", ", choices)}{(value.Word is null ? "" : $", not {value.Word}")}");
}
