using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Hato.Mail.Imap;

/// <summary>
/// Reads what a server says on its way to MailKit: notes what MailKit does not pass on, and rewrites what it would not
/// understand. Literals, and so all mail, go through untouched.
/// </summary>
internal sealed partial class ImapResponses(Stream server)
{
    private const int LongestLiteralMark = 32;
    private const int LongestName = 4096;

    private readonly byte[] input = new byte[MailLimits.ReplyLineBytes];
    private readonly ArrayBufferWriter<byte> output = new();
    private readonly Dictionary<string, int> numbersByUid = [];
    private int start;
    private int end;
    private int served;
    private long literalBytes;
    private bool isInResponse;
    private bool isInFetch;

    public string Capabilities { get; private set; } = "";

    /// <summary>The answer to ID.</summary>
    public string Identity { get; private set; } = "";

    /// <summary>The last NO, BAD or BYE, with its response code.</summary>
    public string? LastRefusal { get; set; }

    public bool IsUidOnly { get; private set; }

    public ListedNames Names { get; } = new();

    /// <summary>Whether a command has been sent, or begun, and is not yet answered.</summary>
    public bool IsAwaited { get; set; }

    /// <summary>Has a line be read as if the server had sent it next.</summary>
    public void Insert(string line) => Translate(Encoding.UTF8.GetBytes($"{line}\r\n"), isWhole: true);

    /// <summary>Is called at each response that tells of a change to a mailbox.</summary>
    public Action? News { get; set; }

    /// <summary>Where the server's bytes come from.</summary>
    public Stream Server { get; set; } = server;

    public int Read(Span<byte> buffer)
    {
        while (served == output.WrittenCount)
        {
            if (literalBytes > 0 && start == end)
            {
                var direct = Server.Read(buffer[..(int)Math.Min(buffer.Length, literalBytes)]);
                literalBytes -= direct;
                return direct;
            }

            if (!TranslateMore())
                return 0;
        }

        var count = Math.Min(buffer.Length, output.WrittenCount - served);
        output.WrittenSpan.Slice(served, count).CopyTo(buffer);
        served += count;
        return count;
    }

    /// <summary>Takes one response, with its literals, and leaves all that follows for MailKit.</summary>
    public void ReadResponse(ArrayBufferWriter<byte> target)
    {
        for (var (lineStart, literal) = (0, 0L); target.WrittenCount + literal <= MailLimits.ImapReplyBytes;)
        {
            if (served == output.WrittenCount && !TranslateMore())
                throw new EndOfStreamException("the server hung up");
            var held = output.WrittenSpan[served..];
            var lineEnd = literal > 0 ? 0 : held.IndexOf((byte)'\n') + 1;
            var length = literal > 0 ? (int)Math.Min(literal, held.Length) : lineEnd > 0 ? lineEnd : held.Length;
            target.Write(held[..length]);
            served += length;
            if (literal > 0)
                (literal, lineStart) = (literal - length, target.WrittenCount);
            else if (lineEnd > 0)
                literal = IsStatus(target.WrittenSpan) ? -1 : LiteralAfter(target.WrittenSpan[lineStart..]);
            if (literal < 0)
                return;
        }

        throw new IOException($"the server sent a response of more than {MailLimits.ImapReplyBytes >> 20} MB");
    }

    // Its text may end like a literal.
    private static bool IsStatus(ReadOnlySpan<byte> response) => response is not [(byte)'*', ..]
        || response.StartsWith("* OK "u8) || response.StartsWith("* NO "u8) || response.StartsWith("* BAD "u8);

    private static bool HasName(ReadOnlySpan<byte> response) =>
        response.StartsWith("* LIST "u8) || response.StartsWith("* LSUB "u8) || response.StartsWith("* STATUS "u8);

    public static long LiteralAfter(ReadOnlySpan<byte> line) =>
        line.TrimEnd("\r\n"u8) is [.. var before, (byte)'}'] && before.LastIndexOf((byte)'{') is >= 0 and var open
        && long.TryParse(before[(open + 1)..].TrimEnd((byte)'+'), out var length)
            ? length
            : -1;

    // MailKit takes 32 bits, as the standard says. Some servers send a time in milliseconds.
    private static string FoldValidity(Match match) => uint.TryParse(match.Value, out _)
        ? match.Value
        : $"{BitConverter.ToUInt32(SHA256.HashData(Encoding.ASCII.GetBytes(match.Value))) | 1}";

