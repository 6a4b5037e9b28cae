using Hato.Configuration;
using Hato.Mta.Delivering;

namespace Hato.Mta.Logging;

/// <summary>What the server tells its keeper: a line for each message and each recipient, and counts of those.</summary>
internal sealed class MtaLog(params Log[] logs)
{
    private static readonly string[] Levels =
        ["emergency", "alert", "critical", "error", "warn", "notice", "info", "debug"];

    public int Level { get; set; }

    public Counters Counters { get; } = new();

    public bool IsDebugging => Level >= Levels.IndexOf("debug");

    public string? Failure => logs[0].Failure;

    public void Error(string text) => Write("error", text);

    public void Notice(string text) => Write("notice", text);

    public void Info(string text) => Write("info", text);

    public void Debug(string text) => Write("debug", text);

    public void Arrival(ReceivedMessage received, string origin)
    {
        Counters.Add("messages_received", null);
        // It goes out in one write with the next line, which says what became of the message.
        Write("info", $"{received.Id} received from=<{received.Sender}> size={received.Content.Length} {origin}",
            mayWait: true);
    }

    public void Rejection(string client, string reason, string detail)
    {
        Counters.Add("rejections", $"reason=\"{reason}\"");
        Notice($"rejected client={client} reason={reason} ({detail})");
    }

    /// <summary>A step that only leads on is left out, unless it has something to say.</summary>
    public void Record(string id, string sender, RoutingStep step)
    {
        var (target, disposition) = step;
        if (disposition is { Fate: Fate.Forwarded, Detail: "" })
            return;
        var fate = $"{disposition.Fate}".ToLowerInvariant();
        var detail = disposition.Trouble;
        Counters.Add("deliveries", $"status=\"{fate}\"");
        Write(
            disposition.Fate is Fate.Deferred or Fate.Failed ? "warn" : "info",
            $"{id} {fate} from=<{(sender == "" ? "" : target.Sender ?? sender)}> to=<{target}>"
            + ($"{target}" == target.Original ? "" : $" for=<{target.Original}>")
            + (detail == "" ? "" : $" ({detail})"));
    }

    private void Write(string level, string text, bool mayWait = false)
    {
        foreach (var log in Levels.IndexOf(level) <= Level ? logs : [])
        {
            log.Write(level, text);
            if (!mayWait)
                log.Flush();
        }
    }
}
