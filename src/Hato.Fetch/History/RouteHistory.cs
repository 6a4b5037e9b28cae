using Hato.Delivery.Destinations;
using Hato.Delivery.Verdicts;
using Hato.Fetch.Sync.State;
using Hato.Mail;
using Hato.Mail.Selection;

namespace Hato.Fetch.History;

/// <summary>What the history knows of one route, for one pass over its source.</summary>
internal sealed class RouteHistory
{
    private readonly HistoryFile file;
    private readonly Destination destination;
    private readonly Generations generations;
    private readonly string? selection;
    private Neighbours? neighbours;

    /// <param name="file">The history.</param>
    /// <param name="source">The source's key.</param>
    /// <param name="destination">The destination, which has one.</param>
    /// <param name="generations">Theirs now.</param>
    /// <param name="selection">Which messages are being copied.</param>
    /// <param name="isEmpty">Asked of a new route: whether the destination holds no mail yet.</param>
    public RouteHistory(
        HistoryFile file,
        string source,
        Destination destination,
        Generations generations,
        Criterion selection,
        Func<bool> isEmpty)
    {
        (this.file, this.destination, this.generations) = (file, destination, generations);
        this.selection = selection.Signature;
        var known = file.Find(source, destination.Key!);
        (IsNew, Route) = (known is null, known ?? file.Add(source, destination.Key!, generations, isEmpty()));
        file.Taken.Add(Route.Id);
    }

    /// <summary>As it was before this pass.</summary>
    public HistoryRoute Route { get; }

    public bool IsNew { get; }

    public Ledger Ledger { get => field ?? throw new InvalidOperationException("it is not loaded"); private set; }

    public IntentJournal Journal
    {
        get => field ?? throw new InvalidOperationException("it is not loaded");
        private set;
    }

    /// <summary>Whether the destination may hold mail that came before this route had a history.</summary>
    public bool IsMatching => Route.Generations.Destination != generations.Destination
        || Route.Matched is null || (Route.Matched != "" && Route.Matched != selection);

    public Neighbours Neighbours => neighbours ??= new Neighbours(file, Route, destination);

    /// <summary>
    /// The source's stamp when all of it was last copied, if the destination is as it was then; or null.
    /// </summary>
    public static string? FindFinishedStamp(
        HistoryFile file, string source, Destination destination, CancellationToken cancel) =>
        destination.Key is { } key && file.Find(source, key) is { Finished.Stamp: var stamp } route
            && VersionSuffix(destination) is var suffix && stamp.EndsWith(suffix, StringComparison.Ordinal)
            && route.Generations.Destination == destination.FindGeneration(cancel)
            ? stamp[..^suffix.Length]
            : null;

    /// <summary>How many messages the source has, if it and the filter are as they were when all were copied.</summary>
    public long? CountIfFinished(string stamp) =>
        Route.Generations == generations && Route.Finished?.Stamp == WithVersion(stamp) ? Route.Finished.Messages : null;

    /// <summary>Reads the records, and finds out what a crash left half done.</summary>
    public void Load(string sourceName, SourceView view, ISet<string> notices, CancellationToken cancel)
    {
        const string change = "its UIDVALIDITY has changed, so its messages are matched by content";
        if (Route.Generations.Source != generations.Source)
            notices.Add($"{sourceName}: {change}");
        if (Route.Generations.Destination != generations.Destination)
            notices.Add($"{destination.Name}: {change}");

        Ledger = new Ledger(file.Database, Route, generations, view, cancel);
        Journal = new IntentJournal(file.Database, Route, destination, cancel);
    }

    /// <summary>Whether a message with no record may be at the destination all the same.</summary>
    public bool MayHaveMissed(Message message) => IsMatching || Neighbours.HaveCarried(message);

    /// <summary>Records messages that were not read, since the destination has them from another mailbox.</summary>
    public void NoteRepeats(List<Repeat> repeats)
    {
        foreach (var repeat in repeats.Where(repeat => Ledger.Find(repeat.Id) is null))
            Ledger.AdoptShared(repeat.Id, repeat.SharedId, repeat.Arrived);
        Ledger.Commit();
    }

    /// <summary>Records that messages without ids are about to be deleted from a source that has this mark.</summary>
    public void NoteLeaving(IEnumerable<Copy?> copies, string mark)
    {
        foreach (var copy in copies.Where(copy => copy is { Id: null }))
            Ledger.Update(copy!, mark, CopyState.Leaving);
        Ledger.Commit();
    }

    /// <summary>Forgets the messages that have been deleted from the source.</summary>
    public void Retire(IEnumerable<(Copy? Copy, bool IsDeleted)> removals)
    {
        foreach (var (copy, isDeleted) in removals)
        {
            if (copy is not null && isDeleted)
                Ledger.Retire(copy);
            else if (copy?.State == CopyState.Leaving)
                Ledger.Update(copy, id: null, CopyState.Moving);
        }

        Ledger.Commit();
    }

    /// <summary>For when every message that was selected is safe.</summary>
    /// <param name="isAll">Whether those were all that the source has.</param>
    /// <param name="finished">What lets the next run see at a glance that there is nothing new.</param>
    public void Finish(bool isAll, Finished? finished)
    {
        Action? changes = null;
        if (IsMatching && (isAll ? "" : selection) is { } matched)
            changes += () => Ledger.SetMatched(matched);
        if (isAll)
        {
            Ledger.MarkMissing();
            changes += Journal.FinishUnclaimed();
            if (finished is not null && CountIfFinished(finished.Stamp) != finished.Messages)
                changes += () => Ledger.SetFinished(finished with { Stamp = WithVersion(finished.Stamp) });
        }

        Ledger.Commit(changes);
    }

    private static string VersionSuffix(Destination destination) => destination.Version is { } version
        ? $" {version:x}"
        : "";

    private string WithVersion(string stamp) => stamp + VersionSuffix(destination);
}
