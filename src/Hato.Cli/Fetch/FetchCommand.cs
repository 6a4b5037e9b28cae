using Hato.Configuration;
using Hato.Fetch;
using Hato.Fetch.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Planning;
using Hato.Fetch.Transfers;
using Hato.Mail;

namespace Hato.Cli.Fetch;

/// <summary>hato-fetch.</summary>
internal static class FetchCommand
{
    public const string Tool = "hato-fetch";

    public static MailSettings DefaultSettings => new()
    {
        Spool = Environment.GetEnvironmentVariable("MAIL"),
        SystemSpool = $"/var/mail/{LocalUser.Name}",
    };

    public static int Run(string[] words) => CommandLine.Run(Tool, () => new FetchArguments(words), arguments =>
    {
        try
        {
            return arguments.Has("--version") ? Terminal.PrintVersion(Tool) : Run(arguments, words);
        }
        catch (MailException failure)
            when (arguments.BareFilter is { } path && failure.Message.StartsWith(path, StringComparison.Ordinal))
        {
            return Terminal.Fail(Tool, $"{failure.Message}; to run it as a filter, write hato:{path}");
        }
    });

    public static FetchConfig ReadConfig(FetchRequest request) => new(request, DefaultSettings);

    /// <summary>For a run that may ask for passwords at the terminal.</summary>
    public static FetchPlan Plan(FetchRequest request, FetchConfig config) =>
        new Planner(request, config, new Keychain(config.Settings.Home, Passwords.Ask)).Plan();

    private static int Run(FetchArguments arguments, string[] words)
    {
        using var sizeLimit = Detaching.SurviveSizeLimit();
        var request = arguments.ToRequest();
        if (arguments.Has("--kill"))
            return Detaching.Kill(Tool, FetchConfig.FindPidFile(request, DefaultSettings));
        return DaemonCommand.IsAskedFor(arguments) && !arguments.Has("--no-run")
            ? DaemonCommand.Run(arguments, request, words)
            : RunOnce(arguments, request);
    }

    private static int RunOnce(FetchArguments arguments, FetchRequest request)
    {
        var plan = Plan(request, ReadConfig(request));
        using var stopping = new StopTokens();
        using var run = new FetchRun(plan, stopping, new Log(null), finding => Terminal.Warn(Tool, finding));

        using var signals = new GentleStop(stopping);

        var mode = arguments.Has("--no-run") ? FetchMode.Trial
            : arguments.Has("--verify") ? FetchMode.Verify
            : FetchMode.Copy;
        var summary = mode switch
        {
            FetchMode.Trial => run.Try(),
            FetchMode.Verify => run.Verify(),
            _ => run.Copy(plan.WritesToOutput || plan.IsDebugging ? TransferProgress.Hide : FetchReport.ShowProgress),
        };

        var output = plan.WritesToOutput && mode == FetchMode.Copy ? Console.Error : Console.Out;
        if (arguments.Has("--json"))
            output.WriteLine(JsonReport.Format(summary, mode));
        else
            FetchReport.Print(summary, mode, output);
        return FetchReport.Conclude(Tool, summary);
    }
}

internal enum FetchMode
{
    Copy,
    Verify,
    Trial,
}
