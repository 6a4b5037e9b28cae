using System.ComponentModel;
using System.Diagnostics;
using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Mail.Commands;

/// <summary>A command that the user wrote, run by /bin/sh. Nothing from a message is ever part of one.</summary>
/// <param name="Text">The command.</param>
/// <param name="Name">What errors call it, since its text may hold a secret.</param>
/// <param name="TimeLimit">When it is killed, with all that it started.</param>
internal sealed record ShellCommand(string Text, string Name, TimeSpan TimeLimit)
{
    /// <summary>Runs it, and hands its output to a function.</summary>
    /// <exception cref="MailException">It failed, or ran out of time.</exception>
    public void Read(Action<Stream> consume, CancellationToken cancel) =>
        Run(new ProcessStartInfo("/bin/sh", ["-c", Text]) { RedirectStandardOutput = true }, consume, cancel);

    /// <summary>Runs it with a message as its input.</summary>
    /// <exception cref="MailException">It failed, or ran out of time.</exception>
    public void Feed(MessageContent content, CancellationToken cancel)
    {
        // A file and not a pipe, or a command that outlived us would take half a message for the whole.
        using var input = OpenFile.CreateTemporary();
        content.CopyTo(input);
        string[] arguments = ["-c", "exec /bin/sh -c \"$0\" <\"$1\"", Text, input.ProcPath];
        Run(new ProcessStartInfo("/bin/sh", arguments), consume: null, cancel);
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
        throw new MailException(deadline.IsCancellationRequested
            ? $"{Name}: still running after {TimeLimit.TotalSeconds} s"
            : $"{Name}: exited with status {process.ExitCode}");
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
