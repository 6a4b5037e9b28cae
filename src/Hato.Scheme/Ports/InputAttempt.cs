using Hato.Scheme.Execution;

namespace Hato.Scheme.Ports;

/// <summary>
/// One primitive's reading of a port. Where there are other threads and it has to wait, all that it has read is put
/// back, so that it can be called again.
/// </summary>
internal readonly struct InputAttempt : IDisposable
{
    private readonly PortStream? marked;

    public InputAttempt(Machine machine, InputPort port) =>
        marked = machine.Threads is { IsActive: true } ? Mark(port) : null;

    public void Dispose() => marked?.Mark(null);

    private static PortStream? Mark(InputPort port)
    {
        if (port.File is not PortStream { MayWait: true } stream)
            return null;
        var restoreBytes = port.Binary!.Checkpoint();
        stream.Mark(() =>
        {
            // Asking for the bytes takes back the character that has been looked at.
            _ = port.Binary;
            restoreBytes();
        });
        return stream;
    }
}
