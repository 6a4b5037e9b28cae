using Hato.Mail;

namespace Hato.Fetch.Transfers;

/// <summary>Reads a source's next batch on another thread while the last one is being stored.</summary>
internal static class ReadAhead
{
    /// <param name="read">Reads the source.</param>
    /// <param name="whenIdle">Called between batches, while the source is free for other uses.</param>
    /// <param name="cancel">Ends the reading.</param>
    public static IEnumerable<MessageBatch> From(
        Func<CancellationToken, IEnumerable<MessageBatch>> read, Action whenIdle, CancellationToken cancel)
    {
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var batches = read(abandon.Token).GetEnumerator();
        var next = ReadNext();
        try
        {
            while (next.GetAwaiter().GetResult() is { } batch)
            {
                whenIdle();
                next = ReadNext();
                using (batch)
                    yield return batch;
            }
        }
        finally
        {
            // The source must be at rest, and its locks released, before anyone closes it.
            abandon.Cancel();
            Task.WaitAny(next);
            if (next.IsCompletedSuccessfully)
                next.Result?.Dispose();
        }

        // Not on the pool, where one daemon source that waited for its server would keep another from a thread.
        Task<MessageBatch?> ReadNext() => Task.Factory.StartNew(
            () => batches.MoveNext() ? batches.Current : null,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }
}
