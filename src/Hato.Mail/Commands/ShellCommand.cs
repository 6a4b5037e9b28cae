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

/// <summary>A command that the user wrote, run by /bin/sh. Nothing from a message is ever part of one.</summary>
/// <param name="Text">The command.</param>
/// <param name="Name">What errors call it, since its text may hold a secret.</param>
/// <param name="TimeLimit">When it is killed, with all that it started.</param>
internal sealed record ShellCommand(string Text, string Name, TimeSpan TimeLimit)
{
    /// <summary>All that it is to have in its environment, whose HOME it then runs in. Null leaves it ours.</summary>
    public IReadOnlyDictionary<string, string>? Variables { get; init; }

    /// <summary>Runs it, and hands its output to a function.</summary>
    /// <exception cref="MailException">It failed, or ran out of time.</exception>
    public void Read(Action<Stream> consume, CancellationToken cancel) =>
        Run(new ProcessStartInfo("/bin/sh", ["-c", Text]) { RedirectStandardOutput = true }, consume, cancel);

    /// <summary>Runs it with a message as its input.</summary>
    /// <param name="content">The message.</param>
    /// <param name="cancel">Kills it.</param>
    /// <param name="output">Where its output and errors go, if not where ours do.</param>
    /// <exception cref="MailException">It failed, or ran out of time.</exception>
    public void Feed(MessageContent content, CancellationToken cancel, OpenFile? output = null)
    {
        // A file and not a pipe, or a command that outlived us would take half a message for the whole.
        using var input = OpenFile.CreateNamedTemporary();
        try
        {
            content.CopyTo(input);
            input.CheckClose();
            var script =
                $"exec <\"$1\"{(output is null ? "" : " >\"$2\" 2>&1")}; command -p rm -f \"$@\"; exec /bin/sh -c \"$0\"";
            string[] files = output is null ? [input.Path] : [input.Path, output.Path];
            Run(new ProcessStartInfo("/bin/sh", ["-c", script, Text, .. files]), consume: null, cancel);
        }
        finally
        {
            FileSystem.DeleteIfPossible(input.Path);
        }
    }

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

    private void Run(ProcessStartInfo start, Action<Stream>? consume, CancellationToken cancel)
    {
        start.Environment.Remove("HATO_PASSWORD");
        if (Variables is not null)
        {
            start.Environment.Clear();
            foreach (var (name, value) in Variables)
                start.Environment[name] = value;
            start.WorkingDirectory = Directory.Exists(Variables["HOME"]) ? Variables["HOME"] : "/";
        }

        using var process = Start(start);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(TimeLimit);
        using (deadline.Token.Register(() => Kill(process)))
        {
            try
            {
                consume?.Invoke(process.StandardOutput.BaseStream);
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
            ? new MailException($"{Name}: still running after {TimeLimit.TotalSeconds} s")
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
