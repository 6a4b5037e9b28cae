using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Configuration;
using Hato.Mta.Delivering;
using Hato.Mta.Privileges;
using Hato.Mta.Routing;

namespace Hato.Mta.Dispatching;

/// <summary>Gives each local step to whoever has the right to take it.</summary>
/// <param name="settings">The settings.</param>
/// <param name="users">The users.</param>
/// <param name="supervisor">Starts workers. Without one, all is done in this process.</param>
internal sealed class LocalTransport(MtaSettings settings, Users users, Supervisor? supervisor)
{
    private readonly UserQueues queues = new();

    // No user's name has a slash or a bar, so the server's own queues are apart from theirs.
    public Task<Disposition> Run(DeliveryRequest request) => request.Target switch
    {
        { Kind: TargetKind.Local } => queues.Run("/system", () => new SystemFilter(settings), request),
        { Kind: TargetKind.Mailbox } when settings.Sending.LmtpServer is { } store =>
            queues.Run("/lmtp", () => new LmtpTransport(store, settings.HostName), request),
        { User: { } name } => queues.Run(name, () => AgentOf(name), request),
        var aliased => queues.Run($"|{aliased.Name}", ForAliases, request),
    };

    public void Close() => queues.Close();

    private UserAgent ForAliases() =>
        new(settings, Account.Current with { Home = settings.Paths.State }) { IsForAliases = true };

    private IDeliverer AgentOf(string name)
    {
        var user = users.Find(name) ?? throw new MailException($"there is no longer a user {name}");
        return supervisor is null ? new UserAgent(settings, user) : new Worker(supervisor.StartWorker(user.Name));
    }
}
