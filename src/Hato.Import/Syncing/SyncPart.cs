using Hato.Import.Drafting;
using Hato.Import.Reading;
using Hato.Mail.Headers;

namespace Hato.Import.Syncing;

/// <summary>Another name on the near side, for a folder and those in it.</summary>
internal sealed record NameChange(string Far, string Near);

/// <summary>Some folders of an account, and where they are kept: as much as one source can say.</summary>
/// <param name="Tree">What <c>sync</c> takes, or null for another account.</param>
/// <param name="Folders">By the server's names.</param>
/// <param name="Map">The names that differ.</param>
internal sealed record SyncPart(string? Tree, FolderChoice Folders, NameChange[] Map)
{
    /// <summary>What stands for a slash in the near side's names.</summary>
    public string? Flatten { get; init; }

    /// <summary>A folder's name as Hato's config has it. Older programs wrote it as it is on the wire.</summary>
    public static string Decode(string name) =>
        name.Contains("&-") || !name.Contains('&') || !System.Text.Ascii.IsValid(name)
        ? name.Replace("&-", "&")
        : ModifiedUtf7.Decode(name);

    /// <summary>A setting's separator for the levels of a name, or null if it is a slash or is not given.</summary>
    public static string? ReadSeparator(Setting? setting) => setting?.Value.Trim('"', '\'') switch
    {
        null or "" or "/" => null,
        var text when text.Contains('/') => throw setting!.Place.Error($"{setting.Key} takes a mark such as a dot"),
        var text => text,
    };

    public static bool IsWithin(string name, string folder) =>
        name == folder || name.StartsWith($"{folder}/", StringComparison.Ordinal);

    /// <summary>Where a folder is on the near side.</summary>
    public string NearName(string far) =>
        Map.Where(each => IsWithin(far, each.Far)).MaxBy(each => each.Far.Length) is { } change
            ? (change.Near + far[change.Far.Length..]).TrimStart('/')
            : far;

    /// <summary>One part that does what both do, or null if there is none.</summary>
    public SyncPart? Join(SyncPart other, Report report, Place place)
    {
        if ((Tree, Flatten) != (other.Tree, other.Flatten)
            || Folders.Join(other.Folders, report, place) is not { } folders)
        {
            return null;
        }

        report.Spend(place, (long)(Map.Length + other.Map.Length) * (folders.Included.Length + Map.Length + 1));
        var joined = this with { Folders = folders, Map = [.. Map.Union(other.Map)] };
        return KeepsNames(this) && KeepsNames(other) ? joined : null;

        bool KeepsNames(SyncPart part) => joined.Map.DistinctBy(each => each.Far).Count() == joined.Map.Length
            && joined.Map.Select(each => each.Far).Concat(part.Folders.Included)
                .All(name => part.NearName(name) == joined.NearName(name) || !part.Folders.Has(name, report, place));
    }

    public void AddTo(SourceDraft source)
    {
        if (Tree is not null)
            source.Add("sync", null, Tree);
        if (Folders is not { Included: ["*"], Excepted: [] })
        {
            Form[] except = Folders.Excepted is [] ? [] : [Form.Call("except", Folders.Excepted.Select(Name))];
            source.Add("mailboxes", null, [.. Folders.Included.Select(Name), .. except]);
        }

        if (Map is not [])
            source.Add("map", null, Map.Select(each => Name($"{each.Far}={each.Near}")));
        if (Flatten is not null)
            source.Add("flatten", null, Flatten);

        static Form Name(string name) => Decode(name);
    }
}
