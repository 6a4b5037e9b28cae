using System.Text;
using Hato.Filtering.Language;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using MimeKit.Encodings;

namespace Hato.Scripting;

/// <summary><c>(hato base64)</c> and <c>(hato quoted-printable)</c>.</summary>
[PrimitiveGroup("mail/encodings")]
internal static class EncodingPrimitives
{
    private const int LongestLine = 76;
    private const int ShortestLine = 60;

    /// <summary>A charset that refuses what it cannot hold, where .NET would put a question mark.</summary>
    public static byte[] EncodeIn(string charset, string text)
    {
        var encoding = (Encoding?)Charsets.Find(charset)?.Clone() ?? throw Errors.General("unknown charset:", charset);
        encoding.EncoderFallback = EncoderFallback.ExceptionFallback;
        try
        {
            return encoding.GetBytes(text);
        }
        catch (EncoderFallbackException)
        {
            throw Errors.General($"{charset} cannot hold this text:", text);
        }
    }

    [Primitive("base64-encode-string")]
    public static string EncodeBase64(Value source) => Convert.ToBase64String(RawText.BytesOf(source).Span);

    [Primitive("base64-decode-string")]
    public static SchemeString DecodeBase64(Value source) => RawText.Decode(FromBase64(source));

    [Primitive("base64-decode-bytevector")]
    public static Bytevector DecodeBase64Bytes(Value source) => new(FromBase64(source));

    [Primitive("base64-encode")]
    public static void CopyToBase64(Machine machine, Value? source = null, Value? port = null)
    {
        var text = EncodeBase64(RawText.OrCurrentInput(machine, source));
        var lines = string.Concat(text.Chunk(LongestLine).Select(line => $"{line.AsSpan()}\n"));
        Write(machine, Encoding.ASCII.GetBytes(lines), port);
    }

    [Primitive("base64-decode")]
    public static void CopyFromBase64(Machine machine, Value? source = null, Value? port = null) =>
        Write(machine, FromBase64(RawText.OrCurrentInput(machine, source)), port);

    [Primitive("base64-encode-header")]
    public static string EncodeBase64Words(
        string charset, string text, int column = 0, int width = LongestLine, string lineEnd = "\r\n") =>
        EncodeWords(charset, 'B', bytes => Convert.ToBase64String(bytes), text, column, width, lineEnd);

    [Primitive("quoted-printable-encode-string")]
    public static string EncodeQuoted(Value source, int column = 0, int width = LongestLine)
    {
        if (width is < ShortestLine or > LongestLine || column >= width - 1)
            throw Errors.General($"a line is {ShortestLine} to {LongestLine} columns wide, and starts within those");

        // Filler stands for what is on the line already. A last soft break would say nothing.
        byte[] bytes = [.. Enumerable.Repeat((byte)'x', column), .. RawText.BytesOf(source).Span];
        var text = Encode(new QuotedPrintableEncoder(width), bytes)[column..];
        return text.EndsWith("=\n", StringComparison.Ordinal) ? text[..^2] : text;
    }

    [Primitive("quoted-printable-decode-string")]
    public static SchemeString DecodeQuoted(Value source, bool isHeader = false) =>
        RawText.Decode(FromQuoted(source, isHeader));

    [Primitive("quoted-printable-encode")]
    public static void PrintQuoted(Machine machine, Value? source = null, int column = 0, int width = LongestLine) =>
        Write(machine, Encoding.ASCII.GetBytes(EncodeQuoted(RawText.OrCurrentInput(machine, source), column, width)));

    [Primitive("quoted-printable-decode")]
    public static void PrintUnquoted(Machine machine, Value? source = null, bool isHeader = false) =>
        Write(machine, FromQuoted(RawText.OrCurrentInput(machine, source), isHeader));

    [Primitive("quoted-printable-encode-header")]
    public static string EncodeQuotedWords(
        string charset, string text, int column = 0, int width = LongestLine, string lineEnd = "\r\n") =>
        EncodeWords(charset, 'Q', ToQuotedWord, text, column, width, lineEnd);

    /// <summary>Writes bytes to a port of either kind, or to the current output.</summary>
    public static void Write(Machine machine, ReadOnlySpan<byte> bytes, Value? port = null)
    {
        var target = port ?? PortParameter.Output.ValueIn(machine);
        if (target.Object is OutputPort { Binary: { } binary })
            binary.Write(bytes);
        else if (target.Object is TextOutputPort textual)
            textual.Write(RawText.Decode(bytes).ToString());
        else
            throw Errors.WrongType(OutputPort.Expected, target);
    }

    /// <summary>RFC 2047 words that fit their lines, each of whole characters.</summary>
    private static string EncodeWords(
        string charset, char method, Func<byte[], string> encode, string text, int column, int width, string lineEnd)
    {
        var (words, held) = (new List<string>(), "");
        width = Math.Min(width, LongestLine);
        foreach (var character in text.EnumerateRunes())
        {
            Budget.Work(4 * LongestLine);
            if (held is not "" && column + Word($"{held}{character}").Length > width)
            {
                words.Add(Word(held));
                (held, column) = ("", 1);
            }

            held += character;
        }

        return string.Join($"{lineEnd} ", held is "" ? words : words.Append(Word(held)));

        string Word(string part) => $"=?{charset}?{method}?{encode(EncodeIn(charset, part))}?=";
    }

    // Only what RFC 2047 5 allows in every kind of field.
    private static string ToQuotedWord(byte[] bytes) => string.Concat(bytes.Select(each => (char)each switch
    {
        ' ' => "_",
        var plain when char.IsAsciiLetterOrDigit(plain) || "!*+-/".Contains(plain) => $"{plain}",
        _ => $"={each:X2}",
    }));

    private static byte[] FromBase64(Value source)
    {
        // RFC 4648 5's alphabet too, which is usually written without padding.
        byte[] text = [.. RawText.BytesOf(source).Span];
        text.Replace((byte)'-', (byte)'+');
        text.Replace((byte)'_', (byte)'/');
        var digits = text.Count(each => char.IsAsciiLetterOrDigit((char)each) || "+/="u8.Contains(each));
        return Decode(new Base64Decoder(), [.. text, .. "=="u8[..Math.Min((4 - (digits % 4)) % 4, 2)]]);
    }

    private static byte[] FromQuoted(Value source, bool isHeader) =>
        Decode(new QuotedPrintableDecoder(isHeader), RawText.BytesOf(source).ToArray());

    private static byte[] Decode(IMimeDecoder decoder, byte[] bytes)
    {
        var output = Budget.NewArray<byte>(decoder.EstimateOutputLength(bytes.Length));
        return output[..decoder.Decode(bytes, 0, bytes.Length, output)];
    }

    private static string Encode(IMimeEncoder encoder, byte[] bytes)
    {
        var output = Budget.NewArray<byte>(encoder.EstimateOutputLength(bytes.Length));
        return Encoding.ASCII.GetString(output, 0, encoder.Flush(bytes, 0, bytes.Length, output));
    }
}
