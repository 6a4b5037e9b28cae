using Hato.Delivery.Destinations;
using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.State;
using Hato.Mail;
using Hato.Mail.Imap;
using Hato.Mail.Network;
using Hato.Mail.Selection;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Sync.Replicas;

/// <summary>An account. A folder's address is its mailbox's name, as the server spells it.</summary>
/// <param name="side">Which it is.</param>
/// <param name="account">The account.</param>
/// <param name="patterns">They may name other users' mailboxes.</param>
/// <param name="top">The mailbox that stands for its root and its inbox, if it is not the whole account.</param>
internal sealed class ImapReplica(Side side, ServerAccount account, MailboxPatterns patterns, string? top = null)
    : Replica(side)
{
    private readonly ImapConnection connection = new(account) { TracksChanges = true };
    private ImapScan? scan;

    public override string Name => Tree.Name;

    public override string Key => Tree.Key;

    public override Quirks Quirks => connection.Quirks;

    /// <summary>Whether what is removed is moved to the server's own trash.</summary>
    public bool RemovesToTrash { get; init; }

    private ImapTree Tree => field ??= new(connection, top);

    public ImapMailbox MailboxOf(SyncFolder folder) => new(connection, folder[Side].Address!);

    public override List<ListedFolder> ListFolders(CancellationToken cancel) => Tree.ListAfresh(patterns, cancel)
        .ConvertAll(branch => new ListedFolder(((ImapMailbox)branch.Source).Path, PathOf(branch), branch.Use));

    public override Dictionary<SyncFolder, FolderChanges> FindChanges(
        IReadOnlyList<Mirror> mirrors, CancellationToken cancel) =>
        (scan = new ImapScan(connection, Side, cancel)).FindChanges(mirrors);

    public override Dictionary<Instance, MessagePrint> Describe(
        IReadOnlyList<Instance> instances, Action<Omission> fail, CancellationToken cancel)
    {
        (var asked, scan) = (scan ?? new ImapScan(connection, Side, cancel), null);
        asked.Describe(instances);
        var prints = new Dictionary<Instance, MessagePrint>();
        foreach (var instance in instances)
        {
            if (asked.Prints.TryGetValue((instance.Folder, instance.Entry.Id), out var print))
                prints[instance] = print;
            else
                fail(new Omission(NameOf(instance), "the server lists it, but did not send it"));
        }

        return prints;
    }

    public override IEnumerable<MessageBatch> Read(IReadOnlyList<Pair> pairs, CancellationToken cancel)
    {
        var summaries = pairs.ToDictionary(pair => UidOf(pair[Side]!), pair => new ImapSummary(UidOf(pair[Side]!), 0, [])
        {
            Size = pair.Print?.Size,
            Arrived = pair.Print?.Arrived,
        });
        var folder = pairs[0][Side]!.Folder;
        var listing = new ImapListing(ValidityOf(folder), [.. summaries.Keys.Order()]) { Summaries = summaries };
        return MailboxOf(folder).ViewOf(listing, cancel).Read(_ => true, Criterion.Everything, cancel);
    }

    public override long IdOf(Message message) => ((ImapLocation)message.Location!).Uid;

    public override string NameOf(Instance instance) => $"{NameOf(instance.Folder)}, UID {instance.Entry.Id}";

    public override string NameOf(SyncFolder folder) =>
        folder[Side].Address is null ? $"{Name}/{folder[Side].Name}" : MailboxOf(folder).Name;

    public override Result[] Store(SyncFolder folder, IReadOnlyList<Message> messages, CancellationToken cancel)
    {
        var appender = new ImapAppender(MailboxOf(folder));
        var failures = appender.Append(messages, appender.Mark(cancel), cancel);
        return Confirm(folder, cancel, [.. messages.Select(message => failures.TryGetValue(message, out var failure)
            ? Result.Failed(failure)
            : Landed(folder, appender.Receipts.GetValueOrDefault(message), FlagsOf(message)))]);
    }

    public override Result[] Transfer(
        IReadOnlyList<Instance> instances, SyncFolder target, bool moves, CancellationToken cancel)
    {
        var (open, done) = (Open(instances[0].Folder), new Dictionary<uint, ImapReceipt?>());
        foreach (var page in open.Pages(instances.Select(UidOf).Distinct()))
        {
            foreach (var (uid, receipt) in new ImapChanges(open).Transfer(page, MailboxOf(target), moves, cancel))
                done[uid] = receipt;
        }

        return Confirm(target, cancel, [.. instances.Select(instance => done.Remove(UidOf(instance), out var receipt)
            ? Landed(target, receipt, instance.Flags)
            : moves ? Result.Failed($"the server did not move it to {NameOf(target)}")
            : Result.Overtaken)]);
    }

    public override Result[] ChangeFlags(IReadOnlyList<Instance> instances, FlagChange change, CancellationToken cancel)
    {
        var folder = instances[0].Folder;
        Change(change.Removed, adds: false);
        Change(change.Added - change.Added.Keywords, adds: true);
        try
        {
            Change(change.Added.Keywords, adds: true);
        }
        catch (CommandRefusedException)
        {
            // Which of them it has is about to be asked.
        }

        Result[] results =
            [.. instances.Select(each => new Result(each.Entry with { Flags = change.ApplyTo(each.Flags) }))];
        return change.Added.Keywords.IsEmpty ? results : Confirm(folder, cancel, results);

        void Change(FlagSet flags, bool adds)
        {
            var changes = new ImapChanges(Open(folder));
            if (!flags.IsEmpty && !changes.ChangeFlags(instances.Select(UidOf), flags.Names, adds, cancel))
                throw new MailException($"{NameOf(folder)}: no flags were changed, since the mailbox is read-only");
        }
    }

    public override Result[] Remove(IReadOnlyList<Instance> instances, CancellationToken cancel)
    {
        var kept = new ImapChanges(Open(instances[0].Folder)).Remove(instances.Select(UidOf), RemovesToTrash, cancel);
        return [.. instances.Select(
            each => kept.Contains(UidOf(each)) ? Result.Failed("the server kept it") : new(each.Entry))];
    }

    public override FolderEnd CreateFolder(FolderEnd end, CancellationToken cancel)
    {
        var destination = new ImapDestination(
            end.Address is { } known ? new(connection, known) : Locate(end.Path, cancel));
        destination.Create(cancel);
        return new FolderEnd(end.Path)
        {
            Generation = destination.FindGeneration(cancel),
            Address = connection.Persist(
                Name, client => ((ImapMailbox)destination.Store).FolderIn(client).FullName, cancel),
            Exists = true,
        };
    }

    public override string RenameFolder(FolderEnd end, IReadOnlyList<string> path, CancellationToken cancel)
    {
        var (editing, target) = (new MailboxEditing(new ImapMailbox(connection, end.Address!)), Locate(path, cancel));
        string name;
        try
        {
            name = editing.RenameTo(target, cancel);
        }
        catch (CommandRefusedException) when (target.Substitute is { } other)
        {
            name = editing.RenameTo(other, cancel);
        }

        // MailKit would go on finding it under its old name.
        connection.Dispose();
        return name;
    }

    public override bool TryRemoveFolder(FolderEnd end, CancellationToken cancel) =>
        new MailboxEditing(new ImapMailbox(connection, end.Address!)).TryRemove(cancel);

    public override Replica Fork(CancellationToken cancel)
    {
        var other = new ImapReplica(Side, account, patterns, top) { RemovesToTrash = RemovesToTrash };
        other.connection.Prepare(cancel);
        return other;
    }

    /// <summary>Logs out. It logs in again if it is used.</summary>
    public override void Dispose() => connection.Dispose();

    private static uint UidOf(Instance instance) => (uint)instance.Entry.Id;

    private uint ValidityOf(SyncFolder folder) => uint.Parse(folder[Side].Generation ?? "0");

    private OpenMailbox Open(SyncFolder folder) => new(MailboxOf(folder), ValidityOf(folder));

    private ImapMailbox Locate(IReadOnlyList<string> path, CancellationToken cancel) =>
        Tree.Open(new Branch(path is [Branch.Inbox] ? [] : path, new ImapMailbox(connection, Branch.Inbox)), cancel);

    private Result Landed(SyncFolder folder, ImapReceipt? receipt, FlagSet flags) =>
        new(new Entry(receipt?.Validity == ValidityOf(folder) ? receipt.Uid : 0, flags));

    /// <summary>
    /// A server may take keywords and not keep them, which must not look like the user's removing them.
    /// </summary>
    private Result[] Confirm(SyncFolder folder, CancellationToken cancel, Result[] results)
    {
        var labelled = results.Where(each => each.Entry is { Id: > 0, Flags.Keywords.IsEmpty: false }).ToList();
        if (labelled is [])
            return results;

        // In a fresh opening, since some keep them only until the mailbox is closed.
        var pages = Open(folder).Pages(labelled.Select(each => (uint)each.Entry!.Value.Id));
        var heard = new ImapSurvey(connection, cancel)
            .Examine([(MailboxOf(folder), pages.Select(page => $"{OpenMailbox.Spell(page)} (UID FLAGS)"))])[0].Summaries;
        return Array.ConvertAll(results, result =>
            result.Entry is { } entry && heard.TryGetValue((uint)entry.Id, out var summary)
                ? new Result(
                    entry with { Flags = entry.Flags - (entry.Flags.Keywords - ImapScan.EntryOf(summary).Flags) })
                : result);
    }
}
