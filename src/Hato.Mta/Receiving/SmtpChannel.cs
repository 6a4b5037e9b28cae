using System.Buffers;
using System.Diagnostics;
using System.Net.Security;
using System.Text;

namespace Hato.Mta.Receiving;

/// <summary>A client's lines and data, and the replies to them. No wait for the client is without an end.</summary>
/// <remarks>A wait that runs out is an <see cref="OperationCanceledException"/>.</remarks>
internal sealed class SmtpChannel(Stream input, Stream output, TimeSpan patience) : IDisposable
{
    private const int DataBufferBytes = 1 << 15;

    private readonly StringBuilder replies = new();
    private byte[] buffer = ArrayPool<byte>.Shared.Rent(2 * MtaLimits.CommandBytes);
    private int start;
    private int end;

    public SslStream? Tls => input as SslStream;

    /// <summary>Whether the last line ended in LF alone.</summary>
    public bool HadBareLf { get; private set; }

    private Span<byte> Held => buffer.AsSpan(start..end);

    /// <summary>Queues a reply. It goes out when the client is next waited for (RFC 2920 3.2).</summary>
    public void Say(SmtpAnswer answer) => replies.Append(answer);

    public async Task FlushAsync()
    {
        if (replies.Length == 0)
            return;
        var bytes = Encoding.ASCII.GetBytes(replies.ToString());
        replies.Clear();
        using var deadline = new CancellationTokenSource(patience);
        await output.WriteAsync(bytes, deadline.Token);
    }

    /// <summary>The next line, or null if it is too long. However slowly it comes, all of it must come in time.</summary>
    /// <exception cref="EndOfStreamException">The client has gone.</exception>
    public async Task<string?> ReadLineAsync(CancellationToken interrupt = default)
    {
        CancellationTokenSource? deadline = null;
        try
        {
            var isTooLong = false;
            int length;
            while ((length = Held.IndexOf((byte)'\n')) < 0)
            {
                if (Held.Length > MtaLimits.CommandBytes)
                    (isTooLong, start) = (true, end);
                deadline ??= Deadline(patience, interrupt);
                await FillAsync(deadline.Token);
            }

            HadBareLf = length == 0 || Held[length - 1] != '\r';
            var line = Encoding.UTF8.GetString(Held[..(HadBareLf ? length : length - 1)]);
            start += length + 1;
            return isTooLong || length > MtaLimits.CommandBytes ? null : line;
        }
        finally
        {
            deadline?.Dispose();
        }
    }

    /// <summary>
    /// Reads to the end of the data, or until so many bytes have come that it is not worth waiting for, or until the
    /// client falls silent after a bare dot.
    /// </summary>
    public async Task ReadDataAsync(DataDecoder decoder, long mostBytes)
    {
        var began = Stopwatch.GetTimestamp();
        Resize(DataBufferBytes);
        for (start += decoder.Feed(Held); !decoder.IsDone && decoder.Length <= mostBytes; start += decoder.Feed(Held))
        {
            var earned = TimeSpan.FromSeconds(
                (double)decoder.Length / MtaLimits.LeastBytesPerSecond) - Stopwatch.GetElapsedTime(began);
            var time = earned < TimeSpan.Zero ? patience + earned : patience;
            var isBrief = decoder.EndsInBareDot && time > MtaLimits.BareDot;
            using var deadline = Deadline(isBrief ? MtaLimits.BareDot : time, default);
            try
            {
                await FillAsync(deadline.Token);
            }
            catch (OperationCanceledException) when (decoder.EndsInBareDot)
            {
                break;
            }
        }

        Resize(Math.Max(2 * MtaLimits.CommandBytes, Held.Length));
    }

    public async Task StartTlsAsync(SslStreamCertificateContext certificate)
    {
        await FlushAsync();

        // What came ahead of the handshake is anybody's, and must not pass for having come inside it (RFC 3207 6).
        start = end = 0;
        var tls = new SslStream(input);
        input = output = tls;
        using var deadline = Deadline(patience, default);
        await tls.AuthenticateAsServerAsync(new() { ServerCertificateContext = certificate }, deadline.Token);
    }

    public void Dispose()
    {
        input.Dispose();
        ArrayPool<byte>.Shared.Return(buffer);
    }

    private static CancellationTokenSource Deadline(TimeSpan time, CancellationToken interrupt)
    {
        var deadline = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        if (time > TimeSpan.Zero)
            deadline.CancelAfter(time);
        else
            deadline.Cancel();
        return deadline;
    }

    // Large only while a message is coming, since most connections are idle most of the time.
    private void Resize(int size)
    {
        var resized = ArrayPool<byte>.Shared.Rent(Math.Max(size, Held.Length));
        Held.CopyTo(resized);
        ArrayPool<byte>.Shared.Return(buffer);
        (buffer, start, end) = (resized, 0, end - start);
    }

    private async Task FillAsync(CancellationToken deadline)
    {
        await FlushAsync();
        Held.CopyTo(buffer);
        (start, end) = (0, end - start);
        end += await input.ReadAsync(buffer.AsMemory(end), deadline) is > 0 and var count
            ? count
            : throw new EndOfStreamException();
    }
}
