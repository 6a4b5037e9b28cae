using System.Collections.Concurrent;

namespace Hato.Cli.Tests;

public sealed record Envelope(string From, string To, string Text);

/// <summary>An SMTP server that keeps what it is sent.</summary>
public sealed class SmtpSink(int port = 0) : LoopbackServer(port: port)
{
    private readonly ConcurrentQueue<Envelope> received = [];

    /// <summary>The answer to a message's data, or null to keep it and hang up.</summary>
    public Func<Envelope, string> Answer { get; set; } = _ => "250 taken";

    public Envelope[] Received => [.. received];

    public string[] Texts => [.. received.Select(envelope => envelope.Text)];

    protected override void Serve(Caller caller)
    {
        var (from, to) = ("", "");
        for (var answer = "220 sink"; answer is not null;)
        {
            caller.Say($"{answer}\n");
            var line = caller.ReadLine();
            (from, to) = (
                line.StartsWith("MAIL") ? line.Split('<', '>')[1] : from,
                line.StartsWith("RCPT") ? line.Split('<', '>')[1] : to);
            answer = line.Split(' ')[0] switch
            {
                "EHLO" => "250-sink\n250 8BITMIME",
                "DATA" => Take(caller, from, to),
                "QUIT" => "221 bye",
                _ => "250 ok",
            };
        }
    }

    private string Take(Caller caller, string from, string to)
    {
        caller.Say("354 go on\n");
        var lines = new List<string>();
        while (caller.ReadLine() is not "." and var line)
            lines.Add($"{(line.StartsWith('.') ? line[1..] : line)}\n");
        var envelope = new Envelope(from, to, string.Concat(lines));
        var answer = Answer(envelope);
        if (answer is null or ['2', ..])
            received.Enqueue(envelope);
        return answer;
    }
}
