using System.Text;
using Hato.Mail;
using Hato.Mail.Commands;
using Hato.Mail.Files;

namespace Hato.Delivery.Destinations;

/// <summary>Why a command did not take a message.</summary>
/// <param name="Reason">For the user or the log.</param>
/// <param name="Status">What its exit status (sysexits.h) means to a sender (RFC 3463), if it got so far.</param>
internal sealed record PipeFailure(string Reason, string? Status)
{
    public bool IsPermanent => Status is ['5', ..];

    public bool AsksForRetry { get; init; }

    public bool HasTimedOut { get; init; }
}

/// <summary>A command that is given each message as its input.</summary>
internal sealed class PipeDestination(ShellCommand command) : HandoverDestination
{
    private const int LongestOutput = 500;
    private const int TryAgainLater = 75;

    public override string Name => command.Name;

    public override string Key => $"pipe:{command.Text}";

    /// <summary>Whether nobody is there to see what it prints, so that a failure has to quote that.</summary>
    public bool IsUnattended { get; init; }

    /// <summary>Returns null if the command took the message.</summary>
    /// <remarks>It cannot be cancelled: a command that is killed halfway may have delivered half a message.</remarks>
    public PipeFailure? Offer(Message message)
    {
        using var output = IsUnattended ? OpenFile.CreateNamedTemporary() : null;
        try
        {
            var told = command is { Variables: null, MoreVariables: null }
                ? command with { MoreVariables = CommandEnvironment.Of(message.Envelope) }
                : command;
            told.Feed(message.Content, CancellationToken.None, output);
            return null;
        }
        catch (CommandFailedException failure)
        {
            var said = output is null ? "" : Quote(output);
            return new($"{failure.Message}{(said == "" ? "" : $": {said}")}", StatusOf(failure.Status))
            {
                AsksForRetry = failure.Status == TryAgainLater,
            };
        }
        catch (MailException failure)
        {
            return new(failure.Message, Status: null) { HasTimedOut = failure is CommandTimedOutException };
        }
        finally
        {
            if (output is not null)
                FileSystem.DeleteIfPossible(output.Path);
        }
    }

    /// <summary>The start of what a command printed.</summary>
    public static string Quote(OpenFile output) =>
        Encoding.UTF8.GetString(output.ReadStart(Math.Min(output.Status.Length, LongestOutput))).Trim();

    protected override string? Hand(Message message, CancellationToken cancel) => Offer(message)?.Reason;

    private static string StatusOf(int exitStatus) => exitStatus switch
    {
        65 => "5.6.0",
        67 => "5.1.1",
        68 => "5.1.2",
        73 => "5.2.0",
        76 => "5.5.0",
        77 => "5.7.0",

        // The system's trouble, or its keeper's: a command that is missing, set up wrongly, or was killed.
        71 or 74 or TryAgainLater or 78 or >= 126 => "4.3.0",
        _ => "5.3.0",
    };
}
