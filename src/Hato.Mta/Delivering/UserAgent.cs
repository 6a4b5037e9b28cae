using Hato.Configuration;
using Hato.Delivery;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Filtering;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Stores;
using Hato.Mta.Configuration;
using Hato.Mta.Routing;

namespace Hato.Mta.Delivering;

/// <summary>Delivers one user's mail, with the powers of the process that it is in.</summary>
internal sealed class UserAgent(MtaSettings settings, Account user) : IDeliverer
{
    private readonly UserRules rules = new(settings, user);
    private readonly HeldChanges held = new();
    private MailDirectory? directory;

    /// <summary>Whether it stands for the aliases, whose pipes and files no .forward need name.</summary>
    public bool IsForAliases { get; init; }

    public bool RunsCommands { get; init; } = true;

    public Action? TurnsToPrograms { get; set; }

    // Looked at for each batch, since the user may have laid it out anew.
    private MailDirectory Directory => directory ??= new(settings.FoldersOf(user));

    public IReadOnlyList<Disposition> Deliver(IReadOnlyList<DeliveryRequest> requests)
    {
        var dispositions = new Dictionary<DeliveryRequest, Disposition>(ReferenceEqualityComparer.Instance);
        foreach (var group in requests.GroupBy(each => each.Received is null ? null : (TargetKind?)each.Target.Kind))
        {
            rules.ForgetFault();
            directory = null;
            DeliveryRequest[] batch = [.. group];
            foreach (var (request, disposition) in batch.Zip(Deliver(group.Key, batch)))
            {
                dispositions[request] = rules.Fault is { } fault
                    ? disposition with { Detail = $"{disposition.Detail}; {fault}" }
                    : disposition;
            }
        }

        return [.. requests.Select(request => dispositions[request])];
    }

    public void Dispose()
    {
    }

    private static Disposition[] WithMessages(
        DeliveryRequest[] requests, Func<Message[], IEnumerable<Disposition>> deliver)
    {
        using var batch = new MessageBatch();
        foreach (var request in requests)
            batch.Add(request.ToMessage());
        return [.. deliver([.. batch.Messages])];
    }

    private Disposition[] Deliver(TargetKind? kind, DeliveryRequest[] requests)
    {
        try
        {
            return kind switch
            {
                null => Array.ConvertAll(requests, request => held.Save(request.Ticket)),
                TargetKind.Pipe or TargetKind.File => Array.ConvertAll(requests, DeliverAsListed),
                TargetKind.Refused => File(requests, Directory.Open(Placement.RefusedFolder, _ => false)),
                TargetKind.User or TargetKind.Unforwarded when rules.FindFilter(kind == TargetKind.User) is { } filter =>
                    Filter(requests, filter),
                TargetKind.User when rules.FindForwards() is { } targets => Forward(requests, targets),
                _ when settings.Sending.LmtpServer is not null =>
                    Forward(requests, [new(TargetKind.Mailbox, user.Name)]),
                _ => File(requests, Directory.OpenDefault()),
            };
        }
        catch (Exception failure)
        {
            return Array.ConvertAll(requests, _ => new Disposition(Fate.Deferred, KnownFailures.Describe(failure)));
        }
    }

    private static Disposition[] Forward(DeliveryRequest[] requests, List<Target> targets) =>
        Array.ConvertAll(requests, _ => new Disposition(Fate.Forwarded) { Forwards = targets });

    private Disposition[] File(DeliveryRequest[] requests, StoreDestination folder) => WithMessages(
        requests,
        messages => folder.Take(messages).Select(result => result.Failure is { } failure
            ? new Disposition(Fate.Deferred, failure)
            : new Disposition(Fate.Delivered, string.Join("; ", [Directory.NameOf(folder), .. Directory.Notices]))));

    private Disposition[] Filter(DeliveryRequest[] requests, FilteredDelivery filter) => WithMessages(requests, messages =>
    {
        if (filter.DeliversToPrograms)
            TurnsToPrograms?.Invoke();
        filter.CanBeRefused = message => requests[messages.IndexOf(message)].MayRefuse;
        return filter.Deliver(messages, DeliveryJournal.None).Zip(requests, Describe);
    });

    private Disposition Describe(DeliveryResult delivery, DeliveryRequest request)
    {
        if (delivery.Failure is { } failure)
            return new(Fate.Deferred, failure);
        var rest = delivery.Remainder ?? new Remainder(null);
        var fate = rest.Refusal is not null ? Fate.Refused
            : delivery.IsDiscarded ? Fate.Discarded
            : delivery.Folders is [] ? Fate.Forwarded
            : Fate.Delivered;
        return new(
            fate, rest.Refusal ?? string.Join(", ", delivery.Folders) + (delivery.Diversion is { } why ? $"; {why}" : ""))
        {
            Forwards = [.. rest.Addresses.Select(Target.For),
                .. rest.NeedsDefault ? [new(TargetKind.Mailbox, user.Name)] : Array.Empty<Target>()],
            Edited = EditedContent.Of(rest.Edited, delivery.Message, request.Received!),
            Reply = rest.Reply,
            Notifications = rest.Notifications,
            Ticket = held.Hold(rest.Changes),
        };
    }

    // The server names the command or file, but only the user's own .forward can make it one to be used.
    private Disposition DeliverAsListed(DeliveryRequest request)
    {
        var (kind, name) = request.Target;
        var isListed = IsForAliases
            || rules.FindForwards()?.Exists(each => (each.Kind, each.Name) == (kind, name)) == true;
        if (!isListed || (kind == TargetKind.Pipe && !RunsCommands))
        {
            var why = isListed ? "no command is run as root" : "it is no longer in .forward";
            return new(Fate.Forwarded, why) { Forwards = [new(TargetKind.Mailbox, user.Name)] };
        }

        try
        {
            return kind == TargetKind.Pipe ? PipeTransport.Run(request, user)
                : name == "/dev/null" ? new(Fate.Discarded)
                : File([request], new FolderDestination(LocalStores.OpenDestination(name, FolderFormat.Mbox)))[0];
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            return new(Fate.Deferred, failure.Message);
        }
    }
}
