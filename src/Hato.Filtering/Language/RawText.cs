using System.Buffers;
using System.Text;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>
/// Strings that stand for exact bytes, so that a script can pass on a message in any charset unchanged. UTF-8 is
/// decoded, and each other byte becomes one of the last 128 characters of Unicode, which are for private use.
/// </summary>
internal static class RawText
{
    private const int ByteZero = 0x10FF00;
    private const int FirstStandIn = ByteZero + 0x80;

    public static SchemeString Decode(ReadOnlySpan<byte> bytes)
    {
        var (characters, count) = (Budget.NewArray<Rune>(bytes.Length), 0);
        while (!bytes.IsEmpty)
        {
            var isText = Rune.DecodeFromUtf8(bytes, out var character, out var length) == OperationStatus.Done
                && character.Value < FirstStandIn;
            characters[count++] = isText ? character : new Rune(ByteZero + bytes[0]);
            bytes = bytes[(isText ? length : 1)..];
        }

        Array.Resize(ref characters, count);
        return new SchemeString(characters);
    }

    public static SchemeString Decode(MessageContent content) => Decode(Whole(content).Span);

    /// <summary>The same, of content that is not needed afterwards.</summary>
    public static SchemeString Take(MessageContent content)
    {
        using (content)
            return Decode(content);
    }

    public static TextInputPort ToPort(SchemeString text) => new(text.ToString());

    /// <summary>The bytes of a string, bytevector or mail object, or all that is left in an input port.</summary>
    public static ReadOnlyMemory<byte> BytesOf(Value source) => source.Object switch
    {
        SchemeString text => Encode(text),
        Bytevector vector => vector.Bytes,
        FilterRun mail => Whole(mail.Message.Content),
        InputPort port => Read(port, stopsAtBlankLine: false),
        _ => throw Errors.WrongType("a string, bytevector, mail object or input port", source),
    };

    public static Message MessageOf(Value source) => source.Object switch
    {
        FilterRun mail => mail.Message,
        Bytevector vector => new(new MessageContent(Budget.Copy<byte>(vector.Bytes))),
        _ => new(new MessageContent(BytesOf(source))),
    };

    public static Value OrCurrentInput(Machine machine, Value? source) =>
        source is { IsTrue: true } given ? given : PortParameter.Input.ValueIn(machine);

    public static byte[] Read(InputPort port, bool stopsAtBlankLine)
    {
        var bytes = new ArrayBufferWriter<byte>();
        port = port.Binary ?? port;
        while ((port is TextInputPort text ? text.Read() : ((BinaryInputPort)port).Read()) is >= 0 and var next)
        {
            Budget.Tick(bytes: 1);
            Append(bytes, port is BinaryInputPort && next >= 0x80 ? ByteZero + next : next);
            if (stopsAtBlankLine && next == '\n' && EndsInBlankLine(bytes.WrittenSpan))
                break;
        }

        return bytes.WrittenSpan.ToArray();
    }

    private static bool EndsInBlankLine(ReadOnlySpan<byte> bytes) =>
        bytes[..^(bytes.EndsWith("\r\n"u8) ? 2 : 1)] is [] or [.., (byte)'\n'];

    private static ReadOnlyMemory<byte> Whole(MessageContent content)
    {
        Budget.Allocate(content.Length);
        return content.Length <= Limits.SequenceLength
            ? content.Start(int.MaxValue)
            : throw Errors.General($"a message of more than {Limits.SequenceLength:N0} bytes cannot be held whole");
    }

    private static ReadOnlyMemory<byte> Encode(SchemeString text)
    {
        Budget.Allocate(text.Length);
        var bytes = new ArrayBufferWriter<byte>(text.Length + 4);
        foreach (var character in text.CodePoints)
            Append(bytes, character);
        return bytes.WrittenMemory;
    }

    private static void Append(ArrayBufferWriter<byte> bytes, int character)
    {
        var room = bytes.GetSpan(4);
        room[0] = (byte)character;
        bytes.Advance(character is < 0x80 or >= FirstStandIn ? 1 : new Rune(character).EncodeToUtf8(room));
    }
}
