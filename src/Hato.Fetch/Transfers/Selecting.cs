using Hato.Mail;
using Hato.Mail.Selection;

namespace Hato.Fetch.Transfers;

internal static class Selecting
{
    /// <summary>
    /// Reads the messages that match, and works out their digests while it is off the delivering thread. A batch of one
    /// waits for the next, so that a first batch of one means that there are no others.
    /// </summary>
    public static IEnumerable<MessageBatch> Read(
        SourceView view, Func<string, bool> isWanted, Criterion selection, CancellationToken cancel)
    {
        using var batches = view.Read(isWanted, selection, cancel).GetEnumerator();
        MessageBatch? held = null;
        MailException? failure = null;
        while (MoveNext())
        {
            if (held is null)
                held = batches.Current;
            else
                held.Absorb(batches.Current);
            if (held.Messages.Count == 1)
                continue;
            yield return held;
            held = null;
        }

        if (held is not null)
            yield return held;
        if (failure is not null)
            throw failure;

        bool MoveNext()
        {
            try
            {
                if (!batches.MoveNext())
                    return false;
                batches.Current.KeepOnly(selection.Matches);
                foreach (var message in batches.Current.Messages)
                    _ = message.Digest;
                return true;
            }
            catch (MailException broken)
            {
                failure = broken;
                return false;
            }
        }
    }
}
