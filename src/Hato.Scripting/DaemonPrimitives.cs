using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Resolving;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scripting;

internal sealed class DaemonSocket(TcpListener listener) : HeapObject
{
    public const string Expected = "a listener";

    public TcpListener Listener => listener;

    public override void Measure(HeapMeter meter) => meter.Add(200);
}

/// <summary>The steps of <c>(hato daemon)</c>, which puts them in order.</summary>
[PrimitiveGroup("mail/daemon")]
internal static class DaemonPrimitives
{
    private const Capabilities Process = Capabilities.Process;
    private const Capabilities Inspecting = Process | Capabilities.FileRead;

    /// <summary>Held for as long as the process lives.</summary>
    private static readonly List<IDisposable> Held = [];

    [Primitive("running-process-id?", Needs = Process)]
    public static bool IsRunning(int process, string? name = null)
    {
        try
        {
            // A process that has ended, and has not been waited for, has no command line.
            return File.ReadAllText($"/proc/{process}/cmdline") is [_, ..] command
                && command.Contains(name ?? "", StringComparison.Ordinal);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            return false;
        }
    }

    /// <summary>The daemon's process id; or <c>stale</c>, <c>invalid</c>, or with no file <c>#f</c>.</summary>
    [Primitive("pid-file-state", Needs = Inspecting)]
    public static Value State(string path) => HostCalls.OnDisk(_ => PidFile.OwnerOf(HostCalls.FileName(path))
        ?? (!File.Exists(path) ? Value.False : Value.Symbol(PidFile.ReadOwner(path) is null ? "invalid" : "stale")));

    [Primitive("stop-daemon", Needs = Inspecting)]
    public static Value Stop(string path, int seconds) => HostCalls.Talk(cancel =>
    {
        const int terminate = 15;
        if (PidFile.Signal(HostCalls.FileName(path), terminate) is not { } process)
            return Value.False;

        // For the process and not its pid file, which goes first: a new daemon may want its port.
        new LockWait(TimeSpan.FromSeconds(seconds), cancel).For(path, () => IsRunning(process) ? null : path);
        return process;
    });

    [Primitive("take-pid-file", Needs = Process | Capabilities.FileWrite)]
    public static void TakePidFile(string path)
    {
        var file = HostCalls.OnDisk(_ => PidFile.Take(Path.GetFullPath(HostCalls.FileName(path))));
        AppDomain.CurrentDomain.ProcessExit += (_, _) => file.Dispose();
        Held.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => file.Dispose()));
    }

    [Primitive("detached?", Needs = Process)]
    public static bool IsDetached(FilterRun run) => ((ScriptHost)run.Host).Backgrounding?.IsDetached == true;

    [Primitive("start-detached-copy", Needs = Process)]
    public static long StartCopy(Machine machine, FilterRun run)
    {
        var backgrounding = ((ScriptHost)run.Host).Backgrounding
            ?? throw Errors.General("only a script of hato-scheme can go into the background; give foreground?: #t");
        machine.Ports.FlushAll();
        return backgrounding.StartCopy();
    }

    [Primitive("leave-the-terminal", Needs = Process)]
    public static void Leave(FilterRun run, string name) =>
        ((ScriptHost)run.Host).Backgrounding!.LeaveTheTerminal($"started {name}, process {Environment.ProcessId}");

    [Primitive("become-user", Needs = Process)]
    public static void Become(Value user, Value group)
    {
        var account = UserEnvironment.Find(user.IsTrue ? user : (long)Account.CurrentId, group);
        HostCalls.Talk(_ => account.Become());
    }

    [Primitive("listen-on", Needs = Capabilities.Network)]
    public static DaemonSocket Listen(string host, int port, int backlog)
    {
        var address = host is "localhost" ? IPAddress.Loopback
            : IpAddresses.Parse(host) ?? throw Errors.WrongType("an IP address", host);
        var listener = new TcpListener(address, ServerArguments.Port(port));
        try
        {
            listener.Start(backlog);
            return new DaemonSocket(listener);
        }
        catch (SocketException failure)
        {
            listener.Dispose();
            throw Errors.General($"cannot listen on {new IPEndPoint(address, port)}: {failure.Message}");
        }
    }

    /// <summary>Waits for a client, and gives a pair of ports. Closing the second hangs up.</summary>
    [Primitive("accept-client", Needs = Capabilities.Network)]
    public static Value Accept(DaemonSocket socket)
    {
        var client = HostCalls.Talk(
            cancel => socket.Listener.AcceptSocketAsync(cancel).AsTask().GetAwaiter().GetResult());
        var left = Budget.Current!.TimeLeft ?? MailLimits.Silence;
        client.ReceiveTimeout = client.SendTimeout =
            (int)Math.Clamp(left.TotalMilliseconds, 1, MailLimits.Silence.TotalMilliseconds);
        var stream = new NetworkStream(client, ownsSocket: true);
        var writer = new StreamWriter(stream, StandardPorts.Utf8);
        return Value.Cons(
            new TextInputPort(new StreamReader(stream, StandardPorts.Utf8, false), ownsReader: false),
            new TextOutputPort(writer, ownsWriter: true) { FlushesEachLine = true });
    }
}
