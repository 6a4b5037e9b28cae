using Hato.Configuration;
using Hato.Mta.Delivering;
using Hato.Mta.Routing;

namespace Hato.Mta.Dispatching;

/// <summary>
/// A line of jobs for each user, each with its own thread, so that nobody waits for another's filter. All that has
/// gathered while one batch was being synced makes the next.
/// </summary>
internal sealed class UserQueues
{

    private readonly Dictionary<string, UserQueue> queues = [];
    private readonly SemaphoreSlim busy = new(MtaLimits.BusyUsers);
    private readonly SemaphoreSlim large = new(MtaLimits.LargeDeliveries);
    private bool isClosing;

    /// <param name="name">The queue.</param>
    /// <param name="open">Makes what does its work, when it has none.</param>
    /// <param name="request">What to do.</param>
    public Turn Add(string name, Func<IDeliverer> open, DeliveryRequest request)
    {
        lock (queues)
        {
            if (!queues.TryGetValue(name, out var queue))
            {
                queues[name] = queue = new UserQueue();
                new Thread(() => Serve(name, queue, open)) { IsBackground = true, Name = "deliver" }.Start();
            }

            var turn = new Turn(request, () => queue.IsForPrograms);
            queue.Turns.Enqueue(turn);
            queue.Wake.Set();
            return turn;
        }
    }

    /// <summary>From now on, no queue is kept once it is idle.</summary>
    public void Close()
    {
        lock (queues)
        {
            isClosing = true;
            foreach (var queue in queues.Values)
                queue.Wake.Set();
        }
    }

    private void Serve(string name, UserQueue queue, Func<IDeliverer> open)
    {
        IDeliverer? deliverer = null;
        while (AwaitWork(name, queue))
        {
            busy.Wait();
            var turns = Take(queue);
            var room = turns.Exists(IsLarge) ? large : null;
            room?.Wait();

            // What a filter wrote is saved, and its last programs are run, in a batch that says nothing new.
            queue.IsForPrograms &= turns.TrueForAll(turn => turn.Request.Received is null);
            var dispositions = turns is [] ? [] : Attempt(ref deliverer, Open, turns.ConvertAll(turn => turn.Request));
            room?.Release();
            busy.Release();

            if (dispositions.Any(disposition => disposition.Ticket != 0))
                queue.HoldsUntil = DateTime.UtcNow + MtaLimits.Turn;

            // A new worker makes a missing spool again, and has the user's groups as they are now.
            if (dispositions.Any(disposition => disposition.Fate == Fate.Deferred) && !queue.HoldsChanges)
                Drop(ref deliverer);
            foreach (var (turn, disposition) in turns.Zip(dispositions))
                turn.End(disposition);
        }

        Drop(ref deliverer);

        IDeliverer Open()
        {
            var opened = open();
            opened.TurnsToPrograms = () => queue.IsForPrograms = true;
            return opened;
        }
    }

    // A command reads its message from a file, and may take minutes.
    private static bool IsLarge(Turn turn) =>
        turn.Request is { Received.Content.Length: > MtaLimits.LargeBytes, Target.Kind: not TargetKind.Pipe };

    private static void Drop(ref IDeliverer? deliverer)
    {
        deliverer?.Dispose();
        deliverer = null;
    }

    private static IReadOnlyList<Disposition> Attempt(
        ref IDeliverer? deliverer, Func<IDeliverer> open, List<DeliveryRequest> requests)
    {
        try
        {
            return (deliverer ??= open()).Deliver(requests);
        }
        catch (Exception failure)
        {
            Drop(ref deliverer);
            var why = failure is EndOfStreamException ? "the user's worker ended" : KnownFailures.Describe(failure);
            return requests.ConvertAll(_ => new Disposition(Fate.Deferred, why));
        }
    }

    /// <summary>False once the queue has been idle for long enough, and is no more.</summary>
    private bool AwaitWork(string name, UserQueue queue)
    {
        for (var hasWaited = false; ; hasWaited = !queue.Wake.Wait(MtaLimits.IdleWorker))
        {
            lock (queues)
            {
                if (queue.Turns.Count > 0)
                    return true;
                if (hasWaited || ((isClosing || queues.Count > MtaLimits.WarmUsers) && !queue.HoldsChanges))
                    return !queues.Remove(name);
                queue.Wake.Reset();
            }
        }
    }

    // A command may take minutes, so it ends its batch.
    private List<Turn> Take(UserQueue queue)
    {
        var turns = new List<Turn>();
        lock (queues)
        {
            while (turns is not [.., { Request.Target.Kind: TargetKind.Pipe }]
                && turns.Count < MtaLimits.BatchMessages
                && queue.Turns.TryDequeue(out var turn))
            {
                if (turn.TryTake())
                    turns.Add(turn);
            }
        }

        return turns;
    }

    private sealed class UserQueue
    {
        public Queue<Turn> Turns { get; } = [];

        public bool IsForPrograms { get; set; }

        public DateTime HoldsUntil { get; set; }

        /// <summary>Whether it may yet be asked to save what a filter wrote.</summary>
        public bool HoldsChanges => DateTime.UtcNow < HoldsUntil;

        public ManualResetEventSlim Wake { get; } = new(initialState: false, spinCount: 0);
    }
}
