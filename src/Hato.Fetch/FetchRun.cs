using System.Collections.Concurrent;
using Hato.Configuration;
using Hato.Delivery;
using Hato.Fetch.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Fetch.History;
using Hato.Fetch.Junk;
using Hato.Fetch.Transfers;
using Hato.Filtering.Checking;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch;

/// <summary>One pass over a plan's sources. A source that fails is reported, and holds up no other.</summary>
internal sealed class FetchRun : IDisposable
{
    private readonly FetchPlan plan;
    private readonly StopTokens stopping;
    private readonly Log? debugLog;
    private readonly EndpointOpener opener;
    private readonly Dictionary<SourcePlan, IReadOnlyList<Branch>> scanned = new(ReferenceEqualityComparer.Instance);
    private readonly ConcurrentDictionary<SharedCopy, Evidence> shown = [];
    private readonly Trash trash;
    private readonly JunkRounds junk;

    /// <summary>Finds what mistakes it can before any mail moves: a bad filter, path or address.</summary>
    /// <remarks>What is found in the filters is told to <paramref name="warn"/>, once each.</remarks>
    public FetchRun(FetchPlan plan, StopTokens stopping, Log log, Action<string>? warn = null)
    {
        (this.plan, this.stopping, debugLog) = (plan, stopping, plan.IsDebugging ? log : null);
        (opener, trash) = (new EndpointOpener(plan, Summary), new Trash(plan.Settings));
        junk = new(plan, Summary.Notices, log, stopping.Graceful);
        foreach (var source in plan.Sources)
            Check(source);
        foreach (var filter in opener.Shared.OfType<FilteredDelivery>())
            CheckFilter(filter, warn);
    }

    public FetchSummary Summary { get; } = new();

    /// <summary>The folders that were found, whether or not they could be read.</summary>
    public List<MessageSource> Folders { get; } = [];

    public FetchSummary Copy(ProgressDisplay display)
    {
        using var history = new HistoryFile(FetchConfig.DirectoryOf(plan.Settings));
        ForEachSource((source, branches) =>
        {
            if (branches.Select(branch => branch.Source).OfType<ImapMailbox>().ToList() is [_, _, ..] mailboxes
                && source is { KeepsHistory: true, Retention.Deletes: false })
            {
                TreeCopy.AskStatus(mailboxes, stopping.Graceful);
            }

            if (PlanTree(source, branches) is { } jobs)
            {
                new TreeCopy(history, Summary, stopping).Run(jobs, display, Guard);
                return;
            }

            ForEachFolder(source, branches, job =>
            {
                var transfer = new Transfer(job, history, Summary, stopping);
                transfer.Run(display);
                MentionSubfolders(job, transfer.IsFirst);
            });
        });
        junk.AfterFetch();
        Summary.Attempt(() => trash.Prune(hasGrown: false));
        if (trash.Notice is { } notice)
            Summary.Notices.Add(notice);
        return Summary;
    }

    public FetchSummary Verify() => ForEachJob(job =>
    {
        new Verification(Summary, stopping.Graceful).Check(job);
        MentionSubfolders(job, asksServer: true);
    });

    /// <summary>Logs in everywhere and looks at each mailbox, but reads and changes nothing.</summary>
    public FetchSummary Try() => ForEachJob(job =>
    {
        using var view = job.Source.Open(stopping.Graceful);
        var destinations = job.Destinations.Select(
            each => each.FindGeneration(stopping.Graceful) is null ? $"{each.Name} (new)" : each.Name);
        foreach (var filter in job.Destinations.OfType<FilteredDelivery>().Where(each => each.Filter.Programs.Any()))
            Summary.Notices.Add($"{filter.Name}: it would run {string.Join(", ", filter.Filter.Programs)}");
        Summary.Trials.Add(new Trial(job.Source.Name, view.Count, [.. destinations]));
    });

    public void Dispose() => opener.Dispose();

    private static bool IsTree(SourcePlan source, Endpoint destination) =>
        source.IsRecursive && destination is Endpoint.Local or Endpoint.Imap;

    private static void CheckFilter(FilteredDelivery filter, Action<string>? warn)
    {
        foreach (var finding in filter.Filter.Findings)
            warn?.Invoke(finding.Message);
        if (filter.Filter.Findings.FirstOrDefault(each => each.Severity == Severity.Fatal) is { } fatal)
        {
            var cause = warn is null ? fatal.Message : filter.Name;
            throw new MailException($"{cause}: the filter would fail on every message, so no mail is moved");
        }
    }

    private void Check(SourcePlan source)
    {
        // What the config names may be missing for now, as a spool is when it is empty.
        if (source is { Endpoint: Endpoint.Local, Alias: null } && !plan.IsRepeated)
            scanned[source] = opener.FoldersOf(source, stopping.Graceful);

        foreach (var endpoint in source.Destinations)
        {
            SameStore.RefuseTrashing(source, endpoint);
            if (source.IsRecursive)
                SameStore.RefuseNested(source.Endpoint, endpoint, plan.Settings);
            if (!IsTree(source, endpoint))
            {
                var destination = opener.DestinationOf(endpoint);
                foreach (var branch in scanned.GetValueOrDefault(source, []))
                    SameStore.Refuse(branch.Source, destination);
            }
            else
            {
                opener.TreeAt(endpoint);
            }
        }
    }

