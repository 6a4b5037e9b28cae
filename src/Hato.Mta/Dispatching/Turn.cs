using Hato.Mta.Delivering;
using Hato.Mta.Routing;

namespace Hato.Mta.Dispatching;

/// <summary>A request's place in a user's queue. It keeps the message, since whoever asked may stop waiting.</summary>
/// <param name="request">What is to be done.</param>
/// <param name="isForPrograms">Tells whether that queue's filter has turned out to deliver to programs.</param>
internal sealed class Turn(DeliveryRequest request, Func<bool> isForPrograms)
{
    private readonly TaskCompletionSource<Disposition> outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int isTaken;

    public DeliveryRequest Request { get; } = request.Received is { } received
        ? request with { Received = received with { Content = received.Content.Share() } }
        : request;

    public Task<Disposition> Outcome => outcome.Task;

    public bool WaitsForCommand => Request.Target.Kind == TargetKind.Pipe || isForPrograms();

    /// <summary>True for the first to ask: the one who takes the step, or the one who withdraws it.</summary>
    public bool TryTake() => Interlocked.Exchange(ref isTaken, 1) == 0;

    public Disposition End(Disposition disposition)
    {
        Request.Received?.Dispose();
        outcome.SetResult(disposition);
        return disposition;
    }
}
