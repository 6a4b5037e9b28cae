using System.Text.RegularExpressions;
using Hato.Configuration.Editing;
using Hato.Import.Reading;

namespace Hato.Import.Drafting;

/// <summary>What Hato needs in order to do what an old config did.</summary>
internal sealed partial class Translation(OldFile file, Report report)
{
    private const string MainFilter = "filter";

    public OldFile File => file;

    public Report Report => report;

    /// <summary>What goes before the config.</summary>
    public List<string> Comments { get; } = [];

    /// <summary>The entries at the top of the fetch config.</summary>
    public List<Form> Entries { get; } = [];

    public List<SourceDraft> Sources { get; } = [];

    /// <summary>The text of each filter, by its name in ~/.hato.</summary>
    public Dictionary<string, string> Filters { get; } = [];

    /// <summary>~/.hato/filter, if the old config was itself a filter.</summary>
    public string? Filter
    {
        get => Filters.GetValueOrDefault(MainFilter);
        set => Filters[MainFilter] = value!;
    }

    /// <summary>A name like this one that can be typed after a colon, and is not taken.</summary>
    public static string FreeName(string wanted, Func<string, bool> isTaken)
    {
        var plain = Unusual().Replace(wanted, "-").Trim('-', '.');
        plain = plain is [var first, ..] && char.IsAsciiLetter(first) ? plain : $"mail{plain}";
        plain = plain[..Math.Min(plain.Length, 60)];
        return Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? plain : $"{plain}-{number}")
            .First(name => !isTaken(name));
    }

    /// <summary>The word in a host's name that people know it by.</summary>
    public static string NameFor(string host) => host.Split('.') is [.., var third, var second, var last]
        && !last.All(char.IsAsciiDigit)
            ? second is "co" or "com" or "ac" or "edu" or "org" or "net" or "ne" or "or" ? third : second
            : host.Split('.') is [var first, _] ? first : host;

    public SourceDraft AddSource(string name, Place place)
    {
        if (Sources.Count == ImportLimits.Sections)
            throw place.Error($"a config may have {ImportLimits.Sections:N0} accounts at most");
        var taken = Sources.Select(source => source.Name).ToHashSet();
        Sources.Add(new SourceDraft(FreeName(name, taken.Contains), place, report));
        return Sources[^1];
    }

    /// <summary>The filter, or else the config. A filter that a source names follows that as a comment.</summary>
    public override string ToString()
    {
        if (Filter is { } filter)
            return filter;

        List<Form> names =
            [.. Sources.Where(each => each.IsAuto).Select(each => Form.Word(ConfigText.Name(each.Name)))];
        var config = Form.List(
        [
            .. names is [] ? [] : new[] { Form.Call("auto", names) },
            .. Entries,
            Form.Call("sources", Sources.Select(source => source.ToForm())) with { IsBlock = true },
        ]);
        return FormWriter.Write(report, Form.Comment(Comments), config) + string.Concat(Filters.Select(each =>
            $"\n;; Save this as ~/.hato/{each.Key}, as --write would:\n"
            + string.Concat(each.Value.TrimEnd().Split('\n').Select(line => $";; {line}".TrimEnd() + "\n"))));
    }

    [GeneratedRegex("[^A-Za-z0-9._-]+")]
    private static partial Regex Unusual();
}
