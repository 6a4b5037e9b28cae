using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.State;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Selection;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Mbox;
using Hato.Mail.Stores.MessageFiles;
using Hato.Mail.Stores.Opening;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Sync.Replicas;

/// <summary>A tree of maildirs. A folder's address is its directory, from the root.</summary>
internal sealed class MaildirReplica(string path, TreeLayout? layout) : Replica(Side.Near)
{
    private readonly LocalTree tree = new(path, FolderFormat.Maildir, FolderFormat.Maildir, layout);

    public override string Name => tree.Name;

    public override string Key => tree.Key;

    public override List<ListedFolder> ListFolders(CancellationToken cancel)
    {
        tree.Refresh();
        var folders = new List<ListedFolder>();
        foreach (var branch in tree.PrepareForCopies().Listed(cancel))
        {
            if (branch.Source is MaildirFolder maildir)
                folders.Add(ToListed(maildir, branch.IsInbox));
            else if (branch.Source is not MboxFolder mbox || FileSystem.TryStatus(mbox.Path)?.Length > 0)
                Notices.Add($"{branch.Source.Name}: it has mail that is in no maildir, and so is not synced");
        }

        // The root is the inbox only if no folder is called so.
        return [.. folders.OrderBy(folder => folder.Address == "")];
    }

    public override Dictionary<SyncFolder, FolderChanges> FindChanges(
        IReadOnlyList<Mirror> mirrors, CancellationToken cancel)
    {
        var found = new Dictionary<SyncFolder, FolderChanges>();
        foreach (var mirror in mirrors)
        {
            cancel.ThrowIfCancellationRequested();
            try
            {
                if (new MaildirScan(NameOf(mirror.Folder)).FindChanges(mirror) is { } changes)
                    found[mirror.Folder] = changes;
            }
            catch (FileException failure)
            {
                found[mirror.Folder] = FolderChanges.Failed(failure.Message);
            }
        }

        return found;
    }

    public override Dictionary<Instance, MessagePrint> Describe(
        IReadOnlyList<Instance> instances, Action<Omission> fail, CancellationToken cancel)
    {
        var prints = new Dictionary<Instance, MessagePrint>();
        foreach (var group in instances.GroupBy(instance => instance.Folder))
        {
            var byId = group.ToDictionary(instance => instance.Entry.Id);
            foreach (var batch in Read([.. group], isSkimmed: true, cancel))
            {
                using var held = batch;
                batch.Failures.ForEach(fail);
                foreach (var message in batch.Messages)
                {
                    if (IsPlaceholder(message))
                        fail(new Omission(message.Origin, "it is mbsync's placeholder for a large message; delete it"));
                    else
                        prints[byId[IdOf(message)]] = MessagePrint.Of(message);
                }
            }
        }

        return prints;
    }

    public override IEnumerable<MessageBatch> Read(IReadOnlyList<Pair> pairs, CancellationToken cancel) =>
        Read([.. pairs.OrderBy(pair => pair.Print?.Arrived).Select(pair => pair[Side]!)], isSkimmed: false, cancel);

    public override long IdOf(Message message) => Entry.Hash(((FileLocation)message.Location!).Entry.Identity);

    public override string NameOf(Instance instance) => $"{NameOf(instance.Folder)}/{instance.Entry.File}";

    public override string NameOf(SyncFolder folder) => FolderAt(folder[Side]).Path;

    public override Result[] Store(SyncFolder folder, IReadOnlyList<Message> messages, CancellationToken cancel)
    {
        var maildir = FolderAt(folder[Side]);

        // It has just been renamed, or its disk unmounted.
        if (!maildir.Exists)
            return [.. messages.Select(_ => Result.Overtaken)];
        FolderCopy[] copies = [.. messages.Select(message => new FolderCopy(message, maildir))];
        LocalDelivery.Deliver(copies, cancel);
        var keywords = MaildirKeywords.Read(maildir.Path);
        return Array.ConvertAll(copies, copy => copy.Failure is { } failure
            ? Result.Failed(failure)
            : new Result(MaildirScan.EntryOf(copy.PublishedPath![(maildir.Path.Length + 1)..], keywords)));
    }

    public override Result[] Transfer(
        IReadOnlyList<Instance> instances, SyncFolder target, bool moves, CancellationToken cancel)
    {
        var (from, to) = (FileSystem.Status(NameOf(instances[0].Folder)), FileSystem.Status(NameOf(target)));
        if (moves && from?.Device == to?.Device)
            return Rename(instances, target, default, cancel);

        var copied = new Dictionary<long, Result>();
        var byId = instances.DistinctBy(instance => instance.Entry.Id).ToDictionary(instance => instance.Entry.Id);
        foreach (var batch in Read([.. byId.Values], isSkimmed: false, cancel))
        {
            using var held = batch;
            foreach (var (message, result) in batch.Messages.Zip(Store(target, batch.Messages, cancel)))
                copied[IdOf(message)] = result;
        }

        if (moves)
            Remove([.. instances.Where(each => copied.GetValueOrDefault(each.Entry.Id)?.Entry is not null)], cancel);
        return [.. instances.Select(each => copied.Remove(each.Entry.Id, out var result) ? result : Result.Overtaken)];
    }

    public override Result[] ChangeFlags(
        IReadOnlyList<Instance> instances, FlagChange change, CancellationToken cancel) =>
        Rename(instances, instances[0].Folder, change, cancel);

