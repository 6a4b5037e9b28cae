using Hato.Delivery.Destinations;
using Hato.Mail;

namespace Hato.Fetch.Transfers;

/// <summary>A folder that a trial run reached, and where its mail would go.</summary>
internal sealed record Trial(string Source, int? Messages, IReadOnlyList<string> Destinations);

/// <summary>What a run did. Each message counts once, however many destinations it has.</summary>
internal sealed class FetchSummary : RunSummary
{
    private readonly Dictionary<string, long> matches = [];

    public long Delivered { get; private set; }

    public long Discarded { get; private set; }

    public long AlreadyThere { get; set; }

    /// <summary>Messages that need nothing more.</summary>
    public long Safe => Delivered + Discarded + AlreadyThere;

    /// <summary>Messages that -f and -r left out.</summary>
    public long Unselected { get; private set; }

    /// <summary>Messages that were removed from their source.</summary>
    public long Deleted { get; set; }

    public SortedDictionary<string, long> CopiesByFolder { get; } = new(StringComparer.Ordinal);

    public Tally Skips { get; } = new("skipped");

    /// <summary>Delivered messages that went to the default folder because something went wrong.</summary>
    public Tally Diversions { get; } = new("sent to the default folder");

    /// <summary>Delivered messages that should have left their source, and have not.</summary>
    public Tally Undeleted { get; } = new("not deleted");

    /// <summary>Messages that were copied as they are, though they may not be what they should.</summary>
    public Tally Doubts { get; } = new("warning");

    public List<MissingMessage> Missing { get; } = [];

    public List<Trial> Trials { get; } = [];

    public IEnumerable<string> AllNotices => Notices.Concat(MatchNotices).Concat(Doubts.Lines);

    public override bool IsSuccess => base.IsSuccess && Undeleted.Count + Missing.Count == 0;

    public override bool HasNews => Delivered + Discarded + Deleted + Failures.Count > 0;

    public override string Totals => string.Join(", ", new[]
    {
        $"{Messages(Delivered)} delivered",
        IfAny(Discarded, "discarded"),
        IfAny(AlreadyThere, "already there"),
        IfAny(Unselected, "not selected"),
        IfAny(Deleted, "deleted"),
        $"{Failures.Count} failed",
        $"{Skips.Count} skipped",
    }.OfType<string>());

    public override IEnumerable<(bool IsError, string Text)> Remarks => AllNotices
        .Concat(Skips.Lines)
        .Concat(Diversions.Lines)
        .Concat(Diversions.Count > 0 ? ["~/.hato/filter.log says why each message went to the default folder"] : [])
        .Select(text => (false, text))
        .Concat(Failures.Lines.Concat(Undeleted.Lines).Concat(Errors).Select(text => (true, text)));

    private Tally[] Tallies => [Failures, Skips, Diversions, Undeleted, Doubts];

    // A tree has a destination for each folder.
    private IEnumerable<string> MatchNotices => matches.Count == 0 ? [] :
    [
        $"{(matches.Count == 1 ? matches.Keys.First() : $"{matches.Count} destinations")}: "
        + $"{Messages(matches.Values.Sum())} that the history did not know "
        + $"{(matches.Values.Sum() == 1 ? "was" : "were")} already there, matched by content; --all copies regardless",
    ];

    /// <summary>Fails the run if a source may have mail that it does not show.</summary>
    public void RequireWhole(string name, SourceView view)
    {
        if (view.Shortfall is { } shortfall)
            AddError($"{name}: not all of it could be seen: {shortfall}");
    }

    public void AddMatches(string destination, long count) =>
        matches[destination] = matches.GetValueOrDefault(destination) + count;

    /// <summary>Takes in the summary of a folder that was copied beside others.</summary>
    public void Absorb(FetchSummary part)
    {
        (Delivered, Discarded, Deleted) =
            (Delivered + part.Delivered, Discarded + part.Discarded, Deleted + part.Deleted);
        (AlreadyThere, Unselected) = (AlreadyThere + part.AlreadyThere, Unselected + part.Unselected);
        foreach (var (folder, copies) in part.CopiesByFolder)
            CopiesByFolder[folder] = CopiesByFolder.GetValueOrDefault(folder) + copies;
        foreach (var (destination, count) in part.matches)
            AddMatches(destination, count);
        foreach (var (own, other) in Tallies.Zip(part.Tallies))
            own.Absorb(other);
        foreach (var error in part.Errors)
            AddError(error);
        Causes.AddRange(part.Causes);
        Missing.AddRange(part.Missing);
        Trials.AddRange(part.Trials);
        Notices.UnionWith(part.Notices);
    }

    public void Record(MessageBatch batch)
    {
        batch.Failures.ForEach(Failures.Add);
        batch.Skips.ForEach(Skips.Add);
        batch.Doubts.ForEach(Doubts.Add);
        Unselected += batch.Unselected;
        AlreadyThere += batch.Repeats.Count;
    }

    /// <summary>Counts a message by what each of its destinations did with it.</summary>
    public void Record(Message message, DeliveryResult[] deliveries)
    {
        foreach (var folder in deliveries.SelectMany(delivery => delivery.Folders))
            CopiesByFolder[folder] = CopiesByFolder.GetValueOrDefault(folder) + 1;

        if (Array.Find(deliveries, delivery => delivery.Failure is not null) is { Failure: { } failure })
            Failures.Add(new Omission(message.Origin, failure));
        else if (Array.TrueForAll(deliveries, delivery => delivery.WasThere))
            AlreadyThere++;
        else if (Array.TrueForAll(deliveries, delivery => delivery.WasThere || delivery.IsDiscarded))
            Discarded++;
        else
            Delivered++;

        foreach (var diverted in deliveries.Where(delivery => delivery is { Failure: null, Diversion: not null }))
            Diversions.Add(new Omission(message.Origin, diverted.Diversion!));
    }

}
