namespace Hato.Cli.Scheme;

/// <summary>What is typed at a terminal, an entry at a time: code for the REPL, or a line for a program.</summary>
internal sealed class TerminalInput(Screen screen, Func<IEnumerable<string>> names) : TextReader
{
    private const string Prompt = "> ";

    private readonly bool canEdit =
        !Console.IsOutputRedirected && Environment.GetEnvironmentVariable("TERM") is not (null or "" or "dumb");

    private readonly History history = new();
    private string entry = "";
    private int next;

    public bool IsForCode { get; set; }

    public override int Read()
    {
        if (next == entry.Length)
            (entry, next) = ((IsForCode ? ReadCode() : ReadData()) is { } typed ? typed + "\n" : "", 0);
        return next < entry.Length ? entry[next++] : -1;
    }

    /// <summary>Drops the rest of an entry that has gone wrong.</summary>
    public void Abandon()
    {
        next = entry.Length;
        screen.StartLine();
    }

    private string? ReadCode()
    {
        screen.StartLine();
        if (!canEdit)
        {
            screen.Unwatched.Write(Prompt);
            screen.Flush();
            return Console.ReadLine();
        }

        while (true)
        {
            try
            {
                var typed = new LineEditor(screen.Unwatched, Prompt, new CodeAids(history.Entries, names)).Read();
                history.Add(typed);
                return typed;
            }
            catch (OperationCanceledException)
            {
                // Ctrl-C at the prompt only clears the entry.
            }
        }
    }

    private string? ReadData()
    {
        screen.Flush();
        (var prompt, screen.UnfinishedLine) = (screen.UnfinishedLine, "");
        return canEdit ? new LineEditor(screen.Unwatched, prompt, aids: null).Read() : Console.ReadLine();
    }
}
