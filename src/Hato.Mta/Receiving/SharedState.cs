using Hato.Mta.Admission;
using Hato.Mta.Configuration;
using Hato.Mta.Queueing;
using Hato.Mta.Routing;

namespace Hato.Mta.Receiving;

/// <summary>What a server keeps, and keeps through a reload. Several servers would have to agree on all of it.</summary>
internal sealed record SharedState(IMailQueue Queue, Srs Srs, IThrottles Throttles, IGreylist Greylist) : IDisposable
{
    /// <summary>That of one host, on its own disk. Nothing is opened until it is used.</summary>
    public static SharedState OnDisk(MtaPaths paths, byte[] srsSecret) => new(
        new QueueDirectory(paths),
        new Srs(srsSecret, TimeProvider.System),
        new MemoryThrottles(TimeProvider.System),
        new GreylistFile($"{paths.State}/greylist.db", TimeProvider.System));

    public void Dispose()
    {
        Queue.Dispose();
        Greylist.Dispose();
    }
}
