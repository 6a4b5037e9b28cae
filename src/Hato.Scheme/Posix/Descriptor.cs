using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Threading;
using Microsoft.Win32.SafeHandles;

namespace Hato.Scheme.Posix;

/// <summary>
/// A file descriptor that a program was given. Holding one is the right to use it, so a bare number, which could be
/// any of the host's, needs <see cref="Capabilities.Process"/>.
/// </summary>
internal sealed class Descriptor(SafeFileHandle handle) : Closable
{
    public const string Expected = "a file descriptor";

    private int ports;

    public SafeFileHandle Handle => IsOpen ? handle : throw Errors.General("the file descriptor is closed");

    public int Number => (int)Handle.DangerousGetHandle();

    /// <summary>How long its ports wait for the other end, if not for ever.</summary>
    public TimeSpan? Patience { get; set; }

    public bool IsSocket => GetOption(level: 1, name: 3) is not null;

    public override string Description => IsOpen ? $"file-descriptor {Number}" : "closed file-descriptor";

    /// <summary>What a call returns, or null if that says that it failed.</summary>
    public static Descriptor? Open(Machine machine, Func<int> open)
    {
        machine.Ports.RequireRoom();
        return open() is >= 0 and var number ? machine.Ports.Hold(new Descriptor(new(number, ownsHandle: true))) : null;
    }

    /// <summary>A list of two descriptors from a call that fills in their numbers, or <c>#f</c>.</summary>
    public static Value OpenPair(Machine machine, Func<int[], int> open)
    {
        var ends = new int[2];
        return Open(machine, () => open(ends) == 0 ? ends[0] : -1) is { } first
            ? Lists.Of(first, machine.Ports.Hold(new Descriptor(new(ends[1], ownsHandle: true))))
            : Value.False;
    }

    /// <summary>The one that a value is, or that a port was opened on.</summary>
    public static Descriptor? Behind(Value value) => value.Object switch
    {
        Descriptor descriptor => descriptor,
        Port { File: DescriptorStream stream } => stream.Descriptor,
        Port { File: FileStream file, IsOpen: true } => Borrow((int)file.SafeFileHandle.DangerousGetHandle()),
        _ => null,
    };

    public static Descriptor Of(Machine machine, Value value)
    {
        if (Behind(value) is { } descriptor)
            return descriptor;
        var standard = value.Object is Port port ? machine.Ports.ParameterOf(port) : null;
        if (standard is null && !value.IsFixnum)
            throw Errors.WrongType(Expected, value);
        machine.Demand(Capabilities.Process);
        return Borrow(
            standard is null ? Argument.Index(value)
            : standard == PortParameter.Input ? 0
            : standard == PortParameter.Output ? 1
            : 2);
    }

    public bool Wait(short wanted, TimeSpan? timeout) => Waiting.ForAny([new(Number, wanted)], timeout);

    /// <summary>The same, for a primitive that has changed nothing yet, and so can let other threads run.</summary>
    public bool WaitOrYield(short wanted, TimeSpan? timeout)
    {
        if (Scheduler.Active is not { } threads)
            return Wait(wanted, timeout);
        var hasTimedOut = threads.TakeTimeout();
        var isReady = Wait(wanted, TimeSpan.Zero);
        return isReady || hasTimedOut ? isReady : throw new WouldBlockException(new(timeout, this, wanted));
    }

    public int? GetOption(int level, int name)
    {
        var size = sizeof(int);
        return DescriptorCalls.GetSocketOption(Handle, level, name, out var value, ref size) == 0 ? value : null;
    }

    /// <summary>A stream for a port. The descriptor is closed with the last of them.</summary>
    public DescriptorStream Share(int? shutsDown)
    {
        ports++;
        return new(this, release: () =>
        {
            if (shutsDown is { } direction && IsOpen)
                DescriptorCalls.Shutdown(Handle, direction);
            if (--ports == 0)
                Close();
        });
    }

    public override void Measure(HeapMeter meter) => meter.Add(100);

    protected override void Release() => handle.Dispose();

    private static Descriptor Borrow(int number) => new(new(number, ownsHandle: false));
}
