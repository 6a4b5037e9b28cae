using Hato.Delivery.Destinations;
using Hato.Fetch.Endpoints;
using Hato.Fetch.History;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Maildir;

namespace Hato.Fetch.Transfers;

/// <summary>
/// Copies many folders in few round trips: it asks a server about them all at once, and takes several at a time, each on
/// a login of its own.
/// </summary>
internal sealed class TreeCopy(HistoryFile history, FetchSummary summary, StopTokens stopping)
{
    // The summaries of so many are asked for ahead. In a larger mailbox the round trips count for little.
    private const int FewMessages = 256;

    private const int MostSummariesAhead = 50_000;

    /// <summary>Whether the jobs have nothing to do with one another, and a server would keep them waiting.</summary>
    public static bool Suits(List<FolderJob> jobs) =>
        jobs is [{ Plan: { Connections: > 1, Retention.Deletes: false } }, _, ..]
        && jobs.DistinctBy(job => job.Destinations[0].Key).Count() == jobs.Count
        && jobs.TrueForAll(job => (job.Source, job.Destinations) switch
        {
            // On Gmail, a folder's copy saves the next folder's download.
            (ImapMailbox { Connection.Quirks.HasLabels: true }, _) => false,
            (ImapMailbox, [{ Store: MaildirFolder }]) or (_, [{ Store: ImapMailbox }]) =>
                job.Source is ImapMailbox or LocalFolder,
            _ => false,
        });

    /// <summary>Learns in one round trip which mailboxes need not be opened.</summary>
    public static void AskStatus(List<ImapMailbox> mailboxes, CancellationToken cancel)
    {
        foreach (var (mailbox, status) in new ImapSurvey(mailboxes[0].Connection, cancel).Statuses(mailboxes))
            mailbox.Status = status;
    }

    public void Run(List<FolderJob> jobs, ProgressDisplay display, Action<FolderJob, FetchSummary, Action> guard)
    {
        var parts = jobs.ToDictionary(
            job => job, _ => new FetchSummary(), ReferenceEqualityComparer.Instance as IEqualityComparer<FolderJob>);
        var byUnchanged = jobs.ToLookup(job =>
            job.Destinations[0].Store is LocalFolder && job.Resume(history, stopping.Graceful).IsUnchanged);
        ListAhead(byUnchanged[false]);

        var own = new Worker(history, null, null);
        using var workers = new Workers<Worker>(
            own, jobs[0].Plan.Connections, cancel => Worker.Start(jobs[0], history, cancel));
        try
        {
            foreach (var job in byUnchanged[true])
                Copy(own, job);

            // Mailboxes with one parent are made by one worker, or each would make the parent.
            workers.Run(
                [.. byUnchanged[false].GroupBy(job => job.Destinations[0].Store is ImapMailbox
                    && job.Branch!.Path is [var top, ..] ? top : job.Source.Key)],
                (worker, group) => group.ToList().ForEach(job => Copy(worker, job)));
        }
        finally
        {
            jobs.ForEach(job => summary.Absorb(parts[job]));
        }

        void Copy(Worker worker, FolderJob job)
        {
            var (part, taken) = (parts[job], worker.Take(job));
            guard(taken, part, () =>
                new Transfer(taken, worker.History, part, stopping).Run(
                    worker == own ? display : TransferProgress.Hide));
        }
    }

    private void ListAhead(IEnumerable<FolderJob> jobs)
    {
        var room = MostSummariesAhead;
        var small = jobs.Where(
            job => job.Destinations[0].Key is { } key && history.Find(job.Source.Key!, key)?.Finished is null)
            .Select(job => job.Source)
            .OfType<ImapMailbox>()
            .Where(mailbox =>
                mailbox.Status is { Count: <= FewMessages, Validity: > 0 } status && (room -= status.Count) >= 0)
            .ToList();
        if (small is [])
            return;
        var (connection, survey) = (small[0].Connection, new ImapSurvey(small[0].Connection, stopping.Graceful));
        var reports = survey.Examine(
            small.ConvertAll(mailbox => (mailbox, (IEnumerable<string>)[$"1:* ({survey.SummaryItems})"])));
        foreach (var (mailbox, report) in small.Zip(reports))
            mailbox.Surveyed = ImapListing.Of(report, connection.Quirks);
    }

    /// <summary>What one thread has to itself. The calling thread's has no logins, and uses those of the jobs.</summary>
    private sealed class Worker(HistoryFile history, ImapConnection? source, ImapConnection? destination) : IDisposable
    {
        public HistoryFile History => history;

        public static Worker Start(FolderJob like, HistoryFile history, CancellationToken cancel)
        {
            var (source, destination) = (LoginLike(like.Source), LoginLike(like.Destinations[0].Store));
            var worker = new Worker(history.OpenAgain(), source, destination);
            try
            {
                source?.Prepare(cancel);
                destination?.Prepare(cancel);
                return worker;
            }
            catch
            {
                worker.Dispose();
                throw;
            }

            static ImapConnection? LoginLike(MessageSource? store) => store is ImapMailbox mailbox
                ? new(mailbox.Connection.Account)
                : null;
        }

        public FolderJob Take(FolderJob job) => job with
        {
            Source = source is null ? job.Source : ((ImapMailbox)job.Source).On(source),
            Destinations = destination is null
                ? job.Destinations
                : [new ImapDestination(((ImapMailbox)job.Destinations[0].Store!).On(destination))],
        };

        public void Dispose()
        {
            source?.Dispose();
            destination?.Dispose();
            if ((source ?? destination) is not null)
                history.Dispose();
        }
    }
}
