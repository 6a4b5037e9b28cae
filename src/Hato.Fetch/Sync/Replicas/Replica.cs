using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.State;
using Hato.Mail;
using Hato.Mail.Network;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch.Sync.Replicas;

/// <summary>What became of one message in a change to a side.</summary>
/// <param name="Entry">How it is listed now, if the change was made. Its id is 0 if the side did not say.</param>
/// <param name="Failure">Why it was not. With neither, another program changed the message first.</param>
internal sealed record Result(Entry? Entry, string? Failure = null)
{
    public static Result Overtaken { get; } = new(Entry: null);

    public static Result Failed(string reason) => new(null, reason);
}

/// <summary>
/// One side of a sync. Every change is durable when it returns, and gives a result for each message, in order. The
/// instances that one call is given are all of one folder.
/// </summary>
internal abstract class Replica(Side side) : IDisposable
{
    public Side Side => side;

    /// <summary>What the user knows it as.</summary>
    public abstract string Name { get; }

    /// <summary>The same for every spelling of it.</summary>
    public abstract string Key { get; }

    /// <summary>Those of its server, once it has been reached; or null if it is on this machine.</summary>
    public virtual Quirks? Quirks => null;

    /// <summary>What the user should know about what it holds.</summary>
    public HashSet<string> Notices { get; } = [];

    public abstract List<ListedFolder> ListFolders(CancellationToken cancel);

    /// <summary>Folders that are plainly unchanged are left out.</summary>
    public abstract Dictionary<SyncFolder, FolderChanges> FindChanges(
        IReadOnlyList<Mirror> mirrors, CancellationToken cancel);

    /// <summary>The fingerprints of messages in any folders. One that cannot be had is left out, and noted.</summary>
    public abstract Dictionary<Instance, MessagePrint> Describe(
        IReadOnlyList<Instance> instances, Action<Omission> fail, CancellationToken cancel);

    /// <summary>Reads messages, oldest first. <see cref="IdOf"/> tells which is which.</summary>
    public abstract IEnumerable<MessageBatch> Read(IReadOnlyList<Pair> pairs, CancellationToken cancel);

    public abstract long IdOf(Message message);

    /// <summary>Names a message for the user.</summary>
    public abstract string NameOf(Instance instance);

    public abstract string NameOf(SyncFolder folder);

    public abstract Result[] Store(SyncFolder folder, IReadOnlyList<Message> messages, CancellationToken cancel);

    /// <summary>Copies or moves messages to a folder of the same side.</summary>
    public abstract Result[] Transfer(
        IReadOnlyList<Instance> instances, SyncFolder target, bool moves, CancellationToken cancel);

    public abstract Result[] ChangeFlags(IReadOnlyList<Instance> instances, FlagChange change, CancellationToken cancel);

    public abstract Result[] Remove(IReadOnlyList<Instance> instances, CancellationToken cancel);

    /// <summary>Makes a folder unless it is there, and says how it is found.</summary>
    public abstract FolderEnd CreateFolder(FolderEnd end, CancellationToken cancel);

    /// <summary>Gives a folder a new name, unless renaming its parent already has. Returns its new address.</summary>
    public abstract string RenameFolder(FolderEnd end, IReadOnlyList<string> path, CancellationToken cancel);

    /// <summary>Removes a folder that has no mail. False if it has some, or cannot go without others.</summary>
    public abstract bool TryRemoveFolder(FolderEnd end, CancellationToken cancel);

    /// <summary>The same side for another thread, logged in.</summary>
    public abstract Replica Fork(CancellationToken cancel);

    public virtual void Dispose()
    {
    }

    /// <summary>Every spelling of the inbox is one.</summary>
    protected static IReadOnlyList<string> PathOf(Branch branch) =>
        branch.IsInbox ? [Branch.Inbox] : branch.Path;

    protected static FlagSet FlagsOf(Message message) => FlagSet.Of(message.Flags, message.Keywords);
}
