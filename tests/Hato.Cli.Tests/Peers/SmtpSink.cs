using System.Collections.Concurrent;
using System.Net.Security;

namespace Hato.Cli.Tests;

/// <summary>A message as a server got it. <paramref name="To"/> has a blank between recipients.</summary>
public sealed record Envelope(string From, string To, string Text)
{
    public bool IsEncrypted { get; init; }
}

/// <summary>An SMTP or LMTP server that keeps what it is sent.</summary>
public sealed class SmtpSink(int port = 0, string address = "127.0.0.1") : LoopbackServer(port: port, address: address)
{
    /// <summary>After a reply, or alone: the server then hangs up.</summary>
    public const string HangUp = "<hang up>";

    /// <summary>The server says nothing more.</summary>
    public const string Silence = "<silence>";

    private readonly ConcurrentQueue<Envelope> received = [];
    private int open;

    /// <summary>The answer to a message's data, or null to keep it and hang up.</summary>
    public Func<Envelope, string> Answer { get; set; } = _ => "250 taken";

    /// <summary>The reply to a command, or to "" for the greeting, given the recipients so far. Null is the usual.</summary>
    public Func<string, int, string> Reply { get; set; } = (_, _) => null;

    public string[] Offers { get; set; } = ["8BITMIME"];

    /// <summary>What it offers STARTTLS with.</summary>
    public SslStreamCertificateContext Certificate { get; set; }

    public ConcurrentQueue<string> Commands { get; } = [];

    public int Open => open;

    public Envelope[] Received => [.. received];

    public string[] Texts => [.. received.Select(envelope => envelope.Text)];

    protected override void Serve(Caller caller)
    {
        Interlocked.Increment(ref open);
        try
        {
            Talk(caller);
        }
        finally
        {
            Interlocked.Decrement(ref open);
        }
    }

    private void Talk(Caller caller)
    {
        var (from, to, isEncrypted) = ("", new List<string>(), false);
        for (var line = ""; ; Commands.Enqueue(line = caller.ReadLine()))
        {
            var verb = line.Split(' ')[0];
            var answer = Reply(line, to.Count) ?? verb switch
            {
                "" => "220 sink",
                "EHLO" or "LHLO" => string.Concat(Offers.Prepend("sink").Select(offer => $"250-{offer}\n"))
                    + (Certificate is null || isEncrypted ? "250 HELP" : "250 STARTTLS"),
                "STARTTLS" => "220 go on",
                "DATA" when to is [] => "554 no recipients",
                "DATA" => Take(caller, new(from, string.Join(' ', to), "") { IsEncrypted = isEncrypted }) ?? HangUp,
                "QUIT" => $"221 bye{HangUp}",
                _ => "250 ok",
            };
            while (answer == Silence)
                caller.ReadLine();
            if (answer != HangUp)
                caller.Say($"{answer.Replace(HangUp, "")}\n");
            if (answer.EndsWith(HangUp))
                return;

            if (verb == "MAIL")
                (from, to) = (line.Split('<', '>')[1], []);
            if (verb == "RCPT" && answer[0] == '2')
                to.Add(line.Split('<', '>')[1]);
            if (verb == "STARTTLS" && (isEncrypted = answer[0] == '2'))
                caller.StartTls(Certificate);
        }
    }

    private string Take(Caller caller, Envelope envelope)
    {
        caller.Say("354 go on\n");
        var lines = new List<string>();
        while (caller.ReadLine() is not "." and var line)
            lines.Add($"{(line.StartsWith('.') ? line[1..] : line)}\n");
        envelope = envelope with { Text = string.Concat(lines) };
        var answer = Answer(envelope);
        if (answer is null or ['2', ..])
            received.Enqueue(envelope);
        return answer;
    }
}
