using Hato.Cli.Fetch;
using Hato.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Sync;
using Hato.Fetch.Transfers;

namespace Hato.Cli.Sync;

/// <summary>hato sync.</summary>
internal static class SyncCommand
{
    private const string Tool = "hato";

    public static int Run(string[] words) => CommandLine.Run("hato sync", () => new SyncArguments(words), arguments =>
    {
        using var sizeLimit = Detaching.SurviveSizeLimit();
        if (arguments.Has("--kill"))
            return Detaching.Kill(Tool, DaemonCommand.SyncFile(FetchCommand.DefaultSettings, "pid"));
        return DaemonCommand.IsAskedFor(arguments) && !arguments.Has("--no-run")
            ? DaemonCommand.Run(arguments, arguments.ToRequest(), words)
            : RunOnce(arguments, arguments.ToRequest());
    });

    private static int RunOnce(SyncArguments arguments, FetchRequest request)
    {
        var plan = FetchCommand.Plan(request, FetchCommand.ReadConfig(request));
        var mode = arguments.Has("--undo") ? SyncMode.Undo : SyncMode.Sync;
        if (mode == SyncMode.Undo && plan.Sources.Select(each => each.Alias).ToList() is [_, _, ..] names)
            throw new FormatException($"name the source to undo: {string.Join(" or ", names)}");

        using var stopping = new StopTokens();
        var runs = plan.Sources.Select(source => new SyncRun(plan, source, stopping, new Log(null))
        {
            IsTrial = arguments.Has("--no-run"),
            Display = FetchReport.ShowProgress,
        }).ToList();
        using var signals = new GentleStop(stopping);
        var status = ExitStatus.Success;
        foreach (var run in runs.TakeWhile(_ => !stopping.Graceful.IsCancellationRequested))
        {
            using (run)
                run.Run(mode);
            Console.Write(
                arguments.Has("--json") ? SyncReport.AsJson(run) : SyncReport.AsText(run, isNamed: runs.Count > 1));
            status = Math.Max(status, FetchReport.Conclude(Tool, run.Summary));
        }

        return status;
    }
}
