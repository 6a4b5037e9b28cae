using System.Net.Sockets;
using Hato.Mail;
using Hato.Mta.Configuration;
using Hato.Mta.Delivering;
using Hato.Mta.Routing;

namespace Hato.Mta.Privileges;

/// <summary>A process that has become one user, and delivers their mail.</summary>
internal sealed class Worker(Socket socket) : IDeliverer
{
    private readonly WorkerWire wire = new(socket, MtaLimits.Worker);

    public Action? TurnsToPrograms { get; set; }

    /// <summary>
    /// What the worker itself does. Its settings are its own reading of the config, not the server's word.
    /// </summary>
    public static void Serve(MtaSettings settings, string door, string token, string name)
    {
        using var wire = new WorkerWire(Supervisor.Report(door, token), patience: null);
        var user = new Users(settings).Find(name) ?? throw new MailException($"there is no user {name}");
        var folders = settings.FoldersOf(user);
        if (folders is { DefaultFolder: null, MailDirectory: null } && settings.Sending.LmtpServer is null)
            Installation.MakeSpool(folders.Spool!, user);

        user.Become();
        Environment.SetEnvironmentVariable("HOME", user.Home);
        using var agent = new UserAgent(settings, user) { RunsCommands = user.Id != 0 };
        agent.TurnsToPrograms = wire.WriteNotice;
        while (wire.ReadRequests() is { } requests)
        {
            wire.WriteDispositions(agent.Deliver(requests));
            requests.ForEach(request => request.Received?.Dispose());
        }
    }

    public IReadOnlyList<Disposition> Deliver(IReadOnlyList<DeliveryRequest> requests)
    {
        wire.WriteRequests(requests);
        return wire.ReadDispositions(requests.Count, TurnsToPrograms);
    }

    public void Dispose() => wire.Dispose();
}
