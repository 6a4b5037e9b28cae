using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Hato.Scheme.Execution;
using Hato.Scheme.Numbers;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Posix;

/// <summary>What <c>(chibi net)</c> stands on. An address is a bytevector that holds a <c>sockaddr</c>.</summary>
[PrimitiveGroup("sockets")]
internal static unsafe class SocketPrimitives
{
    private const Capabilities Network = Capabilities.Network;
    private const int UnixFamily = 1;
    private const int DoNotWait = 0x40;

    private static readonly Lock ServicesLock = new();

    [Primitive("socket", Needs = Network)]
    public static Descriptor? Open(Machine machine, int family, int type, int protocol) =>
        Descriptor.Open(machine, () => NetworkCalls.Socket(family, type | DescriptorCalls.CloseOnExec, protocol));

    [Primitive("open-socket-pair", Needs = Network)]
    public static Value OpenPair(Machine machine, int family, int type, int protocol) => Descriptor.OpenPair(
        machine, ends => NetworkCalls.SocketPair(family, type | DescriptorCalls.CloseOnExec, protocol, ends));

    [Primitive("connect-socket", Needs = Network)]
    public static bool Connect(Descriptor socket, Bytevector address, int length) =>
        DescriptorPrimitives.WithoutBlocking(socket, () =>
        {
            const int inProgress = 115;
            return NetworkCalls.Connect(socket.Handle, address.Bytes, Math.Min(length, address.Bytes.Length)) == 0
                || (Marshal.GetLastPInvokeError() == inProgress && socket.Wait(Waiting.Writable, null)
                    && socket.GetOption(level: 1, name: 4) == 0);
        });

    // Binding a local socket would make a file.
    [Primitive("bind-socket", Needs = Network)]
    public static bool Bind(Machine machine, Descriptor socket, Bytevector address, int length)
    {
        if (address.Bytes is [UnixFamily, ..])
            machine.Demand(Capabilities.FileWrite);
        return NetworkCalls.Bind(socket.Handle, address.Bytes, Math.Min(length, address.Bytes.Length)) == 0;
    }

    [Primitive("listen", Needs = Network)]
    public static bool Listen(Descriptor socket, int backlog) => NetworkCalls.Listen(socket.Handle, backlog) == 0;

    [Primitive("accept-socket", Needs = Network)]
    public static Descriptor? Accept(Machine machine, Descriptor socket, Bytevector peer)
    {
        machine.Ports.FlushAll();
        socket.WaitOrYield(Waiting.Readable, null);
        var length = peer.Bytes.Length;
        return DescriptorPrimitives.WithoutBlocking(socket, () => Descriptor.Open(
            machine, () => NetworkCalls.Accept(socket.Handle, peer.Bytes, ref length, DescriptorCalls.CloseOnExec)));
    }

    [Primitive("read-socket-name", Needs = Network)]
    public static bool Name(Descriptor socket, Bytevector address, bool ofPeer)
    {
        var length = address.Bytes.Length;
        return 0 == (ofPeer
            ? NetworkCalls.PeerName(socket.Handle, address.Bytes, ref length)
            : NetworkCalls.OwnName(socket.Handle, address.Bytes, ref length));
    }

    [Primitive("get-socket-option", Needs = Network)]
    public static Value GetOption(Descriptor socket, int level, int name) =>
        socket.GetOption(level, name) is { } value ? Value.From(value) : Value.False;

    [Primitive("set-socket-option!", Needs = Network)]
    public static bool SetOption(Descriptor socket, int level, int name, Value value) => NetworkCalls.SetOption(
        socket.Handle, level, name, value.IsBoolean ? (value.IsTrue ? 1 : 0) : Argument.Index(value), sizeof(int)) == 0;

    /// <summary>The bytes sent, -1 on failure, or <c>#f</c> if a timeout in seconds passed.</summary>
    [Primitive("send-to", Needs = Network)]
    public static Value Send(Descriptor socket, Bytevector bytes, Value timeout, int flags, Bytevector to, int length)
    {
        if (!socket.WaitOrYield(Waiting.Writable, Seconds(timeout)))
            return Value.False;
        Budget.Current?.Print(bytes.Bytes.Length);
        var address = length == 0 ? default : to.Bytes.AsSpan(0, Math.Min(length, to.Bytes.Length));
        return (long)NetworkCalls.Send(
            socket.Handle, bytes.Bytes, bytes.Bytes.Length, flags | DoNotWait, address, address.Length);
    }

    [Primitive("receive-from", Needs = Network)]
    public static Value Receive(Descriptor socket, Bytevector bytes, Value timeout, int flags, Bytevector from)
    {
        var length = from.Bytes.Length;
        return socket.WaitOrYield(Waiting.Readable, Seconds(timeout))
            ? (long)NetworkCalls.Receive(
                socket.Handle, bytes.Bytes, bytes.Bytes.Length, flags | DoNotWait, from.Bytes, ref length)
            : Value.False;
    }

    /// <summary>A list of a host's canonical name and then its addresses, each with a port.</summary>
    [Primitive("resolve-host", Needs = Network)]
    public static Value Resolve(string host, Value service, bool isNumeric)
    {
        var port = PortOf(service);
        var found = IPAddress.TryParse(host, out var literal) ? new() { HostName = host, AddressList = [literal] }
            : isNumeric ? null
            : LookUp(host);
        return found is null
            ? throw Errors.General("no address is known for", host)
            : new Pair(found.HostName, Lists.Of(found.AddressList.Select(address => ToBytes(address, port))));
    }

    [Primitive("address->text", Needs = Network)]
    public static string? ToText(Bytevector address) => address.Bytes switch
    {
        [2, 0, _, _, .. { Length: >= 4 } rest] => new IPAddress(rest[..4]).ToString(),
        [10, 0, _, _, _, _, _, _, .. { Length: >= 16 } rest] => new IPAddress(rest[..16]).ToString(),
        _ => null,
    };

    private static Value ToBytes(IPAddress address, int port)
    {
        var raw = new IPEndPoint(address, port).Serialize();
        return new Bytevector(raw.Buffer[..raw.Size].ToArray());
    }

    private static IPHostEntry? LookUp(string host)
    {
        try
        {
            return Waiting.For(cancel => Dns.GetHostEntryAsync(host, cancel), Limits.NetworkWait);
        }
        catch (Exception failure) when (failure is SocketException or ArgumentException)
        {
            return null;
        }
    }

    private static int PortOf(Value service)
    {
        if (service.IsFalse)
            return 0;
        if (ushort.TryParse(service.AsString ?? service.AsInteger?.ToString(), out var port))
            return port;
        lock (ServicesLock)
        {
            var entry = service.AsString is { } name ? NetworkCalls.FindService(name, null) : null;
            return entry is null
                ? throw Errors.WrongType("a port or the name of a service", service)
                : (ushort)IPAddress.NetworkToHostOrder(*(short*)(entry + 2));
        }
    }

    private static TimeSpan? Seconds(Value timeout) =>
        timeout.IsFalse ? null
        : Tower.ToDouble(timeout) is >= 0 and < 1e9 and var seconds ? TimeSpan.FromSeconds(seconds)
        : throw Errors.WrongType("a number of seconds", timeout);
}
