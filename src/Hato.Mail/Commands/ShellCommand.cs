using System.ComponentModel;
using System.Diagnostics;
using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Mail.Commands;

/// <summary>A command ended with a status other than 0.</summary>
internal sealed class CommandFailedException(string name, int status)
    : MailException($"{name}: exited with status {status}")
{
    public int Status { get; } = status;
}

internal sealed class CommandTimedOutException(string name, TimeSpan limit)
    : MailException($"{name}: still running after {limit.TotalSeconds} s");

/// <summary>A command that the user wrote, run by /bin/sh. Nothing from a message is ever part of its text.</summary>
/// <param name="Text">The command.</param>
/// <param name="Name">What errors call it, since its text may hold a secret.</param>
/// <param name="TimeLimit">When it is killed, with all that it started.</param>
internal sealed record ShellCommand(string Text, string Name, TimeSpan TimeLimit)
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(20);

    /// <summary>All that it is to have in its environment, whose HOME it then runs in. Null leaves it ours.</summary>
    public IReadOnlyDictionary<string, string>? Variables { get; init; }

    /// <summary>What it is to have in its environment besides.</summary>
    public IReadOnlyDictionary<string, string>? MoreVariables { get; init; }

    /// <summary>
    /// If set, its text is the name of a program, and neither that nor these are read as shell words.
    /// </summary>
    public IReadOnlyList<string>? Arguments { get; init; }

    /// <summary>How many bytes it may print into the files that it is given.</summary>
    public long OutputLimit { get; init; } = long.MaxValue;

    private string[] Words => Arguments is null ? ["/bin/sh", "-c", Text] : [Text, .. Arguments];

    /// <summary>Runs it, and hands its output to a function.</summary>
    /// <exception cref="MailException">It failed, or ran out of time.</exception>
    public void Read(Action<Stream> consume, CancellationToken cancel) =>
        Run(
            new ProcessStartInfo(Words[0], Words[1..]) { RedirectStandardOutput = true },
            process => consume(process.StandardOutput.BaseStream),
            cancel);

    /// <summary>Runs it with a message as its input.</summary>
    /// <param name="content">The message.</param>
    /// <param name="cancel">Kills it.</param>
    /// <param name="output">Where its output and errors go, if not where ours do.</param>
    /// <param name="errors">Where its errors go, if not with its output.</param>
    /// <exception cref="MailException">It failed, or passed a limit.</exception>
    public void Feed(MessageContent content, CancellationToken cancel, OpenFile? output = null, OpenFile? errors = null)
    {
        // A file and not a pipe, or a command that outlived us would take half a message for the whole.
        using var input = OpenFile.CreateNamedTemporary();
        try
        {
            content.CopyTo(input);
            input.CheckClose();

            // .NET cannot start a process with a file as its input, so a fixed script opens the files and gives way.
            string[] files = output is null ? [input.Path] : [input.Path, output.Path, (errors ?? output).Path];
            var script = output is null
                ? """exec <"$1"; command -p rm -f "$1"; shift; exec "$@" """
                : """exec <"$1" >>"$2" 2>>"$3"; command -p rm -f "$1" "$2" "$3"; shift 3; exec "$@" """;
            Run(new ProcessStartInfo("/bin/sh", ["-c", script, "sh", .. files, .. Words]), Watch, cancel);
        }
        finally
        {
            FileSystem.DeleteIfPossible(input.Path);
        }

        void Watch(Process process)
        {
            for (var hasEnded = false; !hasEnded;)
            {
                hasEnded = process.WaitForExit(WatchInterval);
                if (output?.Status.Length + (errors?.Status.Length ?? 0) > OutputLimit)
                    throw new MailException($"{Name}: it printed more than {OutputLimit:N0} bytes");
            }
        }
    }

    /// <summary>Runs it with pipes for its input, output and errors, which a function attends to.</summary>
    /// <exception cref="MailException">It failed, or ran out of time.</exception>
    public void Converse(Action<Process> attend, CancellationToken cancel) => Run(
        new ProcessStartInfo(Words[0], Words[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        },
        attend,
        cancel);

    public override string ToString() => Name;

    private static void Kill(Process process)
    {
        try
        {
            process.Kill(entireProcessTree: true);
        }
        catch (Exception failure) when (failure is Win32Exception or AggregateException)
        {
            // One that has become another user cannot be killed, only waited for.
        }
    }

    private void Run(ProcessStartInfo start, Action<Process> attend, CancellationToken cancel)
    {
        start.Environment.Remove("HATO_PASSWORD");
        if (Variables is not null)
        {
            start.Environment.Clear();
            foreach (var (name, value) in Variables)
                start.Environment[name] = value;
            start.WorkingDirectory = Directory.Exists(Variables["HOME"]) ? Variables["HOME"] : "/";
        }

        foreach (var (name, value) in MoreVariables ?? new Dictionary<string, string>())
            start.Environment[name] = value;

        using var process = Start(start);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(TimeLimit);
        using (deadline.Token.Register(() => Kill(process)))
        {
            try
            {
                attend(process);
            }
            catch
            {
                Kill(process);
                throw;
            }

            process.WaitForExit();
        }

        if (process.ExitCode == 0)
            return;
        cancel.ThrowIfCancellationRequested();
        throw deadline.IsCancellationRequested
            ? new CommandTimedOutException(Name, TimeLimit)
            : new CommandFailedException(Name, process.ExitCode);
    }

    private Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception failure)
        {
            throw new MailException($"{Name}: {failure.Message}", failure);
        }
    }
}
