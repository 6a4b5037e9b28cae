using System.Net;
using System.Net.Sockets;
using System.Text;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mta.Delivering;
using Hato.Mta.Routing;

namespace Hato.Mta.Privileges;

/// <summary>
/// How jobs and outcomes pass between the server and a worker. Neither trusts a length from the other.
/// </summary>
internal sealed class WorkerWire : IDisposable
{
    private const int LongestText = 1 << 16;
    private const int LongestReply = 1 << 22;
    private const int MostNotifications = 10;

    private readonly BinaryReader reader;
    private readonly BinaryWriter writer;
    private readonly NetworkStream stream;

    public WorkerWire(Socket socket, TimeSpan? patience)
    {
        socket.ReceiveTimeout = socket.SendTimeout = (int)(patience?.TotalMilliseconds ?? 0);
        stream = new NetworkStream(socket, ownsSocket: true);
        (reader, writer) = (new(new BufferedStream(stream, 1 << 16)), new(new BufferedStream(stream, 1 << 16)));
    }

    public void WriteRequests(IReadOnlyList<DeliveryRequest> requests)
    {
        writer.Write(requests.Count);
        foreach (var request in requests)
        {
            Write(request.Target);
            writer.Write(request.MayRefuse);
            writer.Write(request.Ticket);
            if (request.Received is not { Envelope: var envelope } received)
                continue;
            Write(received.Id, envelope.Sender, envelope.Helo, envelope.Client?.ToString());
            Write(received.Content);
        }

        writer.Flush();
    }

    /// <summary>Null once the server has no more.</summary>
    public List<DeliveryRequest>? ReadRequests()
    {
        try
        {
            return ReadList(MtaLimits.BatchMessages, () =>
            {
                var (target, mayRefuse, ticket) = (ReadTarget(), reader.ReadBoolean(), reader.ReadInt64());
                var received = ticket == 0 ? ReadMessage() : null;
                return new DeliveryRequest(target, received) { MayRefuse = mayRefuse, Ticket = ticket };
            });
        }
        catch (EndOfStreamException)
        {
            return null;
        }
    }

    /// <summary>Says, ahead of a batch's outcomes, that they may have to wait for a program.</summary>
    public void WriteNotice()
    {
        writer.Write(true);
        writer.Flush();
    }

    public void WriteDispositions(IReadOnlyList<Disposition> dispositions)
    {
        writer.Write(false);
        foreach (var disposition in dispositions)
        {
            writer.Write((int)disposition.Fate);
            Write(disposition.Detail, disposition.Status, disposition.Reply?.To);
            writer.Write(disposition.Ticket);
            writer.Write(disposition.Forwards.Count);
            foreach (var target in disposition.Forwards)
                Write(target);
            if (disposition.Reply is { } reply)
                Write(reply.Message.Content);
            writer.Write(disposition.Notifications.Count);
            foreach (var notification in disposition.Notifications)
            {
                Write(notification.To);
                Write(notification.Message.Content);
            }

            using var edited = disposition.Edited;
            writer.Write(edited is not null);
            if (edited is not null)
                Write(edited);
        }

        writer.Flush();
    }

    public Disposition[] ReadDispositions(int count, Action? notice)
    {
        for (var notices = 0; reader.ReadBoolean() && notices <= count; notices++)
            notice?.Invoke();
        return [.. Enumerable.Range(0, count).Select(_ => ReadDisposition())];
    }

    public void Dispose() => stream.Dispose();

    private Disposition ReadDisposition()
    {
        var (fate, detail, status, replyTo) = ((Fate)reader.ReadInt32(), ReadText(), ReadText(), ReadText());
        return new Disposition(fate, detail ?? "")
        {
            Status = status,
            Ticket = reader.ReadInt64(),
            Forwards = ReadList(MtaLimits.Targets, ReadTarget),
            Reply = replyTo is null ? null : ReadReply(replyTo),
            Notifications = ReadList(MostNotifications, () => ReadReply(ReadText() ?? "")),
            Edited = reader.ReadBoolean() ? ReadContent(int.MaxValue) : null,
        };
    }

    private void Write(params ReadOnlySpan<string?> texts)
    {
        foreach (var text in texts)
        {
            var bytes = Encoding.UTF8.GetBytes(text?[..Math.Min(text.Length, LongestText / 4)] ?? "");
            writer.Write(text is null ? -1 : bytes.Length);
            writer.Write(bytes);
        }
    }

    private void Write(Target target)
    {
        writer.Write((int)target.Kind);
        Write(target.Name, target.Owner, target.Address, target.Original);
    }

    private void Write(MessageContent content)
    {
        writer.Write((int)content.Length);
        for (var (window, start) = (content.OpenWindow(), 0L); start < content.Length;)
        {
            var part = window.Part(start, content.Length);
            writer.Write(part);
            start += part.Length;
        }
    }

    private int ReadCount(int least, int most) => reader.ReadInt32() is var count && count >= least && count <= most
        ? count
        : throw new MailException("the server and a worker do not understand each other");

    private List<T> ReadList<T>(int most, Func<T> read) =>
        [.. Enumerable.Range(0, ReadCount(0, most)).Select(_ => read())];

    private string? ReadText() =>
        ReadCount(-1, LongestText) is >= 0 and var length ? Encoding.UTF8.GetString(reader.ReadBytes(length)) : null;

    private Target ReadTarget() => new((TargetKind)reader.ReadInt32(), ReadText() ?? "")
    {
        Owner = ReadText(),
        Address = ReadText() ?? "",
        Original = ReadText() ?? "",
    };

    private Reply ReadReply(string to) => new(to, new Message(ReadContent(LongestReply)));

    private ReceivedMessage ReadMessage() => new(
        ReadText() ?? "",
        new Envelope
        {
            Sender = ReadText(),
            Helo = ReadText(),
            Client = ReadText() is { } ip ? IPAddress.Parse(ip) : null
        },
        ReadContent(int.MaxValue),
        IsOwn: false);

    private MessageContent ReadContent(int most)
    {
        var left = ReadCount(0, most);
        using var content = new ContentBuilder(left, mostInMemory: MtaLimits.LargeBytes);
        for (Span<byte> part = stackalloc byte[1 << 14]; left > 0; left -= part.Length)
        {
            reader.ReadExactly(part[..Math.Min(left, part.Length)]);
            content.Write(part[..Math.Min(left, part.Length)]);
        }

        return content.Finish();
    }
}
