using Hato.Mta.Configuration;
using Hato.Mta.Logging;
using Hato.Mta.Privileges;
using Hato.Mta.Routing;

namespace Hato.Mta.Dispatching;

/// <summary>The settings, and what routing and local delivery have made of them.</summary>
internal class DeliveryContext
{
    protected DeliveryContext(MtaSettings settings, MtaLog log, Srs srs, Supervisor? supervisor)
    {
        (Settings, Log) = (settings, log);
        var users = new Users(settings);
        Router = new Router(settings, users, srs, log.Error);
        LocalTransport = new LocalTransport(settings, users, supervisor);
    }

    public MtaSettings Settings { get; }

    public MtaLog Log { get; }

    public Router Router { get; }

    public LocalTransport LocalTransport { get; }
}
