using Hato.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync.Model;
using Hato.Mail.Imap;

namespace Hato.Fetch.Sync.Replicas;

/// <summary>Both sides of a sync, for one thread.</summary>
internal sealed class ReplicaPair(Replica far, Replica near) : IDisposable
{
    public Replica this[Side side] => side == Side.Far ? far : near;

    /// <summary>Contacts no server.</summary>
    public static ReplicaPair For(SourcePlan source, MailSettings settings)
    {
        var account = (Endpoint.Imap)source.Endpoint;
        return new ReplicaPair(
            new ImapReplica(Side.Far, account.Account, account.Mailboxes ?? MailboxPatterns.All)
            {
                RemovesToTrash = source.UsesServerTrash,
            },
            source.Destinations[0] switch
            {
                Endpoint.Imap other =>
                    new ImapReplica(Side.Near, other.Account, MailboxPatterns.All, other.Mailboxes?.Only),
                var tree =>
                    new MaildirReplica(settings.ExpandHome(((Endpoint.Local)tree).Path), ((Endpoint.Local)tree).Layout),
            });
    }

    public bool IsServer(Side side) => this[side] is ImapReplica;

    /// <summary>Asks both at once, since one is mostly waiting for the network.</summary>
    public T[] AskBoth<T>(Func<Replica, T> ask)
    {
        var there = Task.Factory.StartNew(
            () => ask(far), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            var here = ask(near);
            return [there.GetAwaiter().GetResult(), here];
        }
        finally
        {
            Task.WaitAny(there);
        }
    }

    public ReplicaPair Fork(CancellationToken cancel)
    {
        var other = far.Fork(cancel);
        try
        {
            return new ReplicaPair(other, near.Fork(cancel));
        }
        catch
        {
            other.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        far.Dispose();
        near.Dispose();
    }
}
