using System.Buffers;
using System.Net;
using System.Text;
using System.Text.Json;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Files;
using Hato.Mta.Routing;

namespace Hato.Mta.Queueing;

/// <summary>
/// A queued message: a line with the format's version, a line of JSON for its envelope, its bytes, and then a line of
/// JSON for each state that it has been in. Only the last whole one counts, so a crash leaves the old state or the new.
/// </summary>
internal sealed class QueueFile : IQueuedMessage
{
    private const string Magic = "hato-queue";
    private const int Version = 1;
    private const int LongestEnvelope = 1 << 14;
    private const int LongestState = 1 << 24;

    private readonly OpenFile file;
    private readonly long contentStart;
    private readonly long contentEnd;

    /// <summary>Reads a file, which this takes over.</summary>
    /// <exception cref="MailException">It is not a queue file that this version knows.</exception>
    public QueueFile(OpenFile file)
    {
        this.file = file;
        try
        {
            var window = new ByteWindow(file, file.Status.Length, LongestEnvelope);
            var lines = FirstLines(window.Peek(0, LongestEnvelope).Span);
            if (!StoredFormat.IsMarked(lines[0], Magic, Version, file.Path))
                throw new FormatException("it lacks the first line");

            var json = JsonElement.Parse(Encoding.Latin1.GetBytes(lines[1]));
            Envelope = new Envelope
            {
                Sender = json.GetProperty("sender").GetString() ?? "",
                Helo = json.GetProperty("helo").GetString(),
                Client = json.GetProperty("client").GetString() is { } client ? IPAddress.Parse(client) : null,
            };
            (Arrived, IsOwn) = (json.GetProperty("arrived").GetDateTimeOffset(), json.GetProperty("own").GetBoolean());
            contentStart = lines[0].Length + lines[1].Length + 2;
            contentEnd = contentStart + json.GetProperty("length").GetUInt32();
            Progress = ReadProgress(window);
        }
        catch (Exception failure)
        {
            file.Dispose();
            if (failure is JsonException or KeyNotFoundException or InvalidOperationException
                or FormatException or ArgumentException)
            {
                throw new MailException($"{file.Path}: not a queue file, or a damaged one", failure);
            }

            throw;
        }
    }

    public string Id => Path.GetFileName(file.Path);

    public Envelope Envelope { get; }

    public DateTimeOffset Arrived { get; }

    public bool IsOwn { get; }

    public long Length => contentEnd - contentStart;

    public Progress Progress { get; private set; }

    /// <summary>Told when the file has been deleted, so that its directory can be synced.</summary>
    public Action? Removed { get; init; }

    /// <summary>Writes one durably. It has its name only once it is whole.</summary>
    public static void Create(string path, ReceivedMessage received, Progress progress, int? mode = null)
    {
        using var draft = OpenFile.CreateNew($"{path}.new");
        try
        {
            var output = new BufferedStream(draft, 1 << 16);
            output.Write(Encoding.ASCII.GetBytes($"{Magic} {Version}"));
            output.Write(Line(json =>
            {
                json.WriteString("sender", received.Sender);
                json.WriteString("helo", received.Envelope.Helo);
                json.WriteString("client", received.Envelope.Client?.ToString());
                json.WriteString("arrived", DateTimeOffset.UtcNow);
                json.WriteBoolean("own", received.IsOwn);
                json.WriteNumber("length", received.Content.Length);
            }));
            received.Content.CopyTo(output);
            output.Write(Line(json => Write(json, progress)));
            output.Flush();
            if (mode is not null)
                draft.SetMode(mode.Value);
            draft.Sync();
            File.Move(draft.Path, path, overwrite: true);

            // A directory that cannot be listed cannot be opened to be synced either.
            if (mode is null)
                FileSystem.SyncDirectory(FileSystem.ParentOf(path));
            else
                draft.SyncName();
        }
        catch
        {
            FileSystem.DeleteIfPossible(draft.Path);
            throw;
        }
    }

    public ReceivedMessage ReadMessage()
    {
        using var content = new ContentBuilder(Length, mostInMemory: MtaLimits.InMemoryBytes);
        new ByteWindow(file, contentEnd).CopyTo(content, contentStart, contentEnd);
        return new ReceivedMessage(Id, Envelope, content.Finish(), IsOwn);
    }

    public void Update(Progress progress, bool isDurable = true)
    {
        if ((Progress = progress).Pending is [])
        {
            FileSystem.Delete(file.Path);
            Removed?.Invoke();
            return;
        }

        file.Write(Line(json => Write(json, progress)));
        if (isDurable)
            file.Sync();
    }

    public void Dispose() => file.Dispose();

    /// <summary>The first two, each of which is empty unless it is there whole.</summary>
    private static string[] FirstLines(ReadOnlySpan<byte> text)
    {
        var first = text[..Math.Max(text.IndexOf((byte)'\n'), 0)];
        var rest = text[Math.Min(first.Length + 1, text.Length)..];
        var second = rest[..Math.Max(rest.IndexOf((byte)'\n'), 0)];
        return [Encoding.Latin1.GetString(first), Encoding.Latin1.GetString(second)];
    }

    // With a line end before it too, which ends any line that a crash left torn.
    private static byte[] Line(Action<Utf8JsonWriter> writeFields)
    {
        var text = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(text))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }

        return [(byte)'\n', .. text.WrittenSpan, (byte)'\n'];
    }

    private static void Write(Utf8JsonWriter json, Progress progress)
    {
        json.WriteNumber("attempts", progress.Attempts);
        json.WriteString("due", progress.Due);
        if (progress.IsWarned)
            json.WriteBoolean("warned", true);
        json.WriteStartArray("pending");
        foreach (var (target, trouble) in progress.Pending)
        {
            json.WriteStartObject();
            json.WriteString("kind", $"{target.Kind}");
            json.WriteString("name", target.Name);
            json.WriteString("owner", target.Owner);
            json.WriteString("address", target.Address);
            json.WriteString("original", target.Original);
            if (target.Sender is not null)
                json.WriteString("sender", target.Sender);
            json.WriteString("trouble", trouble);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static Pending ReadPending(JsonElement json)
    {
        var target = new Target(Enum.Parse<TargetKind>(Text("kind")), Text("name"))
        {
            Owner = json.GetProperty("owner").GetString(),
            Address = Text("address"),
            Original = Text("original"),
            Sender = json.TryGetProperty("sender", out var sender) ? sender.GetString() : null,
        };
        return new Pending(target, Text("trouble"));

        string Text(string key) => json.GetProperty(key).GetString() ?? "";
    }

    private Progress ReadProgress(ByteWindow window)
    {
        var states = window.Peek(Math.Max(contentEnd, window.Length - LongestState), LongestState).Span;
        for (; !states.IsEmpty; states = states[..Math.Max(states.LastIndexOf((byte)'\n'), 0)])
        {
            try
            {
                var json = JsonElement.Parse(states[(states.LastIndexOf((byte)'\n') + 1)..]);
                return new Progress(
                    [.. json.GetProperty("pending").EnumerateArray().Select(ReadPending)],
                    json.GetProperty("attempts").GetInt32(),
                    json.GetProperty("due").GetDateTimeOffset())
                {
                    IsWarned = json.TryGetProperty("warned", out var warned) && warned.GetBoolean(),
                };
            }
            catch (JsonException)
            {
                // An empty line, or a torn one.
            }
        }

        throw new FormatException("it has no state");
    }
}
