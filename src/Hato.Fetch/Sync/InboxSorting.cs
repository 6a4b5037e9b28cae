using Hato.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.State;
using Hato.Fetch.Transfers;

namespace Hato.Fetch.Sync;

/// <summary>
/// Runs the filter on mail that is new in the inbox. It is sorted on the server, as hato fetch --delete would, and the
/// near side then follows as it does any other move.
/// </summary>
internal sealed class InboxSorting
{
    private readonly FetchPlan plan;
    private readonly StopTokens stopping;
    private readonly Log log;
    private readonly HashSet<string> uids = [];

    /// <exception cref="Scheme.SchemeException">The filter cannot be read, or has a syntax error.</exception>
    public InboxSorting(FetchPlan whole, SourcePlan source, StopTokens stopping, Log log)
    {
        var inbox = (Endpoint.Imap)source.Endpoint with { Mailboxes = null };
        var sorting = new SourcePlan(inbox, [new Endpoint.Filter(source.Sync!.Filter)])
        {
            Retention = new Retention(Moves: true, Days: null),
            KeepsHistory = true,
            UsesServerTrash = source.UsesServerTrash,
            IsWanted = id => uids.Contains(id.Split(' ')[0]),
        };
        var settings = whole.Settings with { MailAccount = inbox.Account, MailDirectory = null, DefaultFolder = null };
        (plan, this.stopping, this.log) =
            (whole with { Sources = [sorting], Settings = settings, IsRepeated = true }, stopping, log);
        new FetchRun(plan, stopping, log).Dispose();
    }

    /// <summary>False if the filter did not get to see them all.</summary>
    public bool Sort(List<Pair> pairs, SyncSummary summary)
    {
        uids.Clear();
        uids.UnionWith(pairs.Select(pair => $"{pair[Side.Far]!.Entry.Id}"));
        using var run = new FetchRun(plan, stopping, log);
        var result = run.Copy(TransferProgress.Hide);
        stopping.Graceful.ThrowIfCancellationRequested();
        summary.Sorted += pairs.Count;
        summary.AddSorting(result);
        return result.Causes is [];
    }
}
