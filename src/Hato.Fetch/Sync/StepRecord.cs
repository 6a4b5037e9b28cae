using Hato.Fetch.Sync.Model;
using Hato.Fetch.Sync.Replicas;
using Hato.Fetch.Sync.State;
using Hato.Mail;

namespace Hato.Fetch.Sync;

/// <summary>Notes how steps ended, in the state, the journal and the summary. Any thread may use it.</summary>
internal sealed class StepRecord(SyncState state, SyncSummary summary)
{
    public bool NeedsAnotherLook { get; set; }

    public void Taken(Step step, Action effect) => state.Update(() =>
    {
        effect();
        state.Journal.End(step, wasTaken: true);
        summary.Count(step);
    });

    /// <param name="steps">Steps about messages.</param>
    /// <param name="results">One for each.</param>
    /// <param name="nameOf">Names the message of one that failed.</param>
    /// <param name="effect">Changes the pair of one that was taken.</param>
    public void Ended(IEnumerable<Step> steps, Result[] results, Func<Step, string> nameOf, Action<Step, Entry> effect)
    {
        foreach (var (step, result) in steps.Zip(results))
        {
            if (result.Entry is { } entry)
                Taken(step, () => effect(step, entry));
            else if (result.Failure is { } failure)
                Failed(new Omission(nameOf(step), failure));
            if (result is { Entry: null or { Id: 0 }, Failure: null })
                NeedsAnotherLook = true;
        }
    }

    public void Failed(Omission failure) => state.Update(() => summary.Failures.Add(failure));

    public void Read(MessageBatch batch)
    {
        batch.Failures.ForEach(Failed);
        if (batch.Skips is not [])
            NeedsAnotherLook = true;
    }

    public void Notice(string text) => state.Update(() => summary.Notices.Add(text));
}
