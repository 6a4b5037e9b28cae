using System.Collections.Concurrent;
using Hato.Delivery;
using Hato.Delivery.Destinations;
using Hato.Fetch.Endpoints;
using Hato.Mail;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Transfers;

/// <summary>A message that several mailboxes show, at one destination.</summary>
internal readonly record struct SharedCopy(Destination Destination, string SharedId);

/// <summary>One folder of one source, and where its mail goes.</summary>
internal sealed record FolderJob(
    FetchPlan Whole, SourcePlan Plan, MessageSource Source, IReadOnlyList<Destination> Destinations)
{
    /// <summary>The source, as a folder of its tree.</summary>
    public Branch? Branch { get; init; }

    /// <summary>Whether no other folder's mail will come before or after.</summary>
    public bool IsAlone { get; init; }

    public bool IsRecorded =>
        Plan.KeepsHistory && Source.Key is not null && Destinations.Any(each => each.Key is not null);

    /// <summary>What this run has done with such messages, from whichever folder.</summary>
    public required ConcurrentDictionary<SharedCopy, Evidence> Shown { get; init; }

    public required Trash Trash { get; init; }

    /// <summary>
    /// When messages leave. A server that hides what was fetched is not let to do that for a mere look at the mail.
    /// </summary>
    public Retention RetentionIn(SourceView view) => Plan.Retention with
    {
        UsesUp = view.HidesWhatIsRead && (Plan.Retention.Deletes || Destinations.Any(each => each.Key is not null)),
    };
}
