using Hato.Filtering;
using Hato.Mail;

namespace Hato.Fetch;

/// <summary>How often something happened, and the first few cases. Its size does not grow with the mailbox.</summary>
public sealed class Tally
{
    private const int MostExamples = 10;

    private readonly List<Omission> examples = [];

    public long Count { get; private set; }

    public IReadOnlyList<Omission> Examples => examples;

    internal void Add(Omission one)
    {
        if (++Count <= MostExamples)
            examples.Add(one);
    }
}

/// <summary>What a run did.</summary>
public sealed class FetchSummary
{
    /// <summary>Messages that are safely delivered, each counted once however many folders it went to.</summary>
    public long Delivered { get; private set; }

    public long Discarded { get; private set; }

    public SortedDictionary<string, long> CopiesByFolder { get; } = new(StringComparer.Ordinal);

    /// <summary>Messages that could not be read or stored. They are still in their source.</summary>
    public Tally Failures { get; } = new();

    public Tally Skips { get; } = new();

    /// <summary>Delivered messages that went to the default folder because something went wrong.</summary>
    public Tally Diversions { get; } = new();

    /// <summary>Troubles with no one message, such as a source that broke off.</summary>
    public List<string> Errors { get; } = [];

    public bool IsInterrupted { get; internal set; }

    public bool IsSuccess => Failures.Count == 0 && Errors is [] && !IsInterrupted;

    internal void Record(MessageBatch batch, IReadOnlyList<Delivery> deliveries)
    {
        batch.Failures.ForEach(Failures.Add);
        batch.Skips.ForEach(Skips.Add);
        foreach (var delivery in deliveries)
        {
            foreach (var folder in delivery.Folders)
                CopiesByFolder[folder] = CopiesByFolder.GetValueOrDefault(folder) + 1;

            if (delivery.Failure is not null)
                Failures.Add(new Omission(delivery.Message.Origin, delivery.Failure));
            else if (delivery.IsDiscarded)
                Discarded++;
            else
                Delivered++;

            if (delivery is { Failure: null, Diversion: { } diversion })
                Diversions.Add(new Omission(delivery.Message.Origin, diversion));
        }
    }
}
