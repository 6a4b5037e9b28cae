using Hato.Mail;

namespace Hato.Fetch;

/// <summary>Reads a source's next batch on another thread while the last one is being stored.</summary>
internal static class ReadAhead
{
    public static IEnumerable<MessageBatch> From(IMessageSource source, CancellationToken cancel)
    {
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var batches = source.Read(abandon.Token).GetEnumerator();
        var next = Task.Run(ReadOne, CancellationToken.None);
        try
        {
            while (next.GetAwaiter().GetResult() is { } batch)
            {
                next = Task.Run(ReadOne, CancellationToken.None);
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

        MessageBatch? ReadOne() => batches.MoveNext() ? batches.Current : null;
    }
}
