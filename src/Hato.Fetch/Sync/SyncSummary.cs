using Hato.Fetch.Sync.Merging;
using Hato.Fetch.Sync.Model;
using Hato.Fetch.Transfers;
using Hato.Mail;

namespace Hato.Fetch.Sync;

/// <summary>A step as the user is told of it.</summary>
/// <param name="Kind">What is done. A clone and a message out of the trash count as copies.</param>
/// <param name="Side">The side that is changed.</param>
/// <param name="Folder">The folder that it ends in, or is deleted from.</param>
/// <param name="Message">Where the message is, unless the step is about a folder.</param>
/// <param name="Detail">The flags that change, or the folder's former name.</param>
internal sealed record PlannedStep(StepKind Kind, Side Side, string Folder, string? Message, string? Detail);

/// <summary>What the sync of one source did, or would do.</summary>
internal sealed class SyncSummary : RunSummary
{
    private readonly List<string> sortingErrors = [];

    /// <summary>For each folder, how many steps of each kind were taken on each side.</summary>
    public SortedDictionary<string, SortedDictionary<(Side Side, StepKind Kind), long>> Folders { get; } =
        new(StringComparer.Ordinal);

    /// <summary>The steps that a dry run would take.</summary>
    public List<PlannedStep> Plan { get; } = [];

    /// <summary>The folders that wait for the user's word.</summary>
    public List<string> Held { get; } = [];

    /// <summary>How many new messages the filter was given.</summary>
    public long Sorted { get; set; }

    /// <summary>Whether the filter has taken any of those out of the inbox.</summary>
    public bool HasSortedAway { get; private set; }

    /// <summary>How many new messages are outside the limits.</summary>
    public long LeftOut { get; set; }

    public bool HasChanges => Folders.Count > 0;

    public override bool HasNews => HasChanges || Sorted + Failures.Count > 0;

    public override string Totals => string.Join(", ", new[]
    {
        $"{(CountOn(Side.Near) == 1 ? "1 change" : $"{CountOn(Side.Near)} changes")} pulled",
        $"{CountOn(Side.Far)} pushed",
        IfAny(Sorted, "given to the filter"),
        IfAny(LeftOut, "outside the limits"),
        IfAny(Held.Count, Held.Count == 1 ? "folder stopped" : "folders stopped"),
        $"{Failures.Count} failed",
    }.OfType<string>());

    public override IEnumerable<(bool IsError, string Text)> Remarks =>
        Notices.Select(text => (false, text)).Concat(Failures.Lines.Concat(Errors).Select(text => (true, text)));

    public static StepKind Plainly(StepKind kind) => kind is StepKind.Clone or StepKind.Restore ? StepKind.Copy : kind;

    public long CountOn(Side side) =>
        Folders.Values.SelectMany(counts => counts).Where(each => each.Key.Side == side).Sum(each => each.Value);

    public void Count(Step step)
    {
        Folders.TryAdd(step.Folder.Name, []);
        var (counts, key) = (Folders[step.Folder.Name], (step.Side, Plainly(step.Kind)));
        counts[key] = counts.GetValueOrDefault(key) + 1;
    }

    public void AddHold(Hold hold, string place, string otherSide, int limit)
    {
        var (name, messages) = (Printable.ShellWord(hold.Folder.Name), Messages(hold.Messages));
        var what = hold.Reason switch
        {
            HoldReason.Missing => $"it is missing, and had {messages}",
            HoldReason.Emptied => $"it has been emptied of its {messages}",
            _ => $"{messages} have been deleted from it, more than the limit of {limit}",
        };
        Held.Add(hold.Folder.Name);
        AddError(
            $"{place}: {what}, so this folder was not synced; to delete {(hold.Messages == 1 ? "it" : "them")} from "
            + $"{otherSide} too, run again with --confirm {name}; to copy {(hold.Messages == 1 ? "it" : "them")} back, "
            + $"with --restore {name}");
    }

    /// <summary>Takes in what there is to say of the filter's work.</summary>
    public void AddSorting(FetchSummary sorting)
    {
        HasSortedAway |= sorting.Deleted > 0;
        sortingErrors.AddRange(sorting.Remarks.Where(remark => remark.IsError).Select(remark => remark.Text));
        sortingErrors.ForEach(AddError);
        Notices.UnionWith(sorting.Remarks.Where(remark => !remark.IsError).Select(remark => remark.Text));
    }

    /// <summary>Forgets what has gone wrong, since all of it is about to be tried again.</summary>
    public void StartOver()
    {
        ClearTroubles();
        Held.Clear();
        sortingErrors.ForEach(AddError);
    }
}
