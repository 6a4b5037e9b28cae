using System.Text.RegularExpressions;

namespace Hato.Cli.Tests.Peers;

/// <summary>
/// Replays a dialogue as an IMAP or POP server. A line "C: " is a pattern for the next command, and the others are
/// what to answer, where $ is the command's tag. Each "CONNECT" starts another connection's part, with its greeting.
/// </summary>
public sealed class Replay : LoopbackServer
{
    private readonly Queue<string[]> parts;
    private readonly List<string> faults = [];
    private int playing;

    public Replay(string dialogue) =>
        parts = new(Regex.Split(dialogue.Trim('\n'), @"\nCONNECT\n").Select(part => part.Split('\n')));

    public string Imap => $"imap://u@127.0.0.1:{Port}";

    public string Pop => $"pop3://u@127.0.0.1:{Port}";

    /// <summary>A greeting and a login.</summary>
    public static string Login(string capabilities = "", string greeting = "ready") => $"""
        * OK [CAPABILITY IMAP4rev1 NAMESPACE UIDPLUS LITERAL+ {capabilities}] {greeting}
        C: LOGIN u secret
        $ OK [CAPABILITY IMAP4rev1 NAMESPACE UIDPLUS LITERAL+ {capabilities}] in
        C: NAMESPACE
        * NAMESPACE (("" "/")) NIL NIL
        $ OK
        """.Replace(" ]", "]");

    public static string Open(int count, string validity = "7", string verb = "EXAMINE", string name = "INBOX") => $"""
        C: {verb} {name}
        * {count} EXISTS
        * OK [UIDVALIDITY {validity}] valid
        $ OK [{(verb == "SELECT" ? "READ-WRITE" : "READ-ONLY")}] open
        """;

    public static string Search(string query, params IEnumerable<int> uids) =>
        $"C: UID SEARCH {query}\n* SEARCH{string.Concat(uids.Select(uid => $" {uid}"))}\n$ OK";

    public static string Summary(int uid, string more = "", int size = 90) =>
        $"* {uid} FETCH (UID {uid} FLAGS (\\Seen) INTERNALDATE \"04-Mar-2019 10:00:00 +0000\" RFC822.SIZE {size}{more})";

    public static string Literal(string text) => $"{{{text.Length + text.Count('\n')}}}\n{text}";

    public static string Body(int uid, string text) => $"* {uid} FETCH (UID {uid} BODY[] {Literal(text)})";

    /// <summary>Checks that all of the dialogue took place, and nothing else.</summary>
    public void AssertPlayed()
    {
        SpinWait.SpinUntil(() => Volatile.Read(ref playing) == 0, TimeSpan.FromMinutes(1));
        Assert.Equal("", string.Join('\n', faults.Concat(parts.Select(part => $"nobody connected for: {part[0]}"))));
    }

    protected override void Serve(Caller caller)
    {
        Interlocked.Increment(ref playing);
        try
        {
            Play(caller, parts.TryDequeue(
                out var part) ? part : ["* BYE no further connection is expected", "C: nothing more"]);
        }
        finally
        {
            Interlocked.Decrement(ref playing);
        }
    }

    private static string Hear(Caller caller)
    {
        try
        {
            var command = caller.ReadLine();
            for (var line = command; Regex.Match(line, @"\{(\d+)\+\}$") is { Success: true } literal;)
            {
                for (var left = int.Parse(literal.Groups[1].Value); left >= 0; left -= line.Length + 2)
                    command += $"\n{line = caller.ReadLine()}";
            }

            return command;
        }
        catch (IOException)
        {
            return null;
        }
    }

    private void Play(Caller caller, string[] lines)
    {
        var (tag, isImap) = ("", lines[0].StartsWith('*'));
        foreach (var line in lines)
        {
            if (!line.StartsWith("C: "))
            {
                caller.Say($"{(line.StartsWith("$ ") ? tag + line[1..] : line)}\n");
                continue;
            }

            var command = Hear(caller) ?? "nothing";
            (tag, command) = isImap && command.Split(' ', 2) is [var first, var rest] ? (first, rest) : (tag, command);
            if (!Regex.IsMatch(command, $@"\A(?s:{line[3..]})\z"))
            {
                faults.Add($"expected {line[3..]}, but got {command}");
                return;
            }
        }

        if (Hear(caller) is { } extra && !extra.EndsWith(" LOGOUT"))
            faults.Add($"expected no more, but got {extra}");
    }
}
