using System.Text.Json;
using Hato.Cli.Fetch;
using Hato.Fetch.Sync;
using Hato.Fetch.Sync.Model;
using Hato.Mail;

namespace Hato.Cli.Sync;

/// <summary>What the sync of one source did, or would do, for people and for scripts.</summary>
internal static class SyncReport
{
    private static readonly Side[] PullThenPush = [Side.Near, Side.Far];

    private static readonly (StepKind Kind, string Verb, string Done)[] Words =
    [
        (StepKind.CreateFolder, "create", "created"), (StepKind.RenameFolder, "rename", "renamed"),
        (StepKind.Copy, "copy", "new"), (StepKind.Move, "move", "moved"), (StepKind.Flag, "flag", "flagged"),
        (StepKind.Delete, "delete", "deleted"), (StepKind.RemoveFolder, "remove", "removed"),
    ];

    public static string AsText(SyncRun run, bool isNamed)
    {
        var summary = run.Summary;
        var width = summary.Folders.Keys.Select(name => name.Length).DefaultIfEmpty().Max();
        var lines = summary.Plan.Select(Describe)
            .Concat(summary.Folders.Select(folder => $"  {folder.Key.PadRight(width)}  {Describe(folder.Value)}"))
            .Append((isNamed ? $"{run.Name}: " : "") + summary.Totals
                + (run.IsTrial ? " (a dry run: nothing was changed)" : ""));
        return string.Concat(lines.Select(line => $"{Printable.Line(line)}\n"));
    }

    /// <summary>One object on one line, whose keys are always there.</summary>
    public static string AsJson(SyncRun run) => JsonWriting.Object(json =>
    {
        var summary = run.Summary;
        json.WriteString("source", run.Name);
        json.WriteBoolean("ok", summary.IsSuccess);
        json.WriteBoolean("interrupted", summary.IsInterrupted);
        json.WriteNumber("pulled", summary.CountOn(Side.Near));
        json.WriteNumber("pushed", summary.CountOn(Side.Far));
        json.WriteNumber("filtered", summary.Sorted);
        json.WriteNumber("failed", summary.Failures.Count);
        json.WriteStartObject("folders");
        foreach (var (name, counts) in summary.Folders)
            WriteFolder(json, name, counts);
        json.WriteEndObject();
        json.WriteStrings("stopped", summary.Held);
        JsonReport.WriteTroubles(json, summary.Failures.Examples, summary.Errors, summary.Notices);
        if (run.IsTrial)
            json.WriteObjects("plan", summary.Plan, step => WriteStep(json, step));
    }) + "\n";

    private static string WayTo(Side side) => side == Side.Near ? "pull" : "push";

    private static string VerbOf(StepKind kind) => Array.Find(Words, word => word.Kind == kind).Verb;

    private static string Describe(PlannedStep step) => $"{WayTo(step.Side)} {VerbOf(step.Kind),-6} " + step.Kind switch
    {
        StepKind.Copy or StepKind.Move => $"{step.Message} -> {step.Folder}",
        StepKind.Flag => $"{step.Message}  {step.Detail}",
        StepKind.RenameFolder => $"{step.Detail} -> {step.Folder}",
        _ => step.Message ?? step.Folder,
    };

    private static string Describe(IReadOnlyDictionary<(Side Side, StepKind Kind), long> counts) => string.Join(
        "; ",
        from side in PullThenPush
        let parts = Words.Where(word => counts.ContainsKey((side, word.Kind)))
            .Select(word => word.Kind is StepKind.CreateFolder or StepKind.RenameFolder or StepKind.RemoveFolder
                ? $"folder {word.Done}"
                : $"{counts[(side, word.Kind)]} {word.Done}")
        where parts.Any()
        select $"{WayTo(side)}ed: {string.Join(", ", parts)}");

    private static void WriteFolder(Utf8JsonWriter json, string name, IReadOnlyDictionary<(Side, StepKind), long> counts)
    {
        json.WriteStartObject(name);
        foreach (var side in PullThenPush)
        {
            json.WriteStartObject($"{WayTo(side)}ed");
            foreach (var (kind, _, done) in Words)
                json.WriteNumber(done, counts.GetValueOrDefault((side, kind)));
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void WriteStep(Utf8JsonWriter json, PlannedStep step)
    {
        json.WriteString("direction", WayTo(step.Side));
        json.WriteString("step", VerbOf(step.Kind));
        json.WriteString("folder", step.Folder);
        json.WriteString("message", step.Message);
        json.WriteString("detail", step.Detail);
    }
}
