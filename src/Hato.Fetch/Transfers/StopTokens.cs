namespace Hato.Fetch.Transfers;

/// <summary>A request to stop, in two stages.</summary>
internal sealed class StopTokens : IDisposable
{
    /// <summary>How long the batch in hand may wait for a lock or a server.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(20);

    private readonly CancellationTokenSource soon = new();
    private readonly CancellationTokenSource now = new();

    /// <summary>Nothing new is started, and reading ends.</summary>
    public CancellationToken Graceful => soon.Token;

    /// <summary>The batch in hand is given up too. The next run finds out how far it got.</summary>
    public CancellationToken Immediate => now.Token;

    public void Request()
    {
        if (!soon.IsCancellationRequested)
            now.CancelAfter(Grace);
        soon.Cancel();
    }

    public void Dispose()
    {
        soon.Dispose();
        now.Dispose();
    }
}
