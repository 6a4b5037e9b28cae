using Hato.Mail;

namespace Hato.Mta.Receiving;

/// <summary>Turns what follows DATA into a message: takes off leading dots, and makes each CRLF an LF.</summary>
/// <remarks>
/// Only CRLF "." CRLF ends the data (RFC 5321 4.1.1.4): accepting a bare LF lets a sender smuggle a second message.
/// </remarks>
/// <param name="target">Where the message goes.</param>
/// <param name="limit">How many bytes of it may. The rest are counted and dropped.</param>
/// <param name="takesLf">Whether the client ends its lines in LF, so that a dot between two of those is its end.</param>
internal sealed class DataDecoder(Stream target, long limit, bool takesLf = false)
{
    private State state = State.LineStart;

    // The last bytes as they came, with the latest lowest. The data starts after a line end.
    private ulong recent = 0x0D0A;

    private enum State
    {
        LineStart,
        Dot,
        DotReturn,
        Text,
        Return,
        Done,
    }

    public bool IsDone => state == State.Done;

    /// <summary>Whether it so far ends with a dot on a line of its own, but without a CRLF on both sides.</summary>
    public bool EndsInBareDot => (recent & 0xFF_FFFF_FFFF) != 0x0D_0A2E_0D0A
        && ((recent & 0xFF_FFFF) == 0x0A_2E0A || (recent & 0xFFFF_FFFF) == 0x0A2E_0D0A);

    public long Length { get; private set; }

    /// <summary>
    /// Why it could not be stored. It is read to its end all the same, so that the client can be told.
    /// </summary>
    public Exception? Failure { get; private set; }

    /// <summary>Returns how many of the bytes belong to the data.</summary>
    public int Feed(ReadOnlySpan<byte> bytes)
    {
        var rest = bytes;
        while (!rest.IsEmpty && !IsDone)
        {
            (state, var used) = (state, (char)rest[0]) switch
            {
                (State.LineStart, '.') => (State.Dot, 1),
                (State.Dot, '\r') => (State.DotReturn, 1),
                (State.DotReturn, '\n') => (State.Done, 1),
                (State.Dot, '\n') when takesLf => (State.Done, 1),

                // No client stuffs a dot before a bare LF, so this one is text.
                (State.Dot, '\n') => (Write("."u8, State.Text), 0),
                (State.Return, '\n') => (Write("\n"u8, State.LineStart), 1),
                (State.Return or State.DotReturn, _) => (Write("\r"u8, State.Text), 0),
                (_, '\r') => (State.Return, 1),
                (_, '\n') => (Write("\n"u8, takesLf ? State.LineStart : State.Text), 1),
                _ => WriteText(rest),
            };
            rest = rest[used..];
        }

        var taken = bytes[..^rest.Length];
        foreach (var each in taken[Math.Max(taken.Length - sizeof(ulong), 0)..])
            recent = (recent << 8) | each;
        return taken.Length;
    }

    private (State, int) WriteText(ReadOnlySpan<byte> rest)
    {
        var length = rest.IndexOfAny((byte)'\r', (byte)'\n') is >= 0 and var end ? end : rest.Length;
        return (Write(rest[..length], State.Text), length);
    }

    private State Write(ReadOnlySpan<byte> bytes, State next)
    {
        try
        {
            if ((Length += bytes.Length) <= limit && Failure is null)
                target.Write(bytes);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            Failure = failure;
        }

        return next;
    }
}
