using System.Globalization;

namespace Hato.Import.Reading;

/// <summary>A key of an old config, with its values and the comments before it.</summary>
internal sealed class Setting(string key, string[] values, Place place, IEnumerable<string> comments)
{
    private string[] unclaimed = [.. comments];

    /// <summary>As it was written.</summary>
    public string Key => key;

    public string[] Values => values;

    public string Value => string.Join(' ', values);

    /// <summary>The first word, in lower case.</summary>
    public string Word => Value.TrimStart().Split(' ', '\t', '\n', '#', ';')[0].ToLowerInvariant();

    public Place Place => place;

    /// <summary>How to quote it, if its lines hold other settings too.</summary>
    public string? Spelling { get; init; }

    public bool IsUsed { get; set; }

    public bool IsOn => Word switch
    {
        "yes" or "true" or "on" or "1" => true,
        "no" or "false" or "off" or "0" => false,
        _ => throw place.Error($"{key} takes yes or no"),
    };

    public int ToNumber(int least = 0, int most = int.MaxValue) =>
        int.TryParse(Word, NumberStyles.AllowLeadingSign, null, out var number) && number >= least && number <= most
            ? number
            : throw place.Error($"{key} takes a whole number from {least} to {most}");

    /// <summary>Its comments, for the first who asks.</summary>
    public string[] ClaimComments()
    {
        (var claimed, unclaimed) = (unclaimed, []);
        return claimed;
    }
}

/// <summary>The settings of one account, store or the like. Keys ignore case.</summary>
/// <param name="heading">Its kind as the key, and its name as the value.</param>
internal sealed class Section(Setting heading)
{
    private readonly Dictionary<string, List<Setting>> byKey = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<Setting> settings = [];

    public Setting Heading => heading;

    public string Name => Heading.Values.FirstOrDefault("");

    public IReadOnlyList<Setting> Settings => settings;

    /// <summary>Where to look for a key that it lacks.</summary>
    public Section? Defaults { get; set; }

    /// <summary>The last setting with any of some keys, which counts as translated from then on.</summary>
    public Setting? this[params string[] keys] => All(keys).LastOrDefault();

    public bool Is(string kind) => Heading.Key.Equals(kind, StringComparison.OrdinalIgnoreCase);

    public void Add(Setting setting)
    {
        if (settings.Count == ImportLimits.SettingsInSection)
            throw setting.Place.Error($"a section may have {ImportLimits.SettingsInSection:N0} settings at most");
        settings.Add(setting);
        byKey.TryAdd(setting.Key, []);
        byKey[setting.Key].Add(setting);
    }

    public List<Setting> All(params string[] keys)
    {
        List<Setting> found =
            [.. keys.SelectMany(key => byKey.GetValueOrDefault(key, [])).OrderBy(each => each.Place.Line)];
        found.ForEach(each => each.IsUsed = true);
        var inherited = Defaults?.All(keys) ?? [];
        return found is [] ? inherited : found;
    }

    /// <summary>Counts all its settings as dealt with, since the whole has no effect or has been reported.</summary>
    public void Dismiss() => settings.ForEach(each => each.IsUsed = true);

    public Setting Require(string key) => this[key] is { Value: not "" } found
        ? found
        : throw Heading.Place.Error($"{Heading.Key} {Name} has no {key}".TrimStart());
}
