using System.Runtime.InteropServices;
using System.Text;
using Hato.Mail.Files;
using Hato.Mail.Headers;

namespace Hato.Mail.Content;

/// <summary>Bytes that never change: in memory if they are few, and otherwise in a file.</summary>
public sealed class MessageContent : IDisposable
{
    // The bytes come first, and then the file from some offset on. So a new header costs no copy of a large body.
    private readonly ReadOnlyMemory<byte> bytes;
    private readonly SharedFile? file;
    private readonly long fileStart;
    private int isDisposed;

    /// <summary>Uses these bytes without copying them, so they must not change afterwards.</summary>
    public MessageContent(ReadOnlyMemory<byte> bytes)
    {
        this.bytes = bytes;
        Length = bytes.Length;
    }

    /// <summary>The start of a file, which this takes over.</summary>
    internal MessageContent(OpenFile file, long length) => (this.file, Length) = (new SharedFile(file), length);

    private MessageContent(ReadOnlyMemory<byte> bytes, SharedFile file, long fileStart, long length) =>
        (this.bytes, this.file, this.fileStart, Length) = (bytes, file, fileStart, length);

    public long Length { get; }

    /// <summary>The first bytes, or all if there are no more than that.</summary>
    internal ReadOnlyMemory<byte> Start(int count)
    {
        count = (int)Math.Min(count, Length);
        if (count <= bytes.Length)
            return bytes[..count];
        var start = GC.AllocateUninitializedArray<byte>(count);
        Read(start, 0);
        return start;
    }

    public void CopyTo(Stream target) => OpenWindow().CopyTo(target, 0, Length);

    public void Dispose()
    {
        if (file is not null && Interlocked.Exchange(ref isDisposed, 1) == 0)
            file.Release();
    }

    /// <summary>The same bytes, which last until they too are disposed of.</summary>
    internal MessageContent Share() => file is null ? this : new(bytes, file.Hold(), fileStart, Length);

    /// <summary>Other bytes in place of so many of the first, and then the rest. It outlasts this one.</summary>
    internal MessageContent WithStart(ReadOnlySpan<byte> start, long replacedLength)
    {
        byte[] joined = [.. start, .. bytes.Span[(int)Math.Min(replacedLength, bytes.Length)..]];
        var skipped = Math.Max(replacedLength - bytes.Length, 0);
        return file is null
            ? new(joined)
            : new(joined, file.Hold(), fileStart + skipped, start.Length + Length - replacedLength);
    }

    /// <summary>The same with some fields put on top, and any that lie in it left out.</summary>
    internal MessageContent Under(string fields, params IEnumerable<HeaderField> without)
    {
        var (start, position) = (new List<byte>(Encoding.UTF8.GetBytes(fields)), 0);
        ByteWindow? window = null;
        foreach (var field in without)
        {
            start.AddRange((window ??= OpenWindow()).Peek(position, field.Start - position).Span);
            position = field.End;
        }

        return WithStart(CollectionsMarshal.AsSpan(start), position);
    }

    /// <summary>A copy of a part.</summary>
    internal MessageContent Slice(long start, long end)
    {
        using var copy = new ContentBuilder(end - start);
        OpenWindow().CopyTo(copy, start, end);
        return copy.Finish();
    }

    internal Stream OpenStream()
    {
        if (file is null)
            return new MemoryStream(bytes.ToArray());
        if (bytes.IsEmpty && fileStart == 0)
            return File.OpenRead(file.File.ProcPath);
        using var whole = Slice(0, Length);
        return whole.OpenStream();
    }

    internal ByteWindow OpenWindow() => file is null ? new ByteWindow(bytes) : new ByteWindow(Read, Length);

    private void Read(Span<byte> buffer, long offset)
    {
        var held = bytes.Span[(int)Math.Min(offset, bytes.Length)..];
        var count = Math.Min(held.Length, buffer.Length);
        held[..count].CopyTo(buffer);
        file!.File.ReadExactly(buffer[count..], fileStart + offset + count - bytes.Length);
    }

    /// <summary>A file that is closed when the last of its holders lets go.</summary>
    private sealed class SharedFile(OpenFile file)
    {
        private int holders = 1;

        public OpenFile File => file;

        public SharedFile Hold()
        {
            Interlocked.Increment(ref holders);
            return this;
        }

        public void Release()
        {
            if (Interlocked.Decrement(ref holders) == 0)
                file.Dispose();
        }
    }
}
