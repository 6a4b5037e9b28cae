using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Hato.Delivery;
using Hato.Fetch.Transfers;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Scheme;

namespace Hato.Cli.Filters;

/// <summary>Prints what would become of messages: for people, with totals, or as a line of JSON for each.</summary>
internal sealed class TrialReport(bool isJson, bool explains) : IDisposable
{
    private const int LongestSubject = 60;

    private readonly BufferedStream output = new(Console.OpenStandardOutput(), 1 << 16);
    private readonly SortedDictionary<string, int> totals = new(StringComparer.Ordinal);
    private readonly Dictionary<string, string[]> linesByFile = [];
    private int count;
    private int changed;
    private int failed;
    private string? firstError;

    /// <summary>What to tell the user if a filter failed.</summary>
    public string? Trouble =>
        failed == 0 ? null : $"the filter failed on {FetchSummary.Messages(failed)}: {firstError}";

    public void Add(Message message, Prospect prospect)
    {
        Count(prospect);
        foreach (var place in PlacesOf(prospect, withFlags: false))
            totals[place] = totals.GetValueOrDefault(place) + 1;
        if (isJson)
        {
            WriteJson(message, json => WriteFields(json, prospect));
            return;
        }

        WriteLine($"{Describe(message)} -> {Describe(prospect)}");
        Explain(prospect);
    }

    public void Compare(Message message, Prospect old, Prospect now)
    {
        Count(now);
        if (now.GoesWhere(old))
            return;
        changed++;
        var move = $"{string.Join(", ", PlacesOf(old, false))} -> {string.Join(", ", PlacesOf(now, false))}";
        totals[move] = totals.GetValueOrDefault(move) + 1;
        if (isJson)
        {
            WriteJson(message, json => Array.ForEach([("old", old), ("new", now)], side =>
            {
                json.WriteStartObject(side.Item1);
                WriteFields(json, side.Item2);
                json.WriteEndObject();
            }));
            return;
        }

        WriteLine($"{Describe(message)}: {move}");
        Explain(old);
        Explain(now);
    }

    public void Finish(bool isComparison)
    {
        if (!isJson)
        {
            var width = $"{totals.Values.DefaultIfEmpty().Max()}".Length + 2;
            output.Write(totals.Count > 0 ? "\n"u8 : []);
            foreach (var (place, total) in totals)
                WriteLine($"{$"{total}".PadLeft(width)}  {place}");
            WriteLine(isComparison
                ? $"{changed} of {FetchSummary.Messages(count)} would go elsewhere"
                : $"{FetchSummary.Messages(count)} tried, and nothing changed");
        }

        output.Flush();
    }

    public void Dispose() => output.Dispose();

    private static string Describe(Message message) => message.Headers.Get("Subject") is [_, ..] subject
        ? $"{message.Description} \"{(subject.Length > LongestSubject ? $"{subject[..LongestSubject]}..." : subject)}\""
        : message.Description;

    private static string Describe(Prospect prospect) => string.Join(", ", PlacesOf(prospect, withFlags: true))
        + (prospect.Verdict.Reply is { } reply ? $", with a reply to {reply.To}" : "")
        + ((prospect.Error ?? prospect.Verdict.Reason) is { } why ? $": {why.Trim().ReplaceLineEndings(" ")}" : "");

    private static IEnumerable<string> PlacesOf(Prospect prospect, bool withFlags) => prospect.Folders
        .Select(each =>
            withFlags && each.Flags is not [] ? $"{each.Folder} ({string.Join(' ', each.Flags)})" : each.Folder!)
        .Concat(prospect.Verdict.Addresses)
        .DefaultIfEmpty(prospect.Verdict.Action == VerdictAction.Discard ? "(discarded)" : "(nowhere)");

    private void Count(Prospect prospect)
    {
        count++;
        failed += prospect.Error is null ? 0 : 1;
        firstError ??= prospect.Error;
    }

    private string Quote(SourceLocation place)
    {
        if (!linesByFile.TryGetValue(place.File, out var lines))
            linesByFile[place.File] = lines = place.Source.Text.Split('\n');
        return $"{place.File}:{place.Line}: {lines[place.Line - 1].Trim()}";
    }

    private void Explain(Prospect prospect)
    {
        if (!explains)
            return;
        foreach (var line in prospect.Verdict.Places.Select(Quote)
            .DefaultIfEmpty(prospect.Error ?? "no line chose a place"))
        {
            WriteLine($"    {line}");
        }

        foreach (var line in prospect.Verdict.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries))
            WriteLine($"    printed: {line}");
    }

    private void WriteLine(string line) => output.Write(Encoding.UTF8.GetBytes($"{Printable.Line(line)}\n"));

    private void WriteJson(Message message, Action<Utf8JsonWriter> writeFields)
    {
        var line = new System.Buffers.ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(line, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteString("message", message.Origin);
            json.WriteString("message-id", message.Headers.Get("Message-Id"));
            json.WriteString("subject", message.Headers.Get("Subject"));
            writeFields(json);
            json.WriteEndObject();
        }

        output.Write(line.WrittenSpan);
        output.Write("\n"u8);
    }

    private void WriteFields(Utf8JsonWriter json, Prospect prospect)
    {
        var verdict = prospect.Verdict;
        json.WriteString("action", $"{verdict.Action}".ToLowerInvariant());
        json.WriteStrings("folders", prospect.Folders.Select(each => each.Folder!));
        json.WriteStrings("addresses", verdict.Addresses);
        json.WriteStartObject("flags");
        foreach (var (folder, flags) in prospect.Folders.Where(each => each.Flags is not []))
            json.WriteStrings(folder!, flags);
        json.WriteEndObject();
        json.WriteString("reply-to", verdict.Reply?.To);
        json.WriteString("reason", verdict.Reason);
        json.WriteString("error", prospect.Error);
        json.WriteString("output", verdict.Output);
        if (explains)
            json.WriteStrings("lines", verdict.Places.Select(Quote));
    }
}
