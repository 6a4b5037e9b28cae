using System.IO.Compression;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;
using SharpCompress.Compressors.ZStandard;

namespace Hato.Mail.Content;

/// <summary>The ways in which people and Dovecot compress mail, each told by its first bytes.</summary>
internal static class Compression
{
    public static readonly string[] Suffixes = [".gz", ".zst", ".xz", ".bz2"];

    /// <summary>The format's name, or null if the bytes are not compressed.</summary>
    public static string? Detect(ReadOnlySpan<byte> start) => start switch
    {
        [0x1F, 0x8B, ..] => "gzip",
        [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => "zstd",
        [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..] => "xz",
        [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9', .. var block]
            when block.StartsWith("1AY&SY"u8) || block is [0x17, 0x72, 0x45, 0x38, ..] => "bzip2",
        _ => null,
    };

    /// <summary>The stream itself, or what it holds. Reading that fails if the data is damaged or cut short.</summary>
    public static Stream Undo(PeekedStream stream, string name)
    {
        // Without this, a gzip file that was cut short ends quietly, and so would the mail in it.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        return Detect(stream.Start) is { } format ? new Decompressing(stream, format, name) : stream;
    }

    private sealed class Decompressing(Stream packed, string format, string name) : SequentialStream
    {
        private Stream? inner;

        public override bool CanRead => true;

        public override int Read(byte[] buffer, int offset, int count)
        {
            try
            {
                var read = (inner ??= Open()).Read(buffer, offset, count);
                return read == 0 && count > 0 && format == "xz" && TryOpenNextXz() ? Read(buffer, offset, count) : read;
            }
            catch (Exception failure) when (failure is not MailException)
            {
                // The decoders fail on bad data with exceptions of every kind.
                throw new MailException($"{name}: the {format} data is damaged or cut short", failure);
            }
        }

        protected override void Dispose(bool disposing)
        {
            inner?.Dispose();
            base.Dispose(disposing);
        }

        private Stream Open() => format switch
        {
            "gzip" => new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true),
            "zstd" => new DecompressionStream(packed, bufferSize: 0, checkEndOfStream: true, leaveOpen: true),
            "xz" => new XZStream(packed = new Counted(packed)),
            _ => BZip2Stream.Create(
                new Counted(packed), SharpCompress.Compressors.CompressionMode.Decompress, true, true, false),
        };

        // Files that were joined with cat are one file to xz, but its decoder here stops after the first.
        private bool TryOpenNextXz()
        {
            var next = new PeekedStream(packed, 4);
            while (next.Start is [0, 0, 0, 0])
                next = new PeekedStream(packed, 4);
            if (!next.Start.IsEmpty)
                (packed, inner) = (next, null);
            return !next.Start.IsEmpty;
        }
    }

    /// <summary>
    /// Buffered, since these decoders read a byte at a time, and with the position that xz's asks for.
    /// </summary>
    private sealed class Counted(Stream source) : SequentialStream
    {
        private readonly BufferedStream buffered = new(source, 1 << 16);
        private long position;

        public override bool CanRead => true;

        public override long Position => position;

        public override int ReadByte()
        {
            var next = buffered.ReadByte();
            position += next < 0 ? 0 : 1;
            return next;
        }

        public override int Read(byte[] buffer, int offset, int count)
        {
            var read = buffered.ReadAtLeast(buffer.AsSpan(offset, count), count, throwOnEndOfStream: false);
            position += read;
            return read;
        }
    }
}
