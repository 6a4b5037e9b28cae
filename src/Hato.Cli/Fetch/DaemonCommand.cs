using System.Runtime.InteropServices;
using Hato.Configuration;
using Hato.Fetch.Configuration;
using Hato.Fetch.Daemon;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Planning;
using Hato.Fetch.Sync;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Cli.Fetch;

/// <summary>Starts the daemon. Passwords that were typed reach one in the background through a pipe.</summary>
internal static class DaemonCommand
{
    public static bool IsAskedFor(CommandLine arguments) => arguments.Has("--daemon") || arguments.Has("--foreground");

    /// <param name="arguments">Those of hato fetch or hato sync.</param>
    /// <param name="request">What they ask for.</param>
    /// <param name="words">The same as they were typed.</param>
    public static int Run(CommandLine arguments, FetchRequest request, string[] words)
    {
        request = request with { IsDaemon = true };
        return arguments.Has(Detaching.Option) ? RunDetached(request)
            : arguments.Has("--foreground") ? Serve(request, AskForPasswords(request), isDetached: false)
            : Detach(request, words);
    }

    /// <summary>hato sync's daemon has files of its own, so that it can run beside the fetch daemon.</summary>
    public static string SyncFile(MailSettings settings, string ending) =>
        Path.Join(SyncRun.DirectoryOf(settings), $"sync.{ending}");

    private static int Detach(FetchRequest request, string[] words) => Detaching.Start(
        request.Syncs ? "sync" : "fetch",
        words,
        AskForPasswords(request).Select(each => $"{Uri.EscapeDataString(each.Key)} {Uri.EscapeDataString(each.Value)}"));

    private static int RunDetached(FetchRequest request)
    {
        Libc.StartSession();
        var typed = new Dictionary<string, string>();
        while (Console.ReadLine()?.Split(' ') is [var account, var password])
            typed[Uri.UnescapeDataString(account)] = Uri.UnescapeDataString(password);
        return Serve(request, typed, isDetached: true);
    }

    private static Dictionary<string, string> AskForPasswords(FetchRequest request)
    {
        var config = FetchCommand.ReadConfig(request);
        var keychain = new Keychain(config.Settings.Home, Passwords.Ask);
        new Planner(request, config, keychain).Plan();
        return keychain.AskAll();
    }

    private static int Serve(FetchRequest request, Dictionary<string, string> typed, bool isDetached)
    {
        var config = FetchCommand.ReadConfig(request);
        var usualLog = request.Syncs
            ? SyncFile(config.Settings, "log")
            : Path.Join(FetchConfig.DirectoryOf(config.Settings), "fetch.log");
        var logFile = config.LogFile ?? (isDetached ? usualLog : null);
        var log = new Log(logFile);
        var daemon = new FetchDaemon(ReadPlan, log);

        using var hangUp = Detaching.OnHangUp(daemon.Reload);
        using var terminate = Detaching.OnSignal(PosixSignal.SIGTERM, daemon.Stop);
        using var interrupt = Detaching.OnSignal(PosixSignal.SIGINT, daemon.Stop);
        using var pidFile = PidFile.Take(request.Syncs ? SyncFile(config.Settings, "pid") : config.PidFile);
        log.WriteNow("notice", $"started as process {Environment.ProcessId}");
        if (log.Failure is { } failure)
            throw new MailException(failure);
        if (isDetached)
            Detaching.LeaveTheTerminal($"started the daemon, process {Environment.ProcessId}; its log is {logFile}");

        daemon.Run();
        return ExitStatus.Success;

        FetchPlan ReadPlan()
        {
            var current = FetchCommand.ReadConfig(request);
            var keychain = new Keychain(
                current.Settings.Home,
                account => throw new MailException("no password: start the daemon again to be asked for it"),
                typed);
            var plan = new Planner(request, current, keychain).Plan();
            return isDetached && plan.WritesToOutput
                ? throw new FormatException("a daemon has no standard output, unless it stays in the --foreground")
                : plan;
        }
    }
}
