using Hato.Filtering.Language;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Commands;
using Hato.Mail.Content;
using Hato.Mail.Files;

namespace Hato.Delivery.Destinations;

/// <summary>Runs the programs that a filter names, for one batch.</summary>
/// <param name="timeLimit">For each run.</param>
/// <param name="serverUser">Whom a server runs them for. Without one, they have our own environment.</param>
internal sealed class ProgramRunner(TimeSpan timeLimit, Account? serverUser = null) : IProgramRunner
{
    // Statuses from here up say that a program could not be started, or was killed.
    private const int FirstOfTheSystem = 126;

    private const int MostTimeouts = 3;

    private readonly Dictionary<string, int> timeouts = [];

    public ProgramResult Run(ProgramCall call, MessageContent input, Envelope envelope, long mostOutput)
    {
        var command = CommandFor(call, envelope) with { OutputLimit = mostOutput };
        using var output = OpenFile.CreateNamedTemporary();
        using var errors = OpenFile.CreateNamedTemporary();
        var status = 0;
        try
        {
            command.Feed(input, CancellationToken.None, output, errors);
        }
        catch (CommandFailedException failure)
        {
            status = failure.Status < FirstOfTheSystem
                ? failure.Status
                : throw new MailException($"{failure.Message}: {PipeDestination.Quote(errors)}".TrimEnd(':', ' '));
        }
        catch (CommandTimedOutException)
        {
            NoteTimeout(call);
            throw;
        }
        finally
        {
            FileSystem.DeleteIfPossible(output.Path);
            FileSystem.DeleteIfPossible(errors.Path);
        }

        // A copy, since something that it started may still be writing.
        var length = Math.Min(output.Status.Length, mostOutput);
        using var printed = new ContentBuilder(length);
        new ByteWindow(output, length).CopyTo(printed, 0, length);
        return new ProgramResult(status, printed.Finish(), PipeDestination.Quote(errors));
    }

    /// <summary>Gives a message to a program, and returns null if that took it.</summary>
    public PipeFailure? Pipe(ProgramCall call, Message message, Envelope envelope)
    {
        try
        {
            var command = CommandFor(call, envelope) with
            {
                OutputLimit = (2 * message.Content.Length) + FilterLimits.GrowthBytes,
            };
            var failure = new PipeDestination(command) { IsUnattended = true }.Offer(message);
            if (failure?.HasTimedOut == true)
                NoteTimeout(call);
            return failure;
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            return new PipeFailure(failure.Message, Status: null);
        }
    }

    private static string Find(string program, string? searchPath) => program.Contains('/')
        ? FileSystem.IsFile(program) ? program : throw new MailException($"{program}: there is no such program")
        : (searchPath ?? "/usr/bin:/bin").Split(':').Where(directory => directory is ['/', ..])
            .Select(directory => Path.Join(directory, program))
            .FirstOrDefault(FileSystem.IsFile)
            ?? throw new MailException($"{program}: there is no such program in PATH");

    private void NoteTimeout(ProgramCall call) => timeouts[call.Program] = timeouts.GetValueOrDefault(call.Program) + 1;

    private ShellCommand CommandFor(ProgramCall call, Envelope envelope)
    {
        // Or a scanner that hangs would hold up a batch for days.
        if (timeouts.GetValueOrDefault(call.Program) >= MostTimeouts)
        {
            throw new MailException(
                $"{call.Program}: it ran out of time on {MostTimeouts} earlier messages, and was not tried");
        }

        var variables = serverUser is null
            ? null
            : CommandEnvironment.OnServer(serverUser, envelope.Sender ?? "", envelope.Recipient ?? "");
        var path = Find(call.Program, variables?["PATH"] ?? Environment.GetEnvironmentVariable("PATH"));
        return new ShellCommand(path, call.Program, timeLimit)
        {
            Arguments = call.Arguments,
            Variables = variables,
            MoreVariables = serverUser is null ? CommandEnvironment.Of(envelope) : null,
        };
    }
}
