using Hato.Configuration;
using Hato.Filtering.Databases;
using Hato.Filtering.Verdicts;
using Hato.Mail;

namespace Hato.Delivery.Destinations;

/// <summary>What a filter wrote and the programs that it left to run, for a message that is not yet safe.</summary>
internal sealed class DeferredEffects
{
    private readonly DatabaseChanges? changes;
    private readonly Log log;
    private readonly Action? runPrograms;

    private DeferredEffects(DatabaseChanges? changes, Log log, Action? runPrograms) =>
        (this.changes, this.log, this.runPrograms) = (changes, log, runPrograms);

    /// <summary>Null if a verdict has none. They outlast the message.</summary>
    public static DeferredEffects? Of(Verdict verdict, Message message, ProgramRunner runner, Log log)
    {
        if (verdict.AfterDelivery is [])
            return verdict.Changes is null ? null : new(verdict.Changes, log, null);

        var (content, calls) = ((verdict.Edited ?? message).Content, verdict.AfterDelivery);
        var copy = new Message(content.Share()) { Origin = message.Origin, Envelope = message.Envelope };
        return new(verdict.Changes, log, () =>
        {
            using (copy)
                RunPrograms(calls, copy, copy.Envelope, runner, log);
            log.Flush();
        });
    }

    /// <summary>Tries each once, and returns why the last that failed did so.</summary>
    public static string? RunPrograms(
        IEnumerable<ProgramCall> calls, Message message, Envelope envelope, ProgramRunner runner, Log log)
    {
        string? trouble = null;
        foreach (var failure in calls.Select(call => runner.Pipe(call, message, envelope)).OfType<PipeFailure>())
            log.Write("error", $"{trouble = $"after-delivery: {failure.Reason}"}, for {message.Description}");
        return trouble;
    }

    public void Commit()
    {
        try
        {
            changes?.Commit(log);
            log.Flush();
        }
        finally
        {
            runPrograms?.Invoke();
        }
    }
}
