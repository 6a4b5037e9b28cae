using System.Diagnostics;
using System.Text;
using Hato.Mail;
using Hato.Mail.Commands;

namespace Hato.Configuration.Secrets;

/// <summary>A secret that another program keeps. It goes through pipes, never an argument or a file.</summary>
internal abstract class ProgramSecret(string name, string directory) : StoredSecret(name, directory)
{
    /// <summary>For what a program has printed to arrive, if an agent that it started keeps the pipe open.</summary>
    private static readonly TimeSpan Draining = TimeSpan.FromSeconds(5);

    /// <summary>What errors call the program.</summary>
    protected abstract string Program { get; }

    /// <summary>For /bin/sh. Its arguments are get, store or erase, and the secret's name.</summary>
    protected abstract string Script { get; }

    /// <summary>What follows a secret on the program's input.</summary>
    protected abstract string Terminator { get; }

    public override string? Read(CancellationToken cancel) => Run("get", null, cancel) is [_, ..] value ? value : null;

    public override void Write(string value, CancellationToken cancel)
    {
        Run("store", value + Terminator, cancel);
        if (Read(cancel) != value)
            throw new MailException($"{Program}: it does not give back what it was given to store");
    }

    public override void Erase(CancellationToken cancel) => Run("erase", null, cancel);

    private static async Task<string> FirstLine(Stream pipe)
    {
        var output = new StreamReader(pipe, Encoding.UTF8);
        var (line, next) = (new StringBuilder(), new char[1]);
        while (line.Length <= MostBytes && await output.ReadAsync(next) > 0 && next[0] != '\n')
            line.Append(next[0]);
        _ = pipe.CopyToAsync(Stream.Null);
        return line.ToString().TrimEnd('\r');
    }

    private static void Feed(Process process, string? input)
    {
        try
        {
            using var pipe = process.StandardInput.BaseStream;
            pipe.Write(Encoding.UTF8.GetBytes(input ?? ""));
        }
        catch (IOException)
        {
            // It has ended without reading, and its status says why.
        }
    }

    /// <summary>The first line that it prints. Status 1 and no complaint means that it has no such secret.</summary>
    private string Run(string verb, string? input, CancellationToken cancel)
    {
        var command = new ShellCommand("/bin/sh", Program, MailLimits.SecretCommand)
        {
            Arguments = ["-c", Script, Program, verb, Name],
        };
        var (output, errors) = (Task.FromResult(""), Task.FromResult(""));
        try
        {
            command.Converse(process =>
            {
                output = FirstLine(process.StandardOutput.BaseStream);
                errors = FirstLine(process.StandardError.BaseStream);
                Feed(process, input);
            }, cancel);
            return verb == "get" ? Finished(output) : "";
        }
        catch (CommandFailedException failure)
        {
            if (Finished(errors) is [_, ..] complaint)
                throw new MailException($"{Program}: {complaint.Replace($"{Program}: ", "")}", failure);
            if (input is not null || failure.Status != 1)
                throw;
            return "";
        }

        string Finished(Task<string> line) => line.Wait(Draining, cancel) ? line.Result : "";
    }
}
