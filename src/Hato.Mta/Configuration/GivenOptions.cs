using System.Globalization;
using Hato.Configuration;

namespace Hato.Mta.Configuration;

/// <summary>What the command line and then each config file say. The first to speak of a setting decides it.</summary>
internal sealed class GivenOptions
{
    private const string Inherits = "inherits";

    private static readonly string[] Keys = [.. MtaOption.All.SelectMany(option => option.Keys), Inherits];

    private readonly Dictionary<string, Given> given = [];
    private readonly HashSet<string> filesRead = [];

    /// <param name="commandLine">The words of each option that was given, by its name. A flag has none.</param>
    public GivenOptions(IReadOnlyDictionary<string, string[]> commandLine)
    {
        foreach (var (name, words) in commandLine)
            given[name] = new(words, Environment.CurrentDirectory, why => new FormatException($"{name}: {why}"));
    }

    public void AddConfig(string path)
    {
        if (!filesRead.Add(path))
            return;
        var (section, directory) =
            (new ConfigSection(ConfigValue.ReadEntries(path), Keys), Path.GetDirectoryName(path)!);
        foreach (var option in MtaOption.All)
        {
            if (option.Keys.Where(section.Has).ToList() is not [var key, .. var others])
                continue;
            if (others is [var other, ..])
                throw section.Error(other, $"\"{other}\" is another name for \"{key}\", which is set too");
            string[] words = option.Value is null ? [$"{section.GetBoolean(key)}"] : WordsOf(section.GetAll(key)!);
            given.TryAdd(option.Name, new(words, directory, why => section.Error(key, $"{key}: {why}")));
        }

        foreach (var name in WordsOf(section.GetAll(Inherits) ?? []))
            AddConfig(Path.GetFullPath(name, directory));
    }

    public bool Has(string name) => given.ContainsKey(name);

    public bool Flag(string name) => given.GetValueOrDefault(name)?.Words is [] or ["True"];

    /// <summary>What a parser that throws <see cref="FormatException"/> makes of a setting's one value.</summary>
    public T? One<T>(string name, Func<string, T?> parse) => given.GetValueOrDefault(name) switch
    {
        null or { Words: ["False"] } => default,
        { Words: [[_, ..] word] } setting => setting.Parse(word, parse),
        var setting => throw setting.Error("it takes one value"),
    };

    /// <summary>Items may be given one by one, or with commas between.</summary>
    public T[]? List<T>(string name, Func<string, T> parse) => given.GetValueOrDefault(name) is not { } setting ? null :
    [
        .. setting.Words.SelectMany(
            word => word.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
            .Select(word => setting.Parse(word, parse)),
    ];

    public string? Text(string name) => One(name, word => word);

    /// <summary>A relative one starts where its config file is.</summary>
    public string? PathOf(string name) => One(name, word => FullPath(name, word));

    public string FullPath(string name, string word) => Path.GetFullPath(word, given[name].Directory);

    public int? Number(string name, int least, int most) => One<int?>(name, word => ParseNumber(word, least, most));

    /// <summary>A time that 0 turns off, which gives null.</summary>
    public TimeSpan? Seconds(string name, int most, int usual) =>
        (Number(name, 0, most) ?? usual) is > 0 and var seconds ? TimeSpan.FromSeconds(seconds) : null;

    public T? Choice<T>(string name)
        where T : struct, Enum =>
            One<T?>(name, word => word.All(char.IsAsciiLetter) && Enum.TryParse<T>(word, true, out var choice)
            ? choice
            : throw new FormatException($"it is one of {string.Join(", ", Enum.GetNames<T>()).ToLowerInvariant()}"));

    public Exception Error(string name, string why) => given[name].Error(why);

    public static int ParseNumber(string word, int least, int most) =>
        int.TryParse(word, NumberStyles.None, null, out var number) && number >= least && number <= most
            ? number
            : throw new FormatException($"it takes a whole number from {least} to {most}");

    // A list may stand in brackets of its own, or not.
    private static string[] WordsOf(ConfigValue[] values) =>
    [
        .. values.SelectMany(value => value.Items ?? [value])
            .Select(value => value.AsArgument ?? throw value.Error("expected a string, a name or a whole number")),
    ];

    private sealed record Given(string[] Words, string Directory, Func<string, Exception> Error)
    {
        public T Parse<T>(string word, Func<string, T> parse)
        {
            try
            {
                return parse(word);
            }
            catch (FormatException mistake)
            {
                throw Error(mistake.Message);
            }
        }
    }
}
