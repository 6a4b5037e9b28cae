using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Hato.Tests.Support;

/// <summary>A DNS server on loopback that knows only what it is told. Text is Latin-1, a character to a byte.</summary>
public sealed class DnsServer : IDisposable
{
    private const int A = 1, Alias = 5, Pointer = 12, Exchanger = 15, Text = 16, Aaaa = 28, Service = 33;

    private readonly UdpClient socket = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly ConcurrentDictionary<string, string> aliases = [];
    private readonly ConcurrentDictionary<string, bool> failing = [];
    private ConcurrentQueue<(string Name, int Type, byte[] Data)> records = [];

    public DnsServer() => new Thread(Serve) { IsBackground = true }.Start();

    public IPEndPoint EndPoint => (IPEndPoint)socket.Client.LocalEndPoint;

    public string Option => $"--dns-server={EndPoint}";

    public ConcurrentQueue<string> Questions { get; } = [];

    public bool IsSilent { get; set; }

    public int Lifetime { get; set; } = 300;

    public DnsServer Txt(string name, params string[] strings) => Add(name, Text,
        [.. strings.DefaultIfEmpty("").SelectMany(text => text.Chunk(255).DefaultIfEmpty([])).SelectMany(Counted)]);

    public DnsServer Address(string name, string address) =>
        Add(name, address.Contains(':') ? Aaaa : A, IPAddress.Parse(address).GetAddressBytes());

    public DnsServer Mx(string name, int preference, string host) =>
        Add(name, Exchanger, [.. Word(preference), .. Labels(host)]);

    public DnsServer Ptr(string name, string host) => Add(name, Pointer, Labels(host));

    public DnsServer Srv(string name, int priority, int port, string host) =>
        Add(name, Service, [.. Word(priority), .. Word(0), .. Word(port), .. Labels(host)]);

    /// <summary>Takes away all of a name's records.</summary>
    public DnsServer Forget(string name)
    {
        records = new(records.Where(each => each.Name != Normal(name)));
        return this;
    }

    public DnsServer Cname(string name, string target)
    {
        aliases[Normal(name)] = Normal(target);
        return Add(name, Alias, Labels(target));
    }

    /// <summary>Makes the server fail for a name, where it has no records of the type that is asked for.</summary>
    public DnsServer Fail(string name)
    {
        failing[Normal(name)] = true;
        return this;
    }

    /// <summary>Takes a line of a zone file, as hato dkim-keygen prints one.</summary>
    public DnsServer Publish(string line) =>
        Txt(line.Split(' ')[0], [.. line.Split('"').Where((_, index) => index % 2 == 1)]);

    public void Dispose() => socket.Dispose();

    private static string Normal(string name) => name.TrimEnd('.').ToLowerInvariant();

    private static byte[] Word(int value) => [(byte)(value >> 8), (byte)value];

    private static byte[] Counted(char[] text) => [(byte)text.Length, .. Encoding.Latin1.GetBytes(text)];

    private static byte[] Labels(string name) =>
        [.. name.Split('.', StringSplitOptions.RemoveEmptyEntries).SelectMany(label => Counted([.. label])), 0];

    private DnsServer Add(string name, int type, byte[] data)
    {
        records.Enqueue((Normal(name), type, data));
        return this;
    }

    private void Serve()
    {
        try
        {
            for (IPEndPoint client = null; socket.Receive(ref client) is [_, ..] query;)
            {
                var answer = Answer(query);
                if (!IsSilent)
                    socket.Send(answer, client);
            }
        }
        catch (Exception closed) when (closed is SocketException or ObjectDisposedException)
        {
        }
    }

    private byte[] Answer(byte[] query)
    {
        var (labels, end) = (new List<string>(), 12);
        for (; query[end] != 0; end += query[end] + 1)
            labels.Add(Encoding.Latin1.GetString(query, end + 1, query[end]));
        var (asked, type) = (Normal(string.Join('.', labels)), query[end + 2]);
        Questions.Enqueue(asked);

        var name = aliases.GetValueOrDefault(asked, asked);
        var found = records.Where(each => each.Name == name && each.Type == type).ToList();
        var code = found is [] && (failing.ContainsKey(name) || aliases.ContainsKey(name)) ? 2
            : records.Any(each => each.Name == name) ? 0
            : 3;
        found.InsertRange(0, records.Where(each => each.Name == asked && each.Type == Alias));
        return
        [
            query[0], query[1], 0x85, (byte)(0x80 | code), 0, 1, .. Word(found.Count), 0, 0, 0, 0,
            .. query[12..(end + 5)],
            .. found.SelectMany(each => (byte[])
                [.. Labels(each.Name), .. Word(each.Type), 0, 1, 0, 0, .. Word(Lifetime), .. Word(each.Data.Length),
                    .. each.Data]),
        ];
    }
}
