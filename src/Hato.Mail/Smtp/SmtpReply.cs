using System.Globalization;
using Hato.Mail.Network;

namespace Hato.Mail.Smtp;

/// <summary>What a reply answers.</summary>
internal enum SmtpStage
{
    Other,
    Sender,
    Recipient,

    /// <summary>Nothing: the words are this end's own, about what it could not put to the server.</summary>
    Unsent,
}

/// <summary>A server's answer: its code, and the text of each line.</summary>
internal sealed record SmtpReply(int Code, IReadOnlyList<string> Lines)
{
    public const int StartData = 354;

    private const int MostLines = 200;
    private const int Closing = 421;

    public SmtpStage Stage { get; init; }

    public bool IsPositive => Code is >= 200 and < 400;

    /// <exception cref="ConnectionLostException">The server hung up, or says that it is about to.</exception>
    public static SmtpReply Read(Func<string> readLine, ServerAccount server)
    {
        var lines = new List<string>();
        while (true)
        {
            var line = readLine();
            if (line.Length < 3 || lines.Count == MostLines
                || !int.TryParse(line.AsSpan(0, 3), NumberStyles.None, null, out var code))
            {
                throw new MailException(
                    $"{server}: not an answer of this protocol: {line[..Math.Min(line.Length, 80)]}");
            }

            lines.Add(line.Length > 4 ? line[4..] : "");
            if (line is [_, _, _, '-', ..])
                continue;
            var reply = new SmtpReply(code, lines);
            if (code != Closing)
                return reply;
            var refusal = new SmtpRefusalException($"{server}: the server hung up: {reply}", reply);
            throw new ConnectionLostException(refusal.Message, refusal);
        }
    }

    public override string ToString() => $"{Code} {string.Join(' ', Lines)}";
}

/// <summary>A server will not hold a dialogue, and has said why.</summary>
internal sealed class SmtpRefusalException(string message, SmtpReply reply) : MailException(message)
{
    public SmtpReply Reply { get; } = reply;
}
