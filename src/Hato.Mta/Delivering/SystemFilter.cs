using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Verdicts;
using Hato.Filtering;
using Hato.Filtering.Databases;
using Hato.Filtering.Language;
using Hato.Filtering.Verdicts;
using Hato.Mail.Files;
using Hato.Mta.Configuration;
using Hato.Mta.Routing;

namespace Hato.Mta.Delivering;

/// <summary>The filter that sees each user's mail before they do. Its plain names are users, and not folders.</summary>
internal sealed class SystemFilter(MtaSettings settings) : IDeliverer
{
    private readonly MailSettings home = new()
    {
        Home = settings.Paths.State,
        DnsServer = settings.DnsServer,
        SieveProgramDirectory = settings.SieveProgramDirectory,
        SieveGlobalDirectory = settings.SieveGlobalDirectory,
    };

    private readonly Log log = new(Path.Join(settings.Paths.Logs, "sys-filter.log"));
    private readonly HeldChanges held = new();
    private (string Stamp, Filter Filter)? loaded;

    public Action? TurnsToPrograms { get; set; }

    /// <exception cref="Scheme.SchemeException">It has a syntax error.</exception>
    /// <exception cref="IOException">It is unsafe, or missing.</exception>
    public Filter Load()
    {
        (var last, loaded) = (loaded, null);
        var path = settings.Paths.SystemFilter;
        var stamp = FilterStamp.Of(path, last?.Filter, Account.CurrentId);
        if (last?.Stamp != stamp)
        {
            var filter = new Filter(path, home, new FilterLimits());
            last = (FilterStamp.AfterLoading(stamp, path, filter, Account.CurrentId), filter);
        }

        loaded = last;
        return loaded.Value.Filter;
    }

    public IReadOnlyList<Disposition> Deliver(IReadOnlyList<DeliveryRequest> requests)
    {
        using var databases = new DatabaseSet(home);
        var runner = new ProgramRunner(new FilterLimits().ProgramTime, Account.Current with { Home = home.Home });
        Disposition[] dispositions = [.. requests.Select(
            request => request.Received is null ? held.Save(request.Ticket) : Decide(request, databases, runner))];
        log.Flush();
        return dispositions;
    }

    public void Dispose()
    {
    }

    private Disposition Decide(DeliveryRequest request, DatabaseSet databases, ProgramRunner runner)
    {
        using var message = request.ToMessage();
        Verdict verdict;
        try
        {
            verdict = Load().Decide(
                message, new FilterContext(request.Target.Name, _ => false, databases, new()) { Programs = runner });
            AttachmentFiles.Save(verdict.Files);
        }
        catch (Exception failure) when (KnownFailures.IsExpected(failure))
        {
            verdict = Verdict.Failed(failure.Message);
        }

        log.WriteOutput(verdict.Output);
        foreach (var warning in verdict.Warnings)
            log.Write("error", $"{warning}: {message.Description}");
        if (verdict.Pipes is not [])
            TurnsToPrograms?.Invoke();
        var failures =
            verdict.Pipes.Select(call => runner.Pipe(call, call.Edited ?? message, message.Envelope)).ToList();
        if (failures is [{ AsksForRetry: true } busy])
            return new(Fate.Deferred, busy.Reason);
        if (failures.Find(failure => failure is not null) is { } failed)
            verdict = verdict with { Error = failed.Reason, Filings = [.. verdict.Filings, new(null, [])] };
        if (verdict.Error is not null)
            log.Write("error", $"{verdict.Error}; passing on {message.Description}");
        var disposition = verdict.Action switch
        {
            VerdictAction.Discard =>
                new Disposition(Fate.Discarded, $"by the system filter{(verdict.Reason is { } why ? $": {why}" : "")}"),
            VerdictAction.Refuse when request.MayRefuse => new(Fate.Refused, verdict.Reason ?? ""),
            VerdictAction.Refuse =>
                new(Fate.Forwarded) { Forwards = [request.Target with { Kind = TargetKind.Refused }] },
            _ when verdict is { Filings: [], Forwardings: [] } =>
                new(Fate.Delivered, string.Join(", ", verdict.Pipes.Select(call => $"|{call.Program}"))),
            _ => new(Fate.Forwarded, verdict.Error ?? "")
            {
                Forwards = [.. verdict.Filings.Select(filing => TargetOf(filing.Folder, request)),
                    .. verdict.Addresses.Select(Target.For)],
            },
        };
        return disposition with
        {
            Reply = verdict.Reply,
            Notifications = verdict.Notifications,
            Ticket = held.Hold(DeferredEffects.Of(verdict, message, runner, log)),
            Edited = disposition.Forwards is [] ? null : EditedContent.Of(verdict.Edited, message, request.Received!),
        };
    }

    private Target TargetOf(string? name, DeliveryRequest request) =>
        name is null || name == request.Target.Name ? request.Target with { Kind = TargetKind.User }
        : name is ['/', ..] && Load().SpellsOut(name) && !name.Split('/').Contains("..") ? new(TargetKind.File, name)
        : Target.For(name);
}
