using System.Text;
using Hato.Mail.Files;
using Hato.Mail.Headers;

namespace Hato.Mail.Content;

/// <summary>Bytes that never change: in memory if they are few, and otherwise in a file.</summary>
public sealed class MessageContent : IDisposable
{
    private readonly ReadOnlyMemory<byte> bytes;
    private readonly OpenFile? file;

    /// <summary>Uses these bytes without copying them, so they must not change afterwards.</summary>
    public MessageContent(ReadOnlyMemory<byte> bytes)
    {
        this.bytes = bytes;
        Length = bytes.Length;
    }

    /// <summary>The start of a file, which this takes over.</summary>
    internal MessageContent(OpenFile file, long length) => (this.file, Length) = (file, length);

    public long Length { get; }

    /// <summary>The first bytes, or all if there are no more than that.</summary>
    internal ReadOnlyMemory<byte> Start(int count)
    {
        count = (int)Math.Min(count, Length);
        return file is null ? bytes[..count] : file.ReadStart(count);
    }

    public void CopyTo(Stream target) => OpenWindow().CopyTo(target, 0, Length);

    public void Dispose() => file?.Dispose();

    /// <summary>A copy with some fields put on top, and any that lie in it left out.</summary>
    internal MessageContent Under(string fields, params IEnumerable<HeaderField> without)
    {
        var added = Encoding.UTF8.GetBytes(fields);
        using var copy = new ContentBuilder(added.Length + Length);
        copy.Write(added);
        var (window, position) = (OpenWindow(), 0L);
        foreach (var field in without)
        {
            window.CopyTo(copy, position, field.Start);
            position = field.End;
        }

        window.CopyTo(copy, position, Length);
        return copy.Finish();
    }

    /// <summary>A copy of a part.</summary>
    internal MessageContent Slice(long start, long end)
    {
        using var copy = new ContentBuilder(end - start);
        OpenWindow().CopyTo(copy, start, end);
        return copy.Finish();
    }

    internal Stream OpenStream() => file is null ? new MemoryStream(bytes.ToArray()) : File.OpenRead(file.ProcPath);

    internal ByteWindow OpenWindow() => file is null ? new ByteWindow(bytes) : new ByteWindow(file, Length);
}
