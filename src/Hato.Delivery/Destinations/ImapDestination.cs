using Hato.Mail;
using Hato.Mail.Imap;

namespace Hato.Delivery.Destinations;

internal sealed class ImapDestination(ImapMailbox wanted) : StoreDestination
{
    private ImapAppender appender = new(wanted);
    private bool hasRefusedFlags;

    public override string Name => appender.Mailbox.Name;

    public override string Key { get; } = wanted.Key;

    public override MessageSource Store => appender.Mailbox;

    public override IReadOnlyList<string> Notices => appender.HasDroppedKeywords || hasRefusedFlags
        ? [$"{Name}: the server refused some keywords, and has those messages without them"]
        : [];

    public override string? FindGeneration(CancellationToken cancel)
    {
        var generation = appender.FindGeneration(cancel);
        if (generation is not null || wanted.Substitute is null)
            return generation;

        var other = new ImapAppender(wanted.Substitute);
        if ((generation = other.FindGeneration(cancel)) is not null)
            appender = other;
        return generation;
    }

    public override void Create(CancellationToken cancel)
    {
        try
        {
            appender.Create(cancel);
        }
        catch (CommandRefusedException) when (wanted.Substitute is not null)
        {
            appender = new ImapAppender(wanted.Substitute);
            appender.Create(cancel);
        }
    }

    public override MessageDigest DigestOf(Message message) => appender.Mailbox.DigestOf(message);

    public override DigestCounts FindArrivals(string place, string mark, int expected, CancellationToken cancel) =>
        mark == "" || FindGeneration(cancel) is null
            ? new()
            : appender.ArrivalsSince(mark, expected, appender.Mailbox.Connection.RecoveryBegan, cancel);

    public override string Mark(CancellationToken cancel) => appender.Mark(cancel);

    public override void Put(IReadOnlyList<PendingCopy> copies, string mark, CancellationToken cancel)
    {
        foreach (var group in copies.GroupBy(copy => copy.Method, (_, group) => group.ToList()))
        {
            if (group[0].Method == CopyMethod.Write)
                Append(group, mark, cancel);
            else
                Transfer(group, cancel);
        }
    }

    /// <summary>Adds flags to messages where they are, in one mailbox of this one's account.</summary>
    public void FlagOriginals(IEnumerable<PendingCopy> copies, CancellationToken cancel)
    {
        foreach (var alike in copies.Where(copy => copy.Flags is not []).GroupBy(copy => string.Join(' ', copy.Flags)))
        {
            var first = alike.First();
            try
            {
                new ImapChanges(SourceOf(first)).ChangeFlags(alike.Select(UidOf), first.Flags, adds: true, cancel);
            }
            catch (CommandRefusedException)
            {
                hasRefusedFlags = true;
            }
        }
    }

    private static uint UidOf(PendingCopy copy) => ((ImapLocation)copy.Original.Location!).Uid;

    private OpenMailbox SourceOf(PendingCopy copy) =>
        ((ImapLocation)copy.Original.Location!).Open.On(appender.Mailbox.Connection);

    private void Append(List<PendingCopy> copies, string mark, CancellationToken cancel)
    {
        var failures = appender.Append(copies.ConvertAll(copy => copy.Message), mark, cancel);
        foreach (var copy in copies)
        {
            copy.Failure = failures.GetValueOrDefault(copy.Message);
            copy.Receipt = appender.Receipts.GetValueOrDefault(copy.Message)?.ToString();
        }
    }

    private void Transfer(List<PendingCopy> copies, CancellationToken cancel)
    {
        var (source, moves) = (SourceOf(copies[0]), copies[0].Method == CopyMethod.ServerMove);
        if (moves)
            FlagOriginals(copies, cancel);

        var byUid = copies.ToDictionary(UidOf);
        foreach (var page in source.Pages(byUid.Keys))
        {
            try
            {
                var done = new ImapChanges(source).Transfer(page, appender.Mailbox, moves, cancel);
                foreach (var uid in page.Except(done.Keys))
                    byUid[uid].Failure = $"{Name}: the server did not {(moves ? "move" : "copy")} it there";
            }
            catch (CommandRefusedException refusal)
            {
                // A MOVE that is refused may have moved some (RFC 6851 3.3).
                foreach (var uid in page)
                    (byUid[uid].Failure, byUid[uid].IsPublished) = (refusal.Message, moves);
            }
        }
    }
}
