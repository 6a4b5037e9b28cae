using System.Net;
using System.Net.Sockets;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Configuration;
using Hato.Mta.Delivering;
using Hato.Mta.Dispatching;
using Hato.Mta.Logging;
using Hato.Mta.Privileges;
using Hato.Mta.Queueing;
using Hato.Mta.Receiving;

namespace Hato.Mta.Hosting;

/// <summary>
/// A running server, or one run of its queue. Making one does all that needs root, and then gives that up.
/// </summary>
internal sealed class MailServer : IDisposable
{
    /// <summary>SIGUSR1, which tells the server that its queue has been changed.</summary>
    public const int RescanSignal = 10;

    private readonly CancellationTokenSource stop = new();
    private readonly CancellationTokenSource abort = new();
    private readonly PidFile? pidFile;
    private readonly Listener? listener;
    private readonly Socket? metricsPort;
    private readonly Supervisor? supervisor;
    private readonly QueueRunner runner;
    private volatile ServerContext context;

    /// <param name="settings">The settings.</param>
    /// <param name="command">The arguments with which this program reads the same settings.</param>
    /// <param name="listens">Whether it is to be the daemon.</param>
    /// <param name="logsToTerminal">Whether standard error gets the log too.</param>
    public MailServer(MtaSettings settings, string[] command, bool listens, bool logsToTerminal)
    {
        Installation.Prepare(settings);
        if (listens)
        {
            // Most commands are answered at once, so handing each to another thread would cost more than it does.
            Environment.SetEnvironmentVariable("DOTNET_SYSTEM_NET_SOCKETS_INLINE_COMPLETIONS", "1");
            pidFile = PidFile.Take(settings.Paths.Pid);
            Account.RaiseFileLimit();
            listener = new Listener(settings.Receiving.Ports);
            metricsPort = settings.Receiving.MetricsPort is { } port
                ? ServerSockets.Bind(new IPEndPoint(IPAddress.Loopback, port))
                : null;
        }

        supervisor = Environment.IsPrivilegedProcess && !settings.HasVirtualUsers ? new Supervisor(command) : null;
        settings.RunsAs?.Become();

        Log[] logs = [new(settings.Paths.Log),
            .. logsToTerminal && settings.Paths.Log is not null ? [new Log(null)] : Array.Empty<Log>()];
        var state = SharedState.OnDisk(settings.Paths, Installation.ReadSecret(settings.Paths));
        context = new ServerContext(settings, new MtaLog(logs) { Level = settings.LogLevel }, state, supervisor, new());
        runner = new QueueRunner(() => context, stop.Token, abort.Token);
        state.Queue.Added += runner.Schedule;
        if (listener is not null)
            context.Log.Notice($"started as process {Environment.ProcessId}, with {listener.Description}");

        // A disk that is full will have room again, and mail must flow meanwhile. Anything else is a mistake.
        if (logs[0].Failure is { } failure && !logs[0].IsOutOfSpace)
            throw new MailException(failure);
    }

    /// <summary>Why there is no log for now, if there is none.</summary>
    public string? LogFailure => context.Log.Failure;

    public string? Ports => listener?.Description;

    /// <summary>Reads all that the server would, as its own user, and changes nothing.</summary>
    public static IEnumerable<Scheme.SchemeException> Check(MtaSettings settings)
    {
        if (Environment.IsPrivilegedProcess)
            settings.RunsAs?.Become();
        _ = new ServerContext(
            settings, new MtaLog(new Log(null)), SharedState.OnDisk(settings.Paths, []), null, new RunningSteps());
        return Path.Exists(settings.Paths.SystemFilter) ? new SystemFilter(settings).Load().FindMistakes() : [];
    }

    /// <summary>Serves until it is stopped, and then until what is under way is done.</summary>
    public void Serve()
    {
        if (metricsPort is not null)
        {
            _ = context.Log.Counters.ServeAsync(
                metricsPort, ("connections_open", () => listener!.Open), ("queue_messages", () => runner.Count));
        }

        var queueing = Blocking.Run(runner.Run);
        listener!.RunAsync(() => context, stop.Token, abort.Token).GetAwaiter().GetResult();
        Task.WaitAny(queueing, Task.Delay(Timeout.Infinite, abort.Token));
        runner.Drain();
        context.Log.Notice("stopped");
    }

    /// <summary>Tries all that is due, and what comes of that.</summary>
    public void RunQueue() => runner.RunOnce();

    /// <summary>Holds one dialogue, and then sends on what it left in the queue.</summary>
    public void Test(Stream input, Stream output)
    {
        new TestConsole(context).RunAsync(input, output).GetAwaiter().GetResult();
        RunQueue();
    }

    public void Rescan()
    {
        context.Remote.ForgetFailures();
        runner.Rescan();
    }

    /// <summary>Reads the settings again. Ports, the user, the queue and the log stay as they were.</summary>
    public void Reload()
    {
        var old = context;
        try
        {
            context = new ServerContext(
                new MtaSettings(old.Settings.Request), old.Log, old.State, supervisor, old.Running);
            old.LocalTransport.Close();
            old.Log.Level = context.Settings.LogLevel;
            old.Log.Notice("reloaded");
        }
        catch (Exception failure)
        {
            old.Log.Error(
                $"not reloaded: {(failure is FormatException ? failure.Message : KnownFailures.Describe(failure))}");
        }
    }

    public void Stop()
    {
        if (!stop.IsCancellationRequested)
            abort.CancelAfter(MtaLimits.Draining);
        stop.Cancel();
    }

    public void Dispose()
    {
        context.LocalTransport.Close();
        context.Remote.Close();
        context.State.Dispose();
        listener?.Dispose();
        metricsPort?.Dispose();
        supervisor?.Dispose();
        pidFile?.Dispose();
    }
}
