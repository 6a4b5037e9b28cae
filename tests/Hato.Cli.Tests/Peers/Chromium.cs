using System.Diagnostics;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Hato.Cli.Tests.Peers;

/// <summary>
/// Headless Chromium with one page, driven by its DevTools protocol. It can find no host but this machine.
/// </summary>
public sealed class Chromium : IDisposable
{
    private readonly Scratch profile = new();
    private readonly ClientWebSocket socket = new() { Options = { Proxy = null } };
    private readonly Process browser;
    private int lastId;

    public Chromium()
    {
        Shell.Need("chromium-headless-shell", "chromium-headless-shell");

        // Its sandbox refuses to start as root, and it is shown only pages that the tests serve.
        browser = Process.Start(Shell.Command(
            "chromium-headless-shell", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--no-proxy-server",
            "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--remote-debugging-port=0", $"--user-data-dir={profile.Root}", "about:blank"));
        string line;
        do
            Assert.NotNull(line = browser.StandardError.ReadLine());
        while (!line.StartsWith("DevTools listening on "));
        _ = browser.StandardError.ReadToEndAsync();

        var authority = new Uri(line.Split(' ')[^1]).Authority;
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var page =
            JsonNode.Parse(http.Send(new(HttpMethod.Put, $"http://{authority}/json/new")).Content.ReadAsStream());
        socket.ConnectAsync(new((string)page["webSocketDebuggerUrl"]), default).Wait();
    }

    /// <summary>What the address bar would show, also for a page that cannot be loaded.</summary>
    public string Address => Ask("Page.getNavigationHistory", [])?["entries"]?.AsArray()[^1]["url"].ToString() ?? "";

    public string Text => Evaluate("document.body.innerText") ?? "";

    /// <summary>Goes to an address as a visitor whom nobody knows.</summary>
    public void Open(string url)
    {
        Ask("Network.clearBrowserCookies", []);
        Ask("Page.navigate", new() { ["url"] = url });
    }

    public void Type(string selector, string text)
    {
        Act(selector, "focus");
        Act(selector, "select");
        Ask("Input.insertText", new() { ["text"] = text });
    }

    public void Click(string selector) => Act(selector, "click");

    /// <summary>Clicks the button or link that has some words on it.</summary>
    public void Press(string label) => Await(() => Evaluate($$"""
        [...document.querySelectorAll('button, a')].filter(each => each.innerText.trim() == {{JsonSerializer.Serialize(label)}} && !each.disabled)
          .slice(0, 1).map(each => (each.click(), 'done')).join()
        """) == "done", label);

    public void Await(Func<bool> condition, string what)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(30))
        {
            if (clock.Elapsed > TimeSpan.FromMinutes(1))
                Assert.Fail($"{what} never came at {Address}:\n{Text}");
        }
    }

    public void Dispose()
    {
        socket.Dispose();
        browser.Kill(entireProcessTree: true);
        browser.WaitForExit();
        browser.Dispose();
        profile.Dispose();
    }

    private void Act(string selector, string method) =>
        Await(() => Evaluate($"document.querySelector('{selector}').{method}(), 'done'") == "done", selector);

    private string Evaluate(string script) =>
        Ask("Runtime.evaluate", new() { ["expression"] = script })?["result"]["value"]?.ToString();

    private JsonNode Ask(string method, JsonObject parameters)
    {
        var request = new JsonObject { ["id"] = ++lastId, ["method"] = method, ["params"] = parameters };
        socket.SendAsync(Encoding.UTF8.GetBytes(request.ToJsonString()), WebSocketMessageType.Text, true, default)
            .Wait();
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (true)
        {
            using var message = new MemoryStream();
            var buffer = new byte[1 << 14];
            WebSocketReceiveResult part;
            do
            {
                message.Write(buffer, 0,
                    (part = socket.ReceiveAsync(new ArraySegment<byte>(buffer), patience.Token).Result).Count);
            }
            while (!part.EndOfMessage);
            if (JsonNode.Parse(message.ToArray()) is var answer && (int?)answer["id"] == lastId)
                return answer["result"];
        }
    }
}