    /// <summary>For when all that was translated has been served. False at the end of the stream.</summary>
    private bool TranslateMore()
    {
        output.ResetWrittenCount();
        served = 0;
        return TranslateHeld() || Fill();
    }

    private bool Fill()
    {
        input.AsSpan(start..end).CopyTo(input);
        (start, end) = (0, end - start);
        var count = Server.Read(input.AsSpan(end));
        end += count;
        return count > 0;
    }

    private bool TranslateHeld()
    {
        while (start < end)
        {
            var held = input.AsSpan(start..end);
            var length = literalBytes > 0 ? (int)Math.Min(held.Length, literalBytes) : held.IndexOf((byte)'\n') + 1;
            if (literalBytes > 0)
            {
                output.Write(held[..length]);
                literalBytes -= length;
            }
            else if (length > 0)
            {
                // A name is mended in one piece, even if it is a literal.
                if (!isInResponse && HasName(held) && LiteralAfter(held[..length]) is >= 0 and < LongestName and var more)
                {
                    if (length + more >= held.Length || held[(length + (int)more)..].IndexOf((byte)'\n') is not (>= 0 and var rest))
                        break;
                    length += (int)more + rest + 1;
                }

                Translate(held[..length], isWhole: true);
            }
            else if (held.Length == input.Length)
            {
                Translate(held[..(length = held.Length - LongestLiteralMark)], isWhole: false);
            }
            else
            {
                break;
            }

            start += length;
        }

        return output.WrittenCount > 0;
    }

    private void Translate(ReadOnlySpan<byte> line, bool isWhole)
    {
        if (!isInResponse)
            isInFetch = line is [(byte)'*', ..] && line[..Math.Min(line.Length, 24)].IndexOf(" FETCH "u8) > 0;

        if (News is not null && !isInResponse && !IsStatus(line))
            News();
        var isStatus = false;
        if (isInFetch || !isWhole)
            output.Write(line);
        else
            output.Write(Encoding.Latin1.GetBytes(Rewrite(Encoding.Latin1.GetString(line), out isStatus)));

        var literal = isWhole && !isStatus ? LiteralAfter(line) : -1;
        (literalBytes, isInResponse) = (Math.Max(literal, 0), literal >= 0 || !isWhole);
    }

    private string Rewrite(string line, out bool isStatus)
    {
        var words = isInResponse ? [] : line.TrimEnd().Split(' ', 3);
        var verb = words.Length > 1 ? words[1].ToUpperInvariant() : "";
        var text = words.Length > 2 ? words[2] : "";
        isStatus = verb is "OK" or "NO" or "BAD" or "BYE" or "PREAUTH" || words is ["+", ..];
        if (verb is "NO" or "BAD" or "BYE")
            LastRefusal = Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(text));
        if (verb == "CAPABILITY" || (isStatus && text.StartsWith("[CAPABILITY ", StringComparison.OrdinalIgnoreCase)))
            Capabilities = text.Split(']')[0];
        Identity = verb == "ID" ? text : Identity;
        IsUidOnly |= verb == "ENABLED" && text.Contains("UIDONLY", StringComparison.OrdinalIgnoreCase);
        if (isStatus && words[0] is not ("*" or "+"))
        {
            numbersByUid.Clear();
            IsAwaited = false;
        }

        // MailKit needs a message number, but only to tell one command's answers apart.
        if (IsUidOnly && text.StartsWith("UIDFETCH (", StringComparison.OrdinalIgnoreCase))
        {
            isInFetch = true;
            numbersByUid.TryAdd(verb, numbersByUid.Count + 1);
            var items = line[(line.IndexOf('(') + 1)..];
            return $"* {numbersByUid[verb]} FETCH (UID {verb}{(items[0] == ')' ? "" : " ")}{items}";
        }

        return verb switch
        {
            "SEARCH" => line,
            "LIST" or "LSUB" => Names.Mend(line),
            _ => LongValidity().Replace(verb == "STATUS" ? Names.Mend(line) : line, FoldValidity),
        };
    }

    [GeneratedRegex(@"(?<=[\[( ](?:UIDVALIDITY|APPENDUID|COPYUID) )[0-9]{10,}", RegexOptions.IgnoreCase)]
    private static partial Regex LongValidity();
}
