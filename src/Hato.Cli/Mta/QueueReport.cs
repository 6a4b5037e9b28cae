using System.Text.Json;
using System.Text.RegularExpressions;
using Hato.Fetch.Transfers;
using Hato.Mail;
using Hato.Mail.Resolving;
using Hato.Mta.Queueing;
using Hato.Mta.Routing;

namespace Hato.Cli.Mta;

/// <summary>What is shown of a queued message.</summary>
internal sealed record QueueEntry(string Id, DateTimeOffset Arrived, long Length, string Sender, Progress Progress)
{
    public static QueueEntry Of(IQueuedMessage queued) =>
        new(queued.Id, queued.Arrived, queued.Length, queued.Envelope.Sender!, queued.Progress);
}

/// <summary>The queue, message by message or summed up, for people or as JSON.</summary>
internal static partial class QueueReport
{
    private const string Address = @"[^\s<>@/]+@[-\w.]+";
    private const string Id = @"(?=[-\w]*[0-9])(?=[-\w]*[a-zA-Z])[-\w]{12,}(?:\.[0-9]+)?";

    public static void List(List<QueueEntry> entries) =>
        Console.WriteLine(string.Concat(entries.Select(Describe)) + Total(entries));

    public static string Describe(QueueEntry entry) => Lines(
    [
        $"{entry.Id}  {Time(entry.Arrived)}  {entry.Length} bytes  from <{entry.Sender}>"
            + $"  tries: {entry.Progress.Attempts}, next at {Time(entry.Progress.Due)}",
        .. entry.Progress.Pending.Select(each => $"    to {each.Target}{(each.Trouble == "" ? "" : $": {each.Trouble}")}"),
    ]);

    public static void SumUp(List<QueueEntry> entries)
    {
        var sums = SumsOf(entries);
        var width = sums.Select(sum => sum.Domain.Length).Append("domain".Length).Max();
        string[] rows =
        [
            $"messages  recipients  {"oldest",-16}  {"domain".PadRight(width)}  reason",
            .. sums.Select(sum => $"{sum.Messages,8}  {sum.Recipients,10}  {Time(sum.Oldest)}"
                + $"  {sum.Domain.PadRight(width)}  {(sum.Reason == "" ? "not tried yet" : sum.Reason)}"),
        ];
        Console.WriteLine((sums is [] ? "" : Lines(rows)) + Total(entries));
    }

    public static void ListAsJson(List<QueueEntry> entries) => PrintJson("messages", entries, (json, entry) =>
    {
        json.WriteString("id", entry.Id);
        json.WriteString("arrived", entry.Arrived);
        json.WriteNumber("size", entry.Length);
        json.WriteString("sender", entry.Sender);
        json.WriteNumber("tries", entry.Progress.Attempts);
        json.WriteString("next", entry.Progress.Due);
        json.WriteObjects("recipients", entry.Progress.Pending, pending =>
        {
            json.WriteString("to", $"{pending.Target}");
            json.WriteString("reason", pending.Trouble);
        });
    });

    public static void SumUpAsJson(List<QueueEntry> entries) => PrintJson("summary", SumsOf(entries), (json, sum) =>
    {
        json.WriteString("domain", sum.Domain);
        json.WriteString("reason", sum.Reason);
        json.WriteNumber("messages", sum.Messages);
        json.WriteNumber("recipients", sum.Recipients);
        json.WriteString("oldest", sum.Oldest);
    });

    private static string Time(DateTimeOffset time) => $"{time.ToLocalTime():yyyy-MM-dd HH:mm}";

    private static string Lines(string[] lines) => string.Concat(lines.Select(line => $"{Printable.Line(line)}\n"));

    private static string Total(List<QueueEntry> entries) =>
        entries is [] ? "the queue is empty" : $"{FetchSummary.Messages(entries.Count)} in the queue";

    private static List<Sum> SumsOf(List<QueueEntry> entries) =>
    [
        .. from entry in entries
           from pending in entry.Progress.Pending
           group entry by (Domain: DomainOf(pending.Target), Reason: ReasonOf(pending)) into alike
           let messages = alike.DistinctBy(each => each.Id).Count()
           orderby messages descending, alike.Key.Domain, alike.Key.Reason
           select new Sum(alike.Key.Domain, alike.Key.Reason, messages, alike.Count(), alike.Min(each => each.Arrived)),
    ];

    private static string DomainOf(Target target) =>
        DomainName.Of(target.Kind is TargetKind.Remote or TargetKind.Address ? target.Name : target.Address);

    private static string ReasonOf(Pending pending) => Particular().Replace(pending.Trouble, "...");

    // Servers quote the recipient, and add an id of their own, which would make every reason differ.
    [GeneratedRegex($@"(?<![^\s<(\[])(?:{Address}|{Id})(?![^\s>)\],;:])")]
    private static partial Regex Particular();

    private static void PrintJson<T>(string key, List<T> items, Action<Utf8JsonWriter, T> writeFields)
    {
        using var output = Console.OpenStandardOutput();
        using (var json = new Utf8JsonWriter(output, new() { Indented = true }))
        {
            json.WriteStartObject();
            json.WriteObjects(key, items, item => writeFields(json, item));
            json.WriteEndObject();
        }

        output.Write("\n"u8);
    }

    private sealed record Sum(string Domain, string Reason, int Messages, int Recipients, DateTimeOffset Oldest);
}
