using Hato.Configuration;
using Hato.Delivery.Folders;
using Hato.Delivery.Junk;
using Hato.Fetch.Endpoints;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Junk;

/// <summary>
/// Looks for the user's moves at the end of a run, in the folders that it brings mail to, if the config asks for that.
/// Trouble here is told, and does not fail the run: the moves are found again by the next.
/// </summary>
internal sealed class JunkRounds(FetchPlan plan, ISet<string> notices, Log log, CancellationToken cancel)
{
    public void AfterFetch()
    {
        // A copy that is typed by hand may have nothing to do with the user's own mail.
        var usual = plan.Sources.Where(source => plan.IsRepeated || source.Alias is not null).ToList();
        if (usual is not [] || plan.Sources.Any(source => source.Destinations[0] is Endpoint.Filter))
        {
            Attempt(watcher =>
            {
                using var directory = new MailDirectory(plan.Settings);
                Look(watcher, directory.Key, directory.ListBranches(cancel));
                foreach (var source in usual.Where(source => !source.IsRecursive))
                {
                    if (source.Destinations[0] is Endpoint.Local local && TreeAt(local) is var tree
                        && !directory.IsUnderRoot(tree.Key))
                    {
                        Look(watcher, tree.Key, tree.List(cancel));
                    }
                }
            });
        }
    }

    /// <param name="near">The side that the user reads.</param>
    public void AfterSync(Endpoint near) => Attempt(watcher =>
    {
        using var connection = near is Endpoint.Imap imap ? new ImapConnection(imap.Account) : null;
        FolderTree tree = connection is null
            ? TreeAt((Endpoint.Local)near)
            : new ImapTree(connection, ((Endpoint.Imap)near).Mailboxes?.Only);
        Look(watcher, tree.Key, tree.List(cancel));
    });

    private LocalTree TreeAt(Endpoint.Local local) =>
        new(plan.Settings.ExpandHome(local.Path), plan.Settings.DefaultFormat, local.Format, local.Layout);

    private void Attempt(Action<JunkWatcher> work)
    {
        try
        {
            if (plan.JunkWatch is { } watch && !cancel.IsCancellationRequested)
                work(new JunkWatcher(watch, plan.Settings, cancel));
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
        }
        catch (Exception failure) when (KnownFailures.IsExpected(failure))
        {
            notices.Add($"cannot learn from moves: {failure.Message}");
        }
    }

    private void Look(JunkWatcher watcher, string key, IEnumerable<Branch> folders)
    {
        if (watcher.Look(key, folders) is not { } taught)
            return;
        if (plan.IsRepeated)
        {
            log.Write("notice", $"learned from your moves, {taught.Moves} in all; "
                + $"the spam model has {taught.HamCount} ham and {taught.SpamCount} spam");
        }

        if (taught.Dropped is { } dropped)
            notices.Add(dropped);
    }
}
