using System.Collections.Concurrent;
using Hato.Delivery;
using Hato.Delivery.Destinations;
using Hato.Fetch.Endpoints;
using Hato.Fetch.History;
using Hato.Mail;
using Hato.Mail.Imap;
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
    /// A mailbox's stamp when every destination last had all of it, if only what has come since matters.
    /// </summary>
    public string? Since { get; init; }

    /// <summary>Whether its server has just said that nothing has come or gone since.</summary>
    public bool IsUnchanged => Since is not null && (Source as ImapMailbox)?.Status?.ToString() == Since;

    /// <summary>The same job, told from the history how far it got before.</summary>
    public FolderJob Resume(HistoryFile history, CancellationToken cancel) =>
        Source is ImapMailbox && IsRecorded && !Plan.Retention.Deletes && !Whole.IgnoresHistory
        && !Destinations.Any(each => each is FilteredDelivery filter && filter.Directory.SharesAccountWith(Source))
        && Destinations.Select(each => RouteHistory.FindFinishedStamp(history, Source.Key!, each, cancel))
            .Distinct().ToList() is [var stamp]
            ? this with { Since = stamp }
            : this;

    /// <summary>
    /// When messages leave. A server that hides what was fetched is not let to do that for a mere look at the mail.
    /// </summary>
    public Retention RetentionIn(SourceView view) => Plan.Retention with
    {
        UsesUp = view.HidesWhatIsRead && (Plan.Retention.Deletes || Destinations.Any(each => each.Key is not null)),
    };
}
