using System.Diagnostics;

namespace Hato.Cli.Tests;

/// <summary>Runs out/bin/hato in a scratch directory that is also its home.</summary>
public abstract class BinaryTest : IDisposable
{
    protected const string Separator = "From ann@example.org Thu Aug 22 12:36:23 2002\n";
    protected const string Personal = "From: ann@example.org\nSubject: hello\n\nFrom me to you\n";
    protected const string FromList =
        "From: bob@example.net\nList-Id: <Talk.example.net>\nStatus: RO\nX-Status: AF\nSubject: news\n\nbody\n";
    protected const string Mailbox =
        $"{Separator}From: ann@example.org\nSubject: hello\n\n>From me to you\n\n{Separator}{FromList}\n";

    protected static string Binary { get; } = $"{Shell.Repository}/out/bin/hato";

    protected Scratch Home { get; } = new();

    public void Dispose()
    {
        Home.Dispose();
        GC.SuppressFinalize(this);
    }

    protected ProcessStartInfo AtHome(string program, params string[] arguments)
    {
        Assert.True(File.Exists(Binary), "out/bin/hato is missing: run make");
        var command = Shell.Command(program, arguments);
        command.WorkingDirectory = Home.Root;
        (command.Environment["HOME"], command.Environment["MAIL"], command.Environment["TMPDIR"]) =
            (Home.Root, Home["spool"], Home.Root);
        return command;
    }

    protected Outcome Run(string program, params string[] arguments) => Shell.Run(AtHome(program, arguments));

    protected Outcome Fetch(params string[] arguments) => Run(Binary, ["fetch", .. arguments]);

    /// <summary>
    /// Runs a shell command on a terminal, types a line once a prompt shows, and returns all that was shown.
    /// </summary>
    protected string OnTerminal(string command, string prompt = "", string typed = null)
    {
        Shell.Need("script", "bsdutils");
        var start = AtHome(
            "script", "--quiet", "--return", "--command", $"stty cols 100 rows 30; {command}", "/dev/null");
        start.Environment["TERM"] = "xterm";
        using var terminal = Process.Start(start);
        var shown = "";
        while (!shown.EndsWith(prompt) && terminal.StandardOutput.Read() is >= 0 and var next)
            shown += (char)next;
        if (typed is not null)
            terminal.StandardInput.Write($"{typed}\r");
        return shown + terminal.StandardOutput.ReadToEnd();
    }

    /// <summary>Checks for the one line that every error is.</summary>
    protected static void AssertRefused(Outcome outcome, string message, int status = 1)
    {
        Assert.Contains(message, outcome.Errors);
        Assert.Matches(@"\Ahato[-a-z]*: .*\n\z", outcome.Errors);
        Assert.Equal(status, outcome.Status);
    }
}
