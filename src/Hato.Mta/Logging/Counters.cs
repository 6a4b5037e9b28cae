using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Text;

namespace Hato.Mta.Logging;

/// <summary>Counts since the server started, in Prometheus's text format.</summary>
internal sealed class Counters
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<(string Name, string? Label), long> counts = new()
    {
        [("connections", null)] = 0,
        [("messages_received", null)] = 0,
    };

    public void Add(string name, string? label) => counts.AddOrUpdate((name, label), 1, (_, count) => count + 1);

    /// <summary>Answers every request on a port with the counts, and with some figures as they then stand.</summary>
    public async Task ServeAsync(Socket port, params (string Name, Func<int> Read)[] gauges)
    {
        while (await ServerSockets.AcceptAsync(port) is { } client)
            _ = Answer(client, gauges);
    }

    private async Task Answer(Socket client, (string Name, Func<int> Read)[] gauges)
    {
        using var _ = client;
        using var deadline = new CancellationTokenSource(Patience);
        var (request, length) = (new byte[1 << 13], 0);
        while (request.AsSpan().IndexOf("\r\n\r\n"u8) < 0
            && await client.ReceiveAsync(request.AsMemory(length), deadline.Token) is > 0 and var count)
        {
            length += count;
        }

        var body = new StringBuilder();
        foreach (var family in counts.OrderBy(each => each.Key).GroupBy(each => $"hato_{each.Key.Name}_total"))
        {
            body.Append($"# TYPE {family.Key} counter\n");
            foreach (var ((_, label), value) in family)
                body.Append($"{family.Key}{(label is null ? "" : $"{{{label}}}")} {value}\n");
        }

        foreach (var (name, read) in gauges)
            body.Append($"# TYPE hato_{name} gauge\nhato_{name} {read()}\n");
        var head = "HTTP/1.1 200 OK\r\nContent-Type: text/plain; version=0.0.4\r\n"
            + $"Content-Length: {body.Length}\r\nConnection: close";
        await client.SendAsync(Encoding.ASCII.GetBytes($"{head}\r\n\r\n{body}"), deadline.Token);
    }
}
