using Hato.Fetch.Planning;
using Hato.Filtering;
using Hato.Mail;

namespace Hato.Fetch.Transfers;

/// <summary>One folder of one source, and where its mail goes.</summary>
internal sealed record Job(
    FetchPlan Whole, SourcePlan Plan, MessageSource Source, IReadOnlyList<Destination> Destinations)
{
    /// <summary>Whether no other folder's mail will come before or after.</summary>
    public bool IsAlone { get; init; }

    public bool IsRecorded =>
        Plan.KeepsHistory && Source.Key is not null && Destinations.Any(each => each.Key is not null);

    /// <summary>The shared ids that each destination has been given in this run, from whichever folder.</summary>
    public required HashSet<(Destination, string)> Shown { get; init; }
}
