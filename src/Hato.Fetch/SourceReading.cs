using Hato.Fetch.Endpoints;
using Hato.Fetch.Transfers;
using Hato.Mail;
using Hato.Mail.Selection;
using Hato.Mail.Stores.Trees;

namespace Hato.Fetch;

/// <summary>Reads all of a plan's sources, whatever the history says, and leaves them as they were.</summary>
internal static class SourceReading
{
    /// <summary>A message lasts only for its visit. A source that fails is noted, and holds up no other.</summary>
    public static FetchSummary ForEachMessage(FetchPlan plan, Action<Branch> begin, Action<Message> visit)
    {
        var summary = new FetchSummary();
        using var opener = new EndpointOpener(plan, summary);
        foreach (var source in plan.Sources)
        {
            summary.Attempt(() =>
            {
                foreach (var branch in opener.FoldersOf(source, CancellationToken.None))
                {
                    begin(branch);
                    summary.Attempt(() => Read(branch.Source, summary, visit));
                }
            });
        }

        return summary;
    }

    private static void Read(MessageSource source, FetchSummary summary, Action<Message> visit)
    {
        using var view = source.Open(CancellationToken.None);
        view.IsSkimmed = true;
        summary.RequireWhole(source.Name, view);
        var batches = ReadAhead.From(
            cancel => view.Read(_ => true, Criterion.Everything, cancel), whenIdle: () => { }, CancellationToken.None);
        foreach (var batch in batches)
        {
            batch.Failures.ForEach(summary.Failures.Add);
            foreach (var message in batch.Messages)
                visit(message);
        }
    }
}
