using System.Text;
using Hato.Cli.Fetch;
using Hato.Mail.Files;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Libraries;
using Hato.Scheme.Ports;
using Hato.Scheme.Programs;
using Hato.Scheme.Text;
using Hato.Scripting;

namespace Hato.Cli.Scheme;

/// <summary>hato-scheme.</summary>
internal sealed class SchemeCommand(SchemeArguments arguments, SchemeEngine engine)
{
    public const string Tool = "hato-scheme";

    private const long MostFirstHeap = 256 << 20;

    private readonly Session session = new(engine);

    public static int Run(string[] commandLine)
    {
        try
        {
            var isDetached = commandLine is [Detaching.Option, ..];
            var arguments = new SchemeArguments(isDetached ? commandLine[1..] : commandLine);
            if (arguments.WantsVersion)
                return Terminal.PrintVersion(Tool);
            if (arguments.WantsHelp)
            {
                Console.WriteLine(SchemeArguments.Usage);
                return ExitStatus.Success;
            }

            return new SchemeCommand(arguments, CreateEngine(arguments, commandLine, isDetached)).Run();
        }
        catch (UsageException mistake)
        {
            return Terminal.Fail(Tool, $"{mistake.Message}; see {Tool} --help", ExitStatus.Usage);
        }
        catch (SchemeExitException exit)
        {
            return exit.Status;
        }
        catch (SchemeException error)
        {
            ErrorReport.Print(error);
            return ExitStatus.Software;
        }
    }

    /// <summary>A result as <c>-p</c> and the REPL show it: a line for each value that is specified.</summary>
    public static string Show(SchemeEngine engine, Value result, CancellationToken cancel = default) => string.Concat(
        from value in result.AsMultipleValues ?? [result]
        where value != Value.Unspecified
        select engine.Write(value, cancel) + "\n");

    private static SchemeEngine CreateEngine(SchemeArguments arguments, string[] commandLine, bool isDetached)
    {
        var options = arguments.ToOptions();
        if (isDetached)
        {
            // The first process has already shown what the program prints on its way to daemonize.
            options = options with { Output = TextWriter.Null, Error = TextWriter.Null };
            Libc.StartSession();
        }
        var engine = new SchemeEngine(options, MailLibraries.Catalog);
        var backgrounding =
            new Backgrounding(isDetached, () => Detaching.Start("scheme", commandLine), Detaching.LeaveTheTerminal);
        ScriptHost.Attach(
            engine.Machine, () => FetchCommand.DefaultSettings, arguments.StartsRepl ? null : backgrounding);
        return engine;
    }

    private static void OnImage(string path, Action work)
    {
        try
        {
            work();
        }
        catch (SchemeException error) when (error is not SandboxException)
        {
            throw new SchemeException($"{path}: {error.Reason}");
        }
        catch (Exception failure) when (Errors.IsFileFailure(failure))
        {
            throw Errors.File(path, failure);
        }
    }

    private int Run()
    {
        if (arguments.FirstHeap > 0)
            GC.TryStartNoGCRegion(Math.Min(arguments.FirstHeap, MostFirstHeap));
        if (arguments is { Timeout: { } timeout, StartsRepl: false })
            new Thread(() => EndAfter(timeout)) { IsBackground = true }.Start();

        foreach (var step in arguments.Steps)
        {
            Take(step);
            if (step.Option == 'd')
                return ExitStatus.Success;
        }

        if (arguments.Script is { } script)
            return session.RunScript(script, arguments.Main);
        session.CheckReferences();
        if (arguments.Module is { } module)
            return session.RunModule(SchemeArguments.InParentheses(module), arguments.Main ?? "main");
        if (arguments.Main is { } main)
            return session.RunMain(main);
        return arguments.StartsRepl ? new Repl(engine, session).Run() : ExitStatus.Success;
    }

    private void Take(StartupAction step)
    {
        var argument = step.Argument;
        switch (step.Option)
        {
            case 'm':
                engine.Import(SchemeArguments.InParentheses(argument));
                break;
            case 'x':
                session.UseOnly(SchemeArguments.InParentheses(argument));
                break;
            case 'l':
                engine.Load(argument);
                break;
            case 'e':
                session.Eval(new SourceFile("-e", argument));
                break;
            case 'p':
                var shown = Show(engine, session.Eval(new SourceFile("-p", argument)));
                StandardPorts.OpenStandardOutput().Write(Encoding.UTF8.GetBytes(shown));
                break;
            case 'i':
                OnImage(argument, () => engine.LoadImage(File.ReadAllBytes(argument)));
                break;
            default:
                OnImage(argument, () => File.WriteAllBytes(argument, engine.SaveImage()));
                if (!ReferenceEquals(step, arguments.Steps[^1]) || (arguments.Script ?? arguments.Module) is not null)
                    Terminal.Warn(Tool, "-d ends the run, so what follows it was not carried out");
                break;
        }
    }

    // The engine's own limit holds for each step, and cannot end a wait for input. This holds for the whole run.
    private void EndAfter(TimeSpan timeout)
    {
        var grace = TimeSpan.FromSeconds(0.5);
        Thread.Sleep(timeout + grace);
        Task.WaitAny([Task.Run(engine.Machine.Ports.FlushAll)], grace);
        ErrorReport.Print(new TimeLimitException(timeout));
        Environment.Exit(ExitStatus.Software);
    }
}
