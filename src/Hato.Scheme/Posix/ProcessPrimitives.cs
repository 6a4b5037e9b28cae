using System.Collections;
using System.Runtime.InteropServices;
using Hato.Scheme.Execution;
using Hato.Scheme.Numbers;
using Hato.Scheme.Primitives;
using Hato.Scheme.Threading;

namespace Hato.Scheme.Posix;

/// <summary>What <c>(chibi process)</c> stands on.</summary>
[PrimitiveGroup("posix")]
internal static unsafe class ProcessPrimitives
{
    // The runtime ignores this signal, and a program that it starts would too.
    private const int BrokenPipe = 13;

    /// <summary>
    /// Starts a program, with a pipe for each of the standard descriptors that is named by its number. Gives a list of
    /// the process id and our ends of those.
    /// </summary>
    [Primitive("spawn", Needs = Capabilities.Process)]
    public static Value Spawn(Machine machine, Value command, params ReadOnlySpan<Value> piped)
    {
        machine.Ports.FlushAll();
        var pipes = piped.ToArray().Select(Argument.Index).Select(target =>
            DescriptorPrimitives.OpenPipe(machine).AsList is [{ Object: Descriptor read }, { Object: Descriptor write }]
                ? (Target: target, Ours: target == 0 ? write : read, Theirs: target == 0 ? read : write)
                : throw new IOException("no pipe can be made")).ToList();
        try
        {
            var process = Start(Words(command), pipes.ConvertAll(pipe => (pipe.Theirs, pipe.Target)));
            return new Pair(process, Lists.Of(pipes.Select(pipe => (Value)pipe.Ours)));
        }
        catch (SchemeException)
        {
            pipes.ForEach(pipe => pipe.Ours.Close());
            throw;
        }
        finally
        {
            pipes.ForEach(pipe => pipe.Theirs.Close());
        }
    }

    [Primitive("execute", Needs = Capabilities.Process)]
    public static void Execute(Machine machine, Value program, Value arguments)
    {
        machine.Ports.FlushAll();
        using var words = new NativeStrings(Words(new Pair(program, arguments)));
        var disposition = ProcessCalls.SetDisposition(BrokenPipe, 0);
        ProcessCalls.Execute(words.Pointers[0], words.Pointers[1..]);
        var reason = Marshal.GetLastPInvokeErrorMessage();
        ProcessCalls.SetDisposition(BrokenPipe, disposition);
        throw Errors.At(null, ErrorKind.File, $"{reason}:", program);
    }

    [Primitive("waitpid", Needs = Capabilities.Process)]
    public static Value Wait(long process, int options = 0)
    {
        const int noHang = 1;
        var (found, status) = (0, 0);
        Waiting.UntilOrYield(() =>
            (found = ProcessCalls.Wait(Id(process), out status, options | noHang)) != 0 || (options & noHang) != 0);
        return Lists.Of(found, found > 0 ? status : 0);
    }

    [Primitive("send-signal", Needs = Capabilities.Process)]
    public static bool Kill(Machine machine, long process, int signal)
    {
        var isSent = ProcessCalls.Kill(Id(process), signal) == 0;

        // The runtime passes a signal on from another thread, but a program expects its own at once.
        if (isSent && machine.Signals is { } signals && signals.Handles(signal) && process == EnvironmentCalls.Process())
            Waiting.Until(() => signals.HasPending, TimeSpan.FromSeconds(1));
        return isSent;
    }

    [Primitive("process-running?", Needs = Capabilities.Process)]
    public static bool IsRunning(long process) => process is > 0 and <= int.MaxValue
        && ReadProcessFile((int)process, "stat") is { } stat && stat[stat.LastIndexOf(')') + 2] is not ('Z' or 'X');

    [Primitive("process-command-line", Needs = Capabilities.Process)]
    public static Value CommandLine(int process) =>
        ReadProcessFile(process, "cmdline") is { } words ? Lists.OfStrings(words.Split('\0').SkipLast(1)) : false;

    [Primitive("alarm", Needs = Capabilities.Process)]
    public static long Alarm(int seconds) => ProcessCalls.Alarm(seconds);

    /// <summary>The whole seconds that were left if a handled signal came first.</summary>
    [Primitive("sleep-until-signal", Needs = Capabilities.Process)]
    public static long Sleep(Machine machine, Value seconds)
    {
        machine.Ports.FlushAll();
        var length = Tower.ToDouble(seconds) is >= 0 and < 1e9 and var valid
            ? TimeSpan.FromSeconds(valid)
            : throw Errors.WrongType("a number of seconds", seconds);
        if (Scheduler.Active is { } threads)
            return threads.TakeTimeout() ? 0 : throw new WouldBlockException(new(length) { EndsAtSignal = true });
        var end = DateTime.UtcNow + length;
        return Waiting.Until(() => machine.Signals?.HasPending == true, length)
            ? (long)Math.Max(0, Math.Ceiling((end - DateTime.UtcNow).TotalSeconds))
            : 0;
    }

    [Primitive("set-signal-action!", Needs = Capabilities.Process)]
    public static Value SetAction(Machine machine, int signal, Value action) =>
        (machine.Signals ??= new()).SetAction(signal, action);

    /// <summary>The handler and number of a signal that has come, or <c>#f</c>.</summary>
    [Primitive("take-signal")]
    public static Pair? TakeSignal(Machine machine) => machine.Signals?.Take();

    private static int Id(long process) =>
        process == (int)process ? (int)process : throw Errors.WrongType("a process id", process);

    private static string? ReadProcessFile(int process, string name)
    {
        try
        {
            return File.ReadAllText($"/proc/{process}/{name}");
        }
        catch (Exception failure) when (Errors.IsFileFailure(failure))
        {
            return null;
        }
    }

    private static string[] Words(Value command) =>
        Array.ConvertAll(Lists.ToArray(command), Argument.Text) is [_, ..] words
        && !words.Any(word => word.Contains('\0'))
            ? words
            : throw Errors.WrongType("a command", command);

    private static int Start(string[] command, List<(Descriptor File, int Target)> redirections)
    {
        const short resetsSignals = 4;
        using var words = new NativeStrings(command);
        var variables = Environment.GetEnvironmentVariables().Cast<DictionaryEntry>();
        using var environment = new NativeStrings([.. variables.Select(each => $"{each.Key}={each.Value}")]);

        // Each is larger than the C library's structure.
        var actions = stackalloc byte[512];
        var attributes = stackalloc byte[1024];
        Span<long> signals = stackalloc long[16];
        signals.Clear();
        signals[0] = 1 << (BrokenPipe - 1);
        ProcessCalls.StartActions(actions);
        ProcessCalls.StartAttributes(attributes);
        ProcessCalls.SetDefaultSignals(attributes, signals);
        ProcessCalls.SetFlags(attributes, resetsSignals);
        foreach (var (file, target) in redirections)
            ProcessCalls.AddDuplication(actions, file.Handle, target);
        var error = ProcessCalls.Spawn(
            out var process, words.Pointers[0], actions, attributes, words.Pointers, environment.Pointers);
        ProcessCalls.EndActions(actions);
        return error == 0
            ? process
            : throw Errors.At(null, ErrorKind.File, $"{Marshal.GetPInvokeErrorMessage(error)}:", command[0]);
    }

    /// <summary>An array of C strings that ends with a null.</summary>
    private sealed class NativeStrings(string[] words) : IDisposable
    {
        public nint[] Pointers { get; } = [.. words.Select(Marshal.StringToCoTaskMemUTF8), 0];

        public void Dispose() => Array.ForEach(Pointers, Marshal.FreeCoTaskMem);
    }
}
