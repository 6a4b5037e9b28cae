using System.Runtime.InteropServices;
using Hato.Mail.Files;
using Hato.Mta.Admission;
using Hato.Mta.Configuration;
using Hato.Mta.Hosting;
using Hato.Mta.Privileges;
using Hato.Mta.Receiving;
using Hato.Scripting;

namespace Hato.Cli.Mta;

/// <summary>hato-mta.</summary>
internal static class MtaCommand
{
    private const string Tool = "hato-mta";

    private const string Description = """
        Receives, filters, delivers and relays mail. It starts the server in the
        background, unless one of the first options asks for something else.

        The settings, from "Listening" on, are also keys in config.scm, as in
        ((port 2525) (local-domains "example.org")).
        """;

    public static int Run(string[] words) => words.IndexOf("--sendmail") is >= 0 and var mode
        ? SendmailCommand.Run([.. words[..mode], .. words[(mode + 1)..]])
        : CommandLine.Run(Tool, () => Describe(words), arguments => Run(arguments, words));

    /// <summary>Has a running server look at its queue, or else does that here, once.</summary>
    public static void RunQueue(MtaSettings settings)
    {
        if (PidFile.Signal(settings.Paths.Pid, MailServer.RescanSignal) is not null)
            return;
        using var server = Start(settings, listens: false, logsToTerminal: false);
        server.RunQueue();
    }

    private static MailServer Start(MtaSettings settings, bool listens, bool logsToTerminal) =>
        new(settings, ServerArguments.CommandFor(settings.Request), listens, logsToTerminal);

    private static ServerArguments Describe(string[] words)
    {
        var arguments = new ServerArguments(Tool, "[--test [FILE]]", Description);
        arguments.Flag("--test -t", "Hold one SMTP dialogue, from FILE or standard input; EVAL evaluates Scheme");
        arguments.Flag("--check-config", "Read the config and all that it names, and change nothing");
        arguments.Flag("--kill -k", "Stop the server, once what is under way is done");
        arguments.Flag("--run-queue --runq", "Try the queued mail that is due");
        arguments.Valued("--set-password", "USER", "Let a user log in, with a password that is typed or piped in");
        arguments.Valued("--remove-password", "USER", "Stop a user from logging in");
        arguments.WithSettings(isShown: true).Flag("--version -V", "Show the version");
        arguments.Flag(Detaching.Option, description: null);
        arguments.Valued(Supervisor.RoleOption, "ROLE", description: null);
        arguments.Parse(words).RefuseTogether(
            "--test", "--check-config", "--kill", "--run-queue", "--set-password", "--remove-password");
        return arguments;
    }

    private static int Run(ServerArguments arguments, string[] words)
    {
        if (arguments.Has("--version"))
            return Terminal.PrintVersion(Tool);
        if (arguments.Operands.ElementAtOrDefault(arguments.Has("--test") ? 1 : 0) is { } extra)
            throw new FormatException(ExplainOperand(extra));
        using var sizeLimit = Detaching.SurviveSizeLimit();
        var settings = arguments.ReadSettings();
        switch (arguments.Text(Supervisor.RoleOption)?.Split(' '))
        {
            case [var door]:
                return AssistServer(() => Supervisor.Serve(door, ServerArguments.CommandFor(settings.Request)));
            case [var door, var token, var user]:
                return AssistServer(() => Worker.Serve(settings, door, token, user));
        }

        if (arguments.Has("--run-queue"))
            RunQueue(settings);
        else if (arguments.Has("--test"))
            Test(settings, arguments.Operands.FirstOrDefault());
        else if ((arguments.Text("--set-password") ?? arguments.Text("--remove-password")) is { } name)
            SetPassword(settings, name, isRemoving: arguments.Text("--set-password") is null);
        else
            return Operate(arguments, settings, words);
        return ExitStatus.Success;
    }

    // A service manager, or killall, signals every process at once. Only the server heeds it, and the others leave
    // when that has drained.
    private static int AssistServer(Action serve)
    {
        using var terminate = Detaching.OnSignal(PosixSignal.SIGTERM, () => { });
        using var hangUp = Detaching.OnSignal(PosixSignal.SIGHUP, () => { });
        serve();
        return ExitStatus.Success;
    }

    private static string ExplainOperand(string word) => word is "start" or "stop" or "restart" or "reload"
        ? $"there is no command \"{word}\": {Tool} alone starts the server, --kill stops it, and SIGHUP reloads it"
        : $"\"{word}\" is not an option, and only --test takes a file";

    private static int Operate(ServerArguments arguments, MtaSettings settings, string[] words) =>
        arguments.Has("--kill") ? Detaching.Kill(Tool, settings.Paths.Pid)
        : arguments.Has("--check-config") ? Check(settings)
        : arguments.Has(Detaching.Option) ? Serve(settings, isDetached: true)
        : settings.IsInForeground ? Serve(settings, isDetached: false)
        : Detaching.Start("mta", words);

    private static int Check(MtaSettings settings)
    {
        var mistakes = MailServer.Check(settings).ToList();
        mistakes.ForEach(mistake => Terminal.Warn(Tool, mistake.Message));
        if (mistakes is [])
        {
            Console.WriteLine(
                $"the config is good: {settings.HostName} takes mail for {string.Join(", ", settings.LocalDomains)}");
        }

        return mistakes is [] ? ExitStatus.Success : ExitStatus.Failure;
    }

    private static void Test(MtaSettings settings, string? path)
    {
        using var input = path is null or "-"
            ? Console.OpenStandardInput()
            : new MemoryStream(TestConsole.ReadScript(path));
        using var server = Start(settings, listens: false, logsToTerminal: true);
        server.Test(input, Console.OpenStandardOutput());
    }

    private static void SetPassword(MtaSettings settings, string user, bool isRemoving)
    {
        var password = isRemoving
            ? null
            : Console.IsInputRedirected ? Console.ReadLine() ?? "" : Passwords.Prompt($"New password for {user}: ");
        if (password == "")
            throw new FormatException("a password cannot be empty");
        PasswordFile.Set(
            settings.Paths.Passwords, user, password, Environment.IsPrivilegedProcess ? settings.RunsAs : null);
    }

    private static int Serve(MtaSettings settings, bool isDetached)
    {
        if (isDetached)
            Libc.StartSession();

        // A signal that comes while it is starting waits for it.
        var started = new TaskCompletionSource<MailServer>();
        using var hangUp = Detaching.OnHangUp(OnceStarted(server => server.Reload()));
        using var terminate = Detaching.OnSignal(PosixSignal.SIGTERM, OnceStarted(server => server.Stop()));
        using var interrupt = Detaching.OnSignal(PosixSignal.SIGINT, OnceStarted(server => server.Stop()));
        using var rescan =
            Detaching.OnSignal((PosixSignal)MailServer.RescanSignal, OnceStarted(server => server.Rescan()));
        using var server = Start(settings, listens: true, logsToTerminal: !Console.IsErrorRedirected);
        started.SetResult(server);
        var lack = server.LogFailure is { } failure ? $"there is no log for now: {failure}" : null;
        var news = $"started the server, process {Environment.ProcessId}, with {server.Ports}";
        if (isDetached)
            Detaching.LeaveTheTerminal(lack is null ? news : $"{news}; {lack}");
        else if (lack is not null)
            Terminal.Warn(Tool, lack);
        server.Serve();
        return ExitStatus.Success;

        Action OnceStarted(Action<MailServer> act) =>
            () => started.Task.ContinueWith(task => act(task.Result), TaskScheduler.Default);
    }
}
