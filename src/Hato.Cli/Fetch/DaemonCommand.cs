using System.Diagnostics;
using System.Runtime.InteropServices;
using Hato.Fetch.Configuration;
using Hato.Fetch.Daemon;
using Hato.Fetch.Planning;
using Hato.Filtering;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Cli.Fetch;

/// <summary>
/// Starts and stops the daemon. .NET cannot fork, so to detach it starts itself again, sends the passwords that were
/// typed through a pipe, and waits to hear that the new process is serving.
/// </summary>
internal static class DaemonCommand
{
    public static int Kill(FetchRequest request, MailSettings surroundings)
    {
        var path = FetchConfig.FindPidFile(request, surroundings);
        if (PidFile.Stop(path) is not { } process)
            return Terminal.Fail(FetchCommand.Tool, "no daemon is running");
        Console.WriteLine($"stopped the daemon, process {process}");
        return ExitStatus.Success;
    }

    public static int RunInFront(FetchRequest request) => Serve(request, AskForPasswords(request), isDetached: false);

    public static int Detach(FetchRequest request, string[] words)
    {
        var typed = AskForPasswords(request);
        var start = new ProcessStartInfo(Environment.ProcessPath!, ["fetch", FetchArguments.DetachedOption, .. words])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var daemon = Process.Start(start)!;
        using (var input = daemon.StandardInput)
        {
            foreach (var (account, password) in typed)
                input.WriteLine($"{Uri.EscapeDataString(account)} {Uri.EscapeDataString(password)}");
        }

        if (daemon.StandardOutput.ReadLine() is { } started)
        {
            Console.WriteLine(started);
            return ExitStatus.Success;
        }

        Console.Error.Write(daemon.StandardError.ReadToEnd());
        daemon.WaitForExit();
        return daemon.ExitCode;
    }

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

        using var hangUp = OnSignal(PosixSignal.SIGHUP, daemon.Reload);
        using var terminate = OnSignal(PosixSignal.SIGTERM, daemon.Stop);
        using var interrupt = OnSignal(PosixSignal.SIGINT, daemon.Stop);
        using var pidFile = PidFile.Take(config.PidFile);
        log.WriteNow("notice", $"started as process {Environment.ProcessId}");
        if (log.Failure is { } failure)
            throw new MailException(failure);
        if (isDetached)
            LeaveTheTerminal($"started the daemon, process {Environment.ProcessId}; its log is {logFile}");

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

    private static PosixSignalRegistration OnSignal(PosixSignal signal, Action act) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            act();
        });

    private static void LeaveTheTerminal(string lastWords)
    {
        Console.WriteLine(Printable.Line(lastWords));
        using var nothing = new OpenFile("/dev/null", OpenFlags.ReadWrite);
        for (var descriptor = 0; descriptor <= 2; descriptor++)
            nothing.Replace(descriptor);
    }
}
