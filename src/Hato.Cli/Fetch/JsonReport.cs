using System.Text.Json;
using Hato.Fetch.Transfers;
using Hato.Mail;

namespace Hato.Cli.Fetch;

/// <summary>The summary for scripts: one object on one line, whose keys are always there.</summary>
internal static class JsonReport
{
    public static string Format(FetchSummary summary, FetchMode mode) => JsonWriting.Object(json =>
    {
        json.WriteBoolean("ok", summary.IsSuccess);
        json.WriteBoolean("interrupted", summary.IsInterrupted);
        WriteCounts(json, summary);
        WriteTroubles(
            json, summary.Failures.Examples.Concat(summary.Undeleted.Examples), summary.Errors, summary.AllNotices);
        if (mode == FetchMode.Verify)
            WriteMissing(json, summary);
        if (mode == FetchMode.Trial)
            WriteTrials(json, summary);
    });

    public static void WriteTroubles(
        Utf8JsonWriter json, IEnumerable<Omission> failures, IEnumerable<string> errors, IEnumerable<string> notices)
    {
        json.WriteObjects("failures", failures, failure =>
        {
            json.WriteString("message", failure.Origin);
            json.WriteString("reason", failure.Reason);
        });
        json.WriteStrings("errors", errors);
        json.WriteStrings("notices", notices);
    }

    private static void WriteCounts(Utf8JsonWriter json, FetchSummary summary)
    {
        json.WriteNumber("delivered", summary.Delivered);
        json.WriteNumber("discarded", summary.Discarded);
        json.WriteNumber("already-there", summary.AlreadyThere);
        json.WriteNumber("not-selected", summary.Unselected);
        json.WriteNumber("deleted", summary.Deleted);
        json.WriteNumber("not-deleted", summary.Undeleted.Count);
        json.WriteNumber("diverted", summary.Diversions.Count);
        json.WriteNumber("failed", summary.Failures.Count);
        json.WriteNumber("skipped", summary.Skips.Count);
        json.WriteStartObject("folders");
        foreach (var (folder, copies) in summary.CopiesByFolder)
            json.WriteNumber(folder, copies);
        json.WriteEndObject();
    }

    private static void WriteMissing(Utf8JsonWriter json, FetchSummary summary) =>
        json.WriteObjects("missing", summary.Missing, missing =>
        {
            json.WriteString("message", missing.Origin);
            json.WriteString("destination", missing.Destination);
            json.WriteString("message-id", missing.MessageId);
            json.WriteString("subject", missing.Subject);
        });

    private static void WriteTrials(Utf8JsonWriter json, FetchSummary summary) =>
        json.WriteObjects("sources", summary.Trials, trial =>
        {
            json.WriteString("source", trial.Source);
            if (trial.Messages is { } count)
                json.WriteNumber("messages", count);
            else
                json.WriteNull("messages");
            json.WriteStrings("destinations", trial.Destinations);
        });

}
