using System.Runtime.InteropServices;
using Hato.Configuration;
using Hato.Fetch.Configuration;
using Hato.Fetch.Daemon;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Planning;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Cli.Fetch;

/// <summary>Starts the daemon. Passwords that were typed reach one in the background through a pipe.</summary>
internal static class DaemonCommand
{
    public static int RunInFront(FetchRequest request) => Serve(request, AskForPasswords(request), isDetached: false);

    public static int Detach(FetchRequest request, string[] words) => Detaching.Start(
        "fetch",
        words,
        AskForPasswords(request).Select(each => $"{Uri.EscapeDataString(each.Key)} {Uri.EscapeDataString(each.Value)}"));

    public static int RunDetached(FetchRequest request)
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
        var logFile = config.LogFile
            ?? (isDetached ? Path.Join(FetchConfig.DirectoryOf(config.Settings), "fetch.log") : null);
        var log = new Log(logFile);
        var daemon = new FetchDaemon(ReadPlan, log);

        using var hangUp = Detaching.OnHangUp(daemon.Reload);
        using var terminate = Detaching.OnSignal(PosixSignal.SIGTERM, daemon.Stop);
        using var interrupt = Detaching.OnSignal(PosixSignal.SIGINT, daemon.Stop);
        using var pidFile = PidFile.Take(config.PidFile);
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
