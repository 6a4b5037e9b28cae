using Hato.Mta.Configuration;
using Hato.Mta.Logging;
using Hato.Mta.Privileges;
using Hato.Mta.Routing;

namespace Hato.Mta.Dispatching;

/// <summary>The settings, and what routing and local delivery have made of them.</summary>
internal class DeliveryContext
{
    protected DeliveryContext(MtaSettings settings, MtaLog log, Srs srs, Supervisor? supervisor, RunningSteps running)
    {
        (Settings, Log, Running, Users) = (settings, log, running, new Users(settings));
        Router = new Router(settings, Users, srs, log.Error);
        LocalTransport = new LocalTransport(settings, Users, supervisor, running);
    }

    public MtaSettings Settings { get; }

    public MtaLog Log { get; }

    public Users Users { get; }

    public RunningSteps Running { get; }

    public Router Router { get; }

    public LocalTransport LocalTransport { get; }
}
