using Hato.Configuration;
using Hato.Mta.Delivering;
using Hato.Mta.Queueing;

namespace Hato.Mta.Dispatching;

/// <summary>
/// A line of jobs for each user, each with its own thread, so that nobody waits for another's filter. All that has
/// gathered while one batch was being synced makes the next.
/// </summary>
internal sealed class UserQueues
{
    private const int Waiting = 0, Started = 1, Withdrawn = 2;

    private readonly Dictionary<string, UserQueue> queues = [];
    private readonly SemaphoreSlim busy = new(MtaLimits.BusyUsers);
    private bool isClosing;

    /// <param name="name">The queue.</param>
    /// <param name="open">Makes what does its work, when it has none.</param>
    /// <param name="request">What to do.</param>
    public async Task<Disposition> Run(string name, Func<IDeliverer> open, DeliveryRequest request)
    {
        var turn = new Turn(request);
        lock (queues)
        {
            if (!queues.TryGetValue(name, out var queue))
            {
                queues[name] = queue = new UserQueue();
                new Thread(() => Serve(name, queue, open)) { IsBackground = true, Name = "deliver" }.Start();
            }

            queue.Turns.Enqueue(turn);
            queue.Wake.Set();
        }

        try
        {
            return await turn.Disposition.Task.WaitAsync(MtaLimits.Turn);
        }
        catch (TimeoutException)
        {
            return turn.TryBecome(Withdrawn)
                ? new(Fate.Deferred, "earlier mail is still being delivered")
                : await turn.Disposition.Task;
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
            var dispositions = turns is [] ? [] : Attempt(ref deliverer, open, turns.ConvertAll(turn => turn.Request));
            busy.Release();

            if (dispositions.Any(disposition => disposition.Ticket != 0))
                queue.HoldsUntil = DateTime.UtcNow + MtaLimits.Turn;

            // A new worker makes a missing spool again, and has the user's groups as they are now.
            if (dispositions.Any(disposition => disposition.Fate == Fate.Deferred) && !queue.HoldsChanges)
                Drop(ref deliverer);
            foreach (var (turn, disposition) in turns.Zip(dispositions))
                turn.Disposition.SetResult(disposition);
        }

        Drop(ref deliverer);
    }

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
            while (turns is not [.., { Request.Target.Kind: Routing.TargetKind.Pipe }]
                && turns.Count < MtaLimits.BatchMessages
                && queue.Turns.TryDequeue(out var turn))
            {
                if (turn.TryBecome(Started))
                    turns.Add(turn);
            }
        }

        return turns;
    }

    private sealed class UserQueue
    {
        public Queue<Turn> Turns { get; } = [];

        public DateTime HoldsUntil { get; set; }

        /// <summary>Whether it may yet be asked to save what a filter wrote.</summary>
        public bool HoldsChanges => DateTime.UtcNow < HoldsUntil;

        public ManualResetEventSlim Wake { get; } = new(initialState: false, spinCount: 0);
    }

    private sealed class Turn(DeliveryRequest request)
    {
        private int state = Waiting;

        public DeliveryRequest Request => request;

        public TaskCompletionSource<Disposition> Disposition { get; } = new(
            TaskCreationOptions.RunContinuationsAsynchronously);

        public bool TryBecome(int next) => Interlocked.CompareExchange(ref state, next, Waiting) == Waiting;
    }
}
