using System.Runtime.InteropServices;
using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Threading;

namespace Hato.Scheme.Posix;

/// <summary>The bytes of a port on a descriptor.</summary>
/// <remarks>
/// Among threads, writing never waits: what the other end has no room for is kept, and the next primitive that is to
/// write, flush or close waits for it to go before it does anything else.
/// </remarks>
internal sealed class DescriptorStream(Descriptor descriptor, Action? release = null) : PortStream
{
    private MemoryStream? unwritten;
    private int sent;

    public Descriptor Descriptor => descriptor;

    public override bool MayWait => true;

    public override bool CanSeek => DescriptorCalls.Seek(descriptor.Handle, 0, (int)SeekOrigin.Current) >= 0;

    protected override bool HasBlockReady => descriptor.Wait(Waiting.Readable, TimeSpan.Zero);

    protected override long Buffered => base.Buffered + (unwritten?.Capacity ?? 0);

    private long Backlog => (unwritten?.Length ?? 0) - sent;

    /// <summary>Lets other threads run until a port has room for more, or else has sent all that it holds.</summary>
    public static T WhenDrained<T>(T port, Machine machine, bool wholly = false)
        where T : Port
    {
        if (machine.Threads is { IsActive: true } && port is OutputPort { File: DescriptorStream stream }
            && (wholly || stream.Backlog >= BlockSize))
        {
            stream.Send(() => stream.Descriptor.WaitOrYield(Waiting.Writable, stream.Descriptor.Patience) || Stall());
        }

        return port;
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        (unwritten ??= new()).Write(buffer);
        if (Backlog >= BlockSize)
            Flush();
    }

    public override void Flush()
    {
        if (Scheduler.Active is null)
            SendAll();
        else
            Send(() => descriptor.Wait(Waiting.Writable, TimeSpan.Zero));
    }

    protected override int ReadBlock(byte[] into)
    {
        while (IsMarked
            ? descriptor.WaitOrYield(Waiting.Readable, descriptor.Patience)
            : descriptor.Wait(Waiting.Readable, descriptor.Patience))
        {
            if (Transferred(DescriptorCalls.Read(descriptor.Handle, into, into.Length)) is { } count)
                return count;
        }

        throw Stalled();
    }

    protected override long Move(long offset, SeekOrigin origin)
    {
        SendAll();
        return DescriptorCalls.Seek(descriptor.Handle, offset, (int)origin) is >= 0 and var position
            ? position
            : throw new IOException(Marshal.GetLastPInvokeErrorMessage());
    }

    protected override void Dispose(bool disposing)
    {
        try
        {
            SendAll();
        }
        finally
        {
            release?.Invoke();
        }
    }

    private static IOException Stalled() => new("the other end has stalled");

    private static bool Stall() => throw Stalled();

    /// <summary>Null if the call is to be made again.</summary>
    private static int? Transferred(nint count) => count >= 0 ? (int)count
        : Waiting.ShouldRetry() ? null
        : throw new IOException(Marshal.GetLastPInvokeErrorMessage());

    private void SendAll() => Send(() => descriptor.Wait(Waiting.Writable, descriptor.Patience) || Stall());

    private void Send(Func<bool> hasRoom)
    {
        var keepsRest = false;
        try
        {
            // Once a pipe says that it has room, it takes one block without waiting.
            while (Backlog > 0 && descriptor.IsOpen && hasRoom())
            {
                var block = unwritten!.GetBuffer().AsSpan(sent, (int)Math.Min(Backlog, BlockSize));
                sent += Transferred(DescriptorCalls.Write(descriptor.Handle, block, block.Length)) ?? 0;
            }

            keepsRest = Backlog > 0 && descriptor.IsOpen;
        }
        catch (WouldBlockException)
        {
            keepsRest = true;
            throw;
        }
        finally
        {
            // What could not be written is not tried again when the port is closed.
            if (!keepsRest)
                (unwritten, sent) = (null, 0);
        }
    }
}
