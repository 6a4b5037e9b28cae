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
/// <param name="running">Holds the steps that are waited for no longer.</param>
internal sealed class LocalTransport(MtaSettings settings, Users users, Supervisor? supervisor, RunningSteps running)
{
    private readonly UserQueues queues = new();

    /// <param name="request">The step.</param>
    /// <param name="patience">How long to wait before leaving it to the queue. Null is for the queue itself.</param>
    public async Task<Disposition> Run(DeliveryRequest request, TimeSpan? patience = null)
    {
        if (request.Received is { } received && running.Take(received.Id, request.Target) is { } earlier)
            return await earlier;
        var turn = Enqueue(request);
        if (await Await(turn, patience))
            return await turn.Outcome;
        if (turn.TryTake())
            return turn.End(new(patience is null ? Fate.Deferred : Fate.Queued, "it waits behind earlier mail"));
        if (patience is null)
            return await turn.Outcome;
        running.Add(request.Received!.Id, request.Target, turn.Outcome);
        return new(Fate.Queued, "it is still being delivered");
    }

    public void Close() => queues.Close();

    /// <summary>Whether it ended in time. Patience ends early once it is seen to be waiting for a command.</summary>
    private async Task<bool> Await(Turn turn, TimeSpan? patience)
    {
        var slice = patience is null ? MtaLimits.Turn : settings.Receiving.CommandWait;
        for (var left = patience ?? slice; left > TimeSpan.Zero; left -= slice)
        {
            await ((Task)turn.Outcome).WaitAsync(slice).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (turn.Outcome.IsCompleted || turn.WaitsForCommand)
                break;
        }

        return turn.Outcome.IsCompleted;
    }

    // No user's name has a slash or a bar, so the server's own queues are apart from theirs. A user's commands have a
    // queue of their own, so that reading their .forward never waits for one.
    private Turn Enqueue(DeliveryRequest request) => request.Target switch
    {
        { Kind: TargetKind.Local } => queues.Add("/system", () => new SystemFilter(settings), request),
        { Kind: TargetKind.Mailbox } when settings.Sending.LmtpServer is { } store =>
            queues.Add("/lmtp", () => new LmtpTransport(store, settings.HostName), request),
        { Kind: TargetKind.Pipe, User: { } name } => queues.Add($"{name}|", () => AgentOf(name), request),
        { User: { } name } => queues.Add(name, () => AgentOf(name), request),
        var aliased => queues.Add($"|{aliased.Name}", ForAliases, request),
    };

    private UserAgent ForAliases() =>
        new(settings, Account.Current with { Home = settings.Paths.State }) { IsForAliases = true };

    private IDeliverer AgentOf(string name)
    {
        var user = users.Find(name) ?? throw new MailException($"there is no longer a user {name}");
        return supervisor is null ? new UserAgent(settings, user) : new Worker(supervisor.StartWorker(user.Name));
    }
}
