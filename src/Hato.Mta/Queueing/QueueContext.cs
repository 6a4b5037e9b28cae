using Hato.Mail.Files;
using Hato.Mta.Configuration;
using Hato.Mta.Dispatching;
using Hato.Mta.Logging;
using Hato.Mta.Privileges;
using Hato.Mta.Routing;
using Hato.Mta.Sending;

namespace Hato.Mta.Queueing;

/// <summary>What working through the queue needs, besides local delivery.</summary>
internal class QueueContext : DeliveryContext
{
    protected QueueContext(
        MtaSettings settings, MtaLog log, IMailQueue queue, Srs srs, Supervisor? supervisor, RunningSteps running)
        : base(settings, log, srs, supervisor, running) =>
        (Queue, Outgoing, Remote) = (queue, new Outgoing(settings, srs), new SmtpTransport(settings, log));

    public IMailQueue Queue { get; }

    public Outgoing Outgoing { get; }

    public SmtpTransport Remote { get; }

    /// <summary>One process at a time, or two would each queue the same message.</summary>
    public void CollectDrops()
    {
        var path = $"{Settings.Paths.State}/drop.lock";
        const OpenFlags flags = OpenFlags.ReadWrite | OpenFlags.Create;
        using var turn = LockWait.Default(default).For(path, () => OpenFile.TryOpenLocked(path, flags));
        new DropBox(Settings).Collect(Queue, Log);
    }
}
