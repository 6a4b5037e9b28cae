using Hato.Delivery.Destinations;
using Hato.Filtering.Verdicts;
using Hato.Mail;

namespace Hato.Delivery.Folders;

/// <summary>A folder, the flags that a message is to get there, and the message if it is not as it came.</summary>
internal readonly record struct PlacedCopy(StoreDestination Folder, IReadOnlyList<string> Flags, Message? Edited);

/// <summary>The folders that a verdict comes to, once its names have been looked into. None has been written.</summary>
internal sealed class Placement
{
    public const string RefusedFolder = "refused";

    public Placement(Verdict verdict, BatchFolders folders)
    {
        if (verdict.Error is not null)
            Diversions.Add(verdict.Error);
        var filings = verdict.Action == VerdictAction.Refuse
            ? [new Filing(RefusedFolder, []) { Edited = verdict.Edited }]
            : verdict.Filings;
        var forDefault = filings.FirstOrDefault(filing => folders.MeansDefault(filing.Folder));
        foreach (var filing in filings.Where(filing => !folders.MeansDefault(filing.Folder)))
        {
            if (folders.Open(filing.Folder!, out var fault) is { } folder)
                Add(new(folder, filing.Flags, filing.Edited));
            else
                Diversions.Add($"cannot file into \"{Shorten(filing.Folder!)}\": {fault}");
        }

        UsesDefault = forDefault is not null || Diversions is not [];
        if (!UsesDefault)
            return;
        EditedForDefault = forDefault?.Edited;
        if (folders.OpenDefault(out var failure) is { } usual)
            Add(new(usual, forDefault?.Flags ?? [], EditedForDefault));
        Failure = failure;
    }

    public List<PlacedCopy> Copies { get; } = [];

    public Message? EditedForDefault { get; }

    public bool UsesDefault { get; }

    /// <summary>Why the default folder stands in for what the filter meant.</summary>
    public List<string> Diversions { get; } = [];

    /// <summary>Why the default folder, which is needed, cannot be had.</summary>
    public string? Failure { get; }

    public static string Shorten(string name) => name.Length <= 200 ? name : $"{name[..200]}...";

    private void Add(PlacedCopy copy)
    {
        if (!Copies.Exists(other => other.Folder.Key == copy.Folder.Key))
            Copies.Add(copy);
    }
}
