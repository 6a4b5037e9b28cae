using Hato.Delivery.Destinations;
using Hato.Filtering.Verdicts;

namespace Hato.Delivery.Folders;

/// <summary>The folders that a verdict comes to, once its names have been looked into. None has been written.</summary>
internal sealed class Placement
{
    public const string RefusedFolder = "refused";

    public Placement(Verdict verdict, BatchFolders folders)
    {
        if (verdict.Error is not null)
            Diversions.Add(verdict.Error);
        var filings = verdict.Action == VerdictAction.Refuse ? [new Filing(RefusedFolder, [])] : verdict.Filings;
        var forDefault = filings.FirstOrDefault(filing => folders.MeansDefault(filing.Folder));
        foreach (var filing in filings.Where(filing => !folders.MeansDefault(filing.Folder)))
        {
            if (folders.Open(filing.Folder!, out var fault) is { } folder)
                Add(folder, filing.Flags);
            else
                Diversions.Add($"cannot file into \"{Shorten(filing.Folder!)}\": {fault}");
        }

        UsesDefault = forDefault is not null || Diversions is not [];
        if (!UsesDefault)
            return;
        if (folders.OpenDefault(out var failure) is { } usual)
            Add(usual, forDefault?.Flags ?? []);
        Failure = failure;
    }

    public List<(StoreDestination Folder, IReadOnlyList<string> Flags)> Copies { get; } = [];

    public bool UsesDefault { get; }

    /// <summary>Why the default folder stands in for what the filter meant.</summary>
    public List<string> Diversions { get; } = [];

    /// <summary>Why the default folder, which is needed, cannot be had.</summary>
    public string? Failure { get; }

    public static string Shorten(string name) => name.Length <= 200 ? name : $"{name[..200]}...";

    private void Add(StoreDestination folder, IReadOnlyList<string> flags)
    {
        if (!Copies.Exists(copy => copy.Folder.Key == folder.Key))
            Copies.Add((folder, flags));
    }
}
