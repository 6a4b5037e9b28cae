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
internal sealed class TrialReport(bool isJson, bool explains, bool runsPrograms) : IDisposable
{
    private const int LongestSubject = 60;

    private readonly BufferedStream output = new(Console.OpenStandardOutput(), 1 << 16);
    private readonly SortedDictionary<string, int> totals = new(StringComparer.Ordinal);
    private readonly Dictionary<string, string[]> linesByFile = [];
    private readonly SortedSet<string> notRun = new(StringComparer.Ordinal);
    private string? warning;
    private int count;
    private int changed;
    private int failed;
    private string? firstError;

    /// <summary>What to tell the user if a filter failed.</summary>
    public string? Trouble =>
        failed == 0 ? null : $"the filter failed on {FetchSummary.Messages(failed)}: {firstError}";

    /// <summary>What to tell the user about the filter's programs.</summary>
    public IEnumerable<string> Remarks => new[]
    {
        warning,
        notRun.Count == 0
            ? null
            : $"not run, and taken to succeed: {string.Join(", ", notRun)}; --run-programs runs them",
    }.OfType<string>();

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
        Explain(message, prospect);
    }

    public void Compare(Message message, Prospect old, Prospect now)
    {
        Count(now);
        NotePrograms(old.Verdict);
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
        Explain(message, old);
        Explain(message, now);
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

    private string Describe(Prospect prospect) => string.Join(", ", PlacesOf(prospect, withFlags: true))
        + string.Concat(EffectsOf(prospect.Verdict).Select(effect => $", {effect}"))
        + ((prospect.Error ?? prospect.Verdict.Reason) is { } why ? $": {why.Trim().ReplaceLineEndings(" ")}" : "");

    private static IEnumerable<string> PlacesOf(Prospect prospect, bool withFlags) => prospect.Folders
        .Select(each =>
            withFlags && each.Flags is not [] ? $"{each.Folder} ({string.Join(' ', each.Flags)})" : each.Folder!)
        .Concat(prospect.Verdict.Addresses.Select(address => $"forward to {address}"))
        .Concat(prospect.Verdict.Pipes.Select(call => $"pipe to {(withFlags ? $"{call}" : call.Program)}"))
        .DefaultIfEmpty(prospect.Verdict.Action == VerdictAction.Discard ? "(discarded)" : "(nowhere)");

    private static IEnumerable<string> FieldsOf(Message message) =>
        message.Headers.All.Select(field => $"{field.Name}: {field.Value}");

    private IEnumerable<string> EffectsOf(Verdict verdict)
    {
        if (verdict.Edited is not null)
            yield return "edited";
        if (verdict.Reply is { } reply)
            yield return $"with a reply to {reply.To}";
        foreach (var notification in verdict.Notifications)
            yield return $"with a notification to {notification.To}";
        foreach (var file in verdict.Files)
            yield return $"saving {file.Path}";
        foreach (var call in verdict.Consulted)
            yield return $"{(runsPrograms ? "ran" : "would run")} {call}";
        foreach (var call in verdict.AfterDelivery)
            yield return $"then {call}";
    }

    private void NotePrograms(Verdict verdict)
    {
        warning ??= verdict.Warnings is [var first, ..] ? first : null;
        if (!runsPrograms && verdict.Consulted is not [])
            notRun.UnionWith(verdict.Consulted.Select(call => call.Program));
    }

    private void Count(Prospect prospect)
    {
        NotePrograms(prospect.Verdict);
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

    private void Explain(Message message, Prospect prospect)
    {
        if (!explains)
            return;
        foreach (var line in prospect.Verdict.Places.Select(Quote)
            .DefaultIfEmpty(prospect.Error ?? "no line chose a place"))
        {
            WriteLine($"    {line}");
        }

        if (prospect.Verdict.Edited is { } edited)
        {
            foreach (var field in FieldsOf(message).Except(FieldsOf(edited)))
                WriteLine($"    removed: {field}");
            foreach (var field in FieldsOf(edited).Except(FieldsOf(message)))
                WriteLine($"    added: {field}");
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

    private static void WriteCalls(Utf8JsonWriter json, string key, IReadOnlyList<ProgramCall> calls) =>
        json.WriteStrings(key, calls.Select(call => $"{call}"));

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
        json.WriteStrings("notify", verdict.Notifications.Select(notification => notification.To));
        json.WriteBoolean("edited", verdict.Edited is not null);
        json.WriteStrings("files", verdict.Files.Select(file => file.Path));
        WriteCalls(json, "programs", verdict.Consulted);
        WriteCalls(json, "pipes", verdict.Pipes);
        WriteCalls(json, "after-delivery", verdict.AfterDelivery);
        json.WriteString("reason", verdict.Reason);
        json.WriteString("error", prospect.Error);
        json.WriteString("output", verdict.Output);
        if (explains)
            json.WriteStrings("lines", verdict.Places.Select(Quote));
    }
}
