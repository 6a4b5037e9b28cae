using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Hato.Mail;

namespace Hato.Configuration.Secrets;

/// <summary>A secret that another program keeps. It goes through pipes, never an argument or a file.</summary>
internal abstract class ProgramSecret(string name, string directory) : StoredSecret(name, directory)
{
    /// <summary>For what a program has printed to arrive, if an agent that it started keeps the pipe open.</summary>
    private static readonly TimeSpan Draining = TimeSpan.FromSeconds(1);

    /// <summary>What errors call the program.</summary>
    protected abstract string Program { get; }

    protected abstract string[] ToRead { get; }

    protected abstract string[] ToWrite { get; }

    protected abstract string[] ToErase { get; }

    /// <summary>What follows a secret on the program's input.</summary>
    protected abstract string Terminator { get; }

    public override string? Read(CancellationToken cancel) =>
        Run(ToRead, "", isAbsenceFine: true, cancel) is [_, ..] value ? value : null;

    public override void Write(string value, CancellationToken cancel)
    {
        Run(ToWrite, value + Terminator, isAbsenceFine: false, cancel);
        if (Read(cancel) != value)
            throw new MailException($"{Program}: it does not give back what it was given to store");
    }

    public override void Erase(CancellationToken cancel) => Run(ToErase, "", isAbsenceFine: true, cancel);

    private static async Task<string> FirstLine(StreamReader output)
    {
        var line = new StringBuilder();
        var next = new char[1];
        while (line.Length <= MostBytes && await output.ReadAsync(next) > 0 && next[0] != '\n')
            line.Append(next[0]);
        _ = output.BaseStream.CopyToAsync(Stream.Null);
        return line.ToString().TrimEnd('\r');
    }

    private static void Feed(Process process, string input)
    {
        try
        {
            using var pipe = process.StandardInput.BaseStream;
            pipe.Write(Encoding.UTF8.GetBytes(input));
        }
        catch (IOException)
        {
            // It has ended without reading, and its status says why.
        }
    }

    /// <summary>The first line that it prints. Status 1 and no complaint is how it says that it has no such secret.</summary>
    private string Run(string[] command, string input, bool isAbsenceFine, CancellationToken cancel)
    {
        using var process = Start(command);
        var (output, errors) = (FirstLine(process.StandardOutput), FirstLine(process.StandardError));
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(MailLimits.SecretCommand);
        using (deadline.Token.Register(() => process.Kill(entireProcessTree: true)))
        {
            Feed(process, input);
            process.WaitForExit();
        }

        if (process.ExitCode == 0)
            return Finished(output);
        cancel.ThrowIfCancellationRequested();
        var complaint = deadline.IsCancellationRequested
            ? $"still running after {MailLimits.SecretCommand.TotalSeconds} s"
            : Finished(errors).Replace($"{Program}: ", "");
        return isAbsenceFine && process.ExitCode == 1 && complaint == "" ? "" : throw new MailException(
            $"{Program}: {(complaint == "" ? $"exited with status {process.ExitCode}" : complaint)}");

        string Finished(Task<string> line) => line.Wait(line == output ? MailLimits.Connecting : Draining, cancel) ? line.Result : "";
    }

    private Process Start(string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        };
        start.Environment.Remove("HATO_PASSWORD");
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception failure)
        {
            throw new MailException($"{Program}: it is not installed, or cannot be run", failure);
        }
    }
}