    public override Result[] Remove(IReadOnlyList<Instance> instances, CancellationToken cancel) =>
        ChangeEach(instances, (instance, _) =>
        {
            FileSystem.Delete(NameOf(instance));
            return instance.Entry;
        });

    public override FolderEnd CreateFolder(FolderEnd end, CancellationToken cancel)
    {
        var maildir = end.Address is null ? Locate(end.Path, cancel) : FolderAt(end);
        maildir.Create();
        return new FolderEnd(end.Path) { Address = AddressOf(maildir), Generation = "", Exists = true };
    }

    public override string RenameFolder(FolderEnd end, IReadOnlyList<string> path, CancellationToken cancel)
    {
        var (from, to) = (FolderAt(end), Locate(path, cancel));
        if (from.Exists || !to.Exists)
            from.RenameTo(to);
        return AddressOf(to);
    }

    public override bool TryRemoveFolder(FolderEnd end, CancellationToken cancel) => FolderAt(end).TryRemove();

    // Nothing that it keeps is changed while steps are being taken.
    public override Replica Fork(CancellationToken cancel) => this;

    private ListedFolder ToListed(MaildirFolder maildir, bool isInbox)
    {
        // A link to another of the tree's folders is only a second name for it.
        var address = (isInbox ? null : OtherSyncs.PathWithin(Key, FileSystem.RealPath(maildir.Path))) ?? AddressOf(maildir);

        // Endings that other formats give a folder, such as .mbox, are part of a maildir's name.
        string[] path =
        [
            .. address.Split('/', StringSplitOptions.RemoveEmptyEntries)
                .SelectMany(name => name[0] == '.' ? FolderNames.OfDirectory(name) : [FolderNames.FromFileName(name)]),
        ];
        return new ListedFolder(address, PathOf(new Branch(path, maildir)));
    }

    // mbsync stores a note with this subject in the place of a message that is over its MaxSize.
    private static bool IsPlaceholder(Message message) => message.Headers.Contains("X-TUID")
        && message.Headers.GetAscii("Subject")?.StartsWith("[placeholder]", StringComparison.Ordinal) == true;

    private string AddressOf(LocalFolder folder) => folder.Path[tree.Name.Length..].TrimStart('/');

    private MaildirFolder FolderAt(FolderEnd end) => new(Path.Join(tree.Name, end.Address))
    {
        IsSubfolder = end.Address is ['.', ..],
    };

    private MaildirFolder Locate(IReadOnlyList<string> path, CancellationToken cancel)
    {
        lock (tree)
        {
            var folder = tree.Open(new Branch(path, new MaildirFolder(tree.Name)), cancel);
            return folder as MaildirFolder ?? throw new MailException($"{folder.Path}: it is not a maildir");
        }
    }

    private IEnumerable<MessageBatch> Read(List<Instance> instances, bool isSkimmed, CancellationToken cancel)
    {
        var maildir = FolderAt(instances[0].Folder[Side]);
        var keywords = MaildirKeywords.Read(maildir.Path);
        var view = new DirectoryView(maildir, instances.ConvertAll(instance =>
            MaildirName.Parse(NameOf(instance), keywords) is var file && Entry.Hash(file.Identity) == instance.Entry.Id
                ? file
                : file with { Identity = instance.Entry.File! }));
        view.IsSkimmed = isSkimmed;
        return view.Read(_ => true, Criterion.Everything, cancel);
    }

    private Result[] Rename(
        IReadOnlyList<Instance> instances, SyncFolder target, FlagChange change, CancellationToken cancel)
    {
        var (directory, moves) = (NameOf(target), target != instances[0].Folder);
        if (!FolderAt(target[Side]).Exists)
            return [.. instances.Select(_ => Result.Overtaken)];
        string[] wanted = [.. instances.SelectMany(each => change.ApplyTo(each.Flags).OwnKeywords.Names).Distinct()];
        var keywords = wanted is []
            ? MaildirKeywords.Read(directory)
            : MaildirKeywords.Define(directory, wanted, LockWait.Default(cancel));

        // Archivers drop a directory that is empty.
        FolderAt(target[Side]).Create();
        return ChangeEach(instances, (instance, barrier) =>
        {
            var (flags, file) = (change.ApplyTo(instance.Flags), instance.Entry.File!);
            var name = MaildirName.WithFlags(file, flags.Flags, flags.OwnKeywords.Names, keywords, moves);
            var parent = FileSystem.ParentOf($"{directory}/{name}");
            if ((moves || name != file) && !FileSystem.TryMove(NameOf(instance), $"{directory}/{name}"))
                throw new MailException($"{directory}/{name}: another file has that name");
            barrier.AddDirectory(parent);
            return MaildirScan.EntryOf(name, keywords);
        });
    }

    // By its exact name, so that a message which a reader has just changed is left for the next look.
    private Result[] ChangeEach(IReadOnlyList<Instance> instances, Func<Instance, SyncBarrier, Entry> change)
    {
        using var barrier = new SyncBarrier();
        Result[] results = [.. instances.Select(Change)];
        barrier.Sync();
        return results;

        Result Change(Instance instance)
        {
            try
            {
                var entry = change(instance, barrier);
                barrier.AddDirectory(FileSystem.ParentOf(NameOf(instance)));
                return new Result(entry);
            }
            catch (MailException failure)
            {
                return FileSystem.Exists(NameOf(instance)) ? Result.Failed(failure.Message) : Result.Overtaken;
            }
        }
    }
}
