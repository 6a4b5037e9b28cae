using System.Net;
using System.Net.Sockets;
using System.Text;
using Hato.Fetch.Endpoints;
using Hato.Mail;

namespace Hato.Fetch.Authorizing;

/// <summary>
/// The port on this machine that a browser comes back to. HttpListener cannot be given any free port, and wants the
/// Host header to be spelled as it was told.
/// </summary>
internal sealed class RedirectListener : IDisposable
{
    private const int LongestRequest = 64 << 10;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private readonly TcpListener listener;
    private readonly CancellationTokenSource closing = new();

    public RedirectListener(OAuthClient client)
    {
        var chosen = client.RedirectUrl is { } url ? new Uri(url) : null;
        listener = new TcpListener(
            IPAddress.TryParse(chosen?.Host, out var address) ? address : IPAddress.Loopback, chosen?.Port ?? 0);
        try
        {
            listener.Start();
        }
        catch (SocketException failure)
        {
            throw new MailException(
                $"cannot listen at {chosen}: {failure.Message}; --flow paste needs no port", failure);
        }

        // Microsoft's portal registers only the name, and lets any port follow it.
        var port = ((IPEndPoint)listener.LocalEndpoint).Port;
        Url = client.RedirectUrl
            ?? (client.Provider == "microsoft" ? $"http://localhost:{port}" : $"http://127.0.0.1:{port}/");
    }

    public string Url { get; }

    /// <summary>An address like the one that it would have, for a browser that is on another machine.</summary>
    public static string UrlFor(OAuthClient client)
    {
        if (client.RedirectUrl is { } url)
            return url;
        using var unused = new RedirectListener(client);
        return unused.Url;
    }

    /// <summary>The first address that is asked for and accepted. No other request ends the wait.</summary>
    public string Await(Predicate<string> isAnswer)
    {
        var answer = new TaskCompletionSource<string>();
        _ = Accept(isAnswer, answer);
        return answer.Task.Wait(Patience)
            ? answer.Task.Result
            : throw new MailException($"no browser came back in {Patience.TotalMinutes} minutes");
    }

    public void Dispose()
    {
        closing.Cancel();
        listener.Dispose();
    }

    // Side by side, since a browser opens connections that it never uses.
    private async Task Accept(Predicate<string> isAnswer, TaskCompletionSource<string> answer)
    {
        while (true)
            _ = Serve(await listener.AcceptSocketAsync(closing.Token), isAnswer, answer);
    }

    private async Task Serve(Socket socket, Predicate<string> isAnswer, TaskCompletionSource<string> answer)
    {
        await using var stream = new NetworkStream(socket, ownsSocket: true);
        var (request, length) = (new byte[LongestRequest], 0);
        while (request.AsSpan(0, length).IndexOf("\r\n\r\n"u8) < 0 && length < request.Length
            && await stream.ReadAsync(request.AsMemory(length), closing.Token) is > 0 and var count)
        {
            length += count;
        }

        var target = Encoding.UTF8.GetString(request, 0, length).Split(' ', 3) is ["GET", var path, _] && isAnswer(path)
            ? path
            : null;
        var (status, text) = target is null
            ? ("404 Not Found", "This is not the login that Hato is waiting for.")
            : ("200 OK", "Hato has the answer. Close this page, and go back to the terminal.");
        try
        {
            await stream.WriteAsync(Encoding.ASCII.GetBytes(
                $"HTTP/1.1 {status}\r\nContent-Type: text/plain\r\nContent-Length: {text.Length}\r\n"
                + $"Cache-Control: no-store\r\nConnection: close\r\n\r\n{text}"));
        }
        finally
        {
            if (target is not null)
                answer.TrySetResult(target);
        }
    }
}