    /// <summary>For someone who has just typed a source, and may think that all of it has been copied.</summary>
    private void MentionSubfolders(FolderJob job, bool asksServer)
    {
        if (job.Plan is { IsRecursive: false, Alias: null } && !plan.IsRepeated
            && !job.Destinations.Any(each => each is FilteredDelivery filter
                && (job.Plan.Endpoint is Endpoint.Server || filter.Directory.Contains(job.Source.Key)))
            && opener.FindLeftBehind(job.Plan.Endpoint, asksServer, stopping.Graceful) is { } name)
        {
            Summary.Notices.Add($"{name}: it has other folders, which were left out; --recursive takes them too");
        }
    }

    private FetchSummary ForEachJob(Action<FolderJob> work) =>
        ForEachSource((source, branches) => ForEachFolder(source, branches, work));

    private FetchSummary ForEachSource(Action<SourcePlan, IReadOnlyList<Branch>> work)
    {
        try
        {
            foreach (var source in plan.Sources)
            {
                Summary.Attempt(() => work(source, FoldersOf(source)));
                opener.Close(source);
            }
        }
        catch (OperationCanceledException) when (stopping.Graceful.IsCancellationRequested)
        {
            Summary.IsInterrupted = true;
        }

        return Summary;
    }

    private IReadOnlyList<Branch> FoldersOf(SourcePlan source)
    {
        var branches = scanned.GetValueOrDefault(source) ?? opener.FoldersOf(source, stopping.Graceful);
        Folders.AddRange(branches.Select(branch => branch.Source));
        var idle = source.Renamings.Where(each => !branches.Any(branch => each.Fits(branch.Path)))
            .Select(each => string.Join('/', each.From));
        if (string.Join("\", \"", idle) is [_, ..] names)
        {
            // A name that is mistyped on the command line would leave mail under the old one.
            var text = $"the source has no folder \"{names}\" to map; levels are written with /";
            Summary.Notices.Add(source.Alias is null && plan.Sources is [_] ? throw new MailException(text) : text);
        }

        return branches;
    }

    private void ForEachFolder(SourcePlan source, IReadOnlyList<Branch> branches, Action<FolderJob> work)
    {
        var isAlone = plan is { Sources: [_], IsRepeated: false } && branches is [_];
        foreach (var branch in branches)
        {
            Summary.Attempt(() =>
            {
                var job = JobFor(source, branch) with { IsAlone = isAlone };
                Guard(job, Summary, () => work(job));

                // What was seen in a folder proves nothing once mail has been deleted from it.
                foreach (var destination in opener.Shared)
                    destination.Holdings?.Forget(branch.Source.Key);
            });
        }
    }

    /// <summary>The jobs for a tree whose folders can be copied side by side, or null.</summary>
    private List<FolderJob>? PlanTree(SourcePlan source, IReadOnlyList<Branch> branches)
    {
        if (source.Destinations is not [var only] || !IsTree(source, only)
            || (source.Endpoint is not Endpoint.Imap && only is not Endpoint.Imap))
        {
            return null;
        }

        // A folder that cannot be named is reported when they are taken in turn.
        List<FolderJob> jobs = [];
        new FetchSummary().Attempt(() => jobs = [.. branches.Select(branch => JobFor(source, branch))]);
        return TreeCopy.Suits(jobs) ? jobs : null;
    }

    private FolderJob JobFor(SourcePlan source, Branch branch)
    {
        var destinations = source.Destinations
            .Select(endpoint => IsTree(source, endpoint)
                ? opener.CounterpartOf(branch, source, endpoint, stopping.Graceful)
                : opener.DestinationOf(endpoint))
            .DistinctBy(destination => destination.Key ?? destination.Name)
            .ToList();
        destinations.ForEach(destination => SameStore.Refuse(branch.Source, destination));
        return new FolderJob(
            plan, source, branch.Source, destinations)
        { Branch = branch, Shown = shown, Trash = trash };
    }

    /// <summary>Does a job, and notes what ends it and what its destinations have to say.</summary>
    private void Guard(FolderJob job, FetchSummary summary, Action work)
    {
        stopping.Graceful.ThrowIfCancellationRequested();
        debugLog?.WriteNow(
            "debug", $"polling {job.Source.Name} for {string.Join(", ", job.Destinations.Select(each => each.Name))}");
        try
        {
            summary.Attempt(work);
        }
        finally
        {
            foreach (var warning in job.Destinations.SelectMany(destination => destination.Warnings))
                summary.AddError(warning);
            summary.Notices.UnionWith(job.Destinations.SelectMany(destination => destination.Notices));
            debugLog?.WriteNow("debug", $"finished with {job.Source.Name}; so far {summary.Totals}");
        }
    }
}
