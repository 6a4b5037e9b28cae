using Hato.Mail;
using Hato.Mail.Imap;

namespace Hato.Delivery.Destinations;

/// <param name="wanted">The mailbox.</param>
/// <param name="substitute">The one to use if the server will not have that name.</param>
internal sealed class ImapDestination(ImapMailbox wanted, ImapMailbox? substitute = null) : StoreDestination
{
    private ImapAppender appender = new(wanted);

    public override string Name => appender.Mailbox.Name;

    public override string Key { get; } = wanted.Key;

    public override MessageSource Store => appender.Mailbox;

    public override IReadOnlyList<string> Notices => appender.HasDroppedKeywords
        ? [$"{Name}: the server refused some keywords, and has those messages without them"]
        : [];

    public override string? FindGeneration(CancellationToken cancel)
    {
        var generation = appender.FindGeneration(cancel);
        if (generation is not null || substitute is null)
            return generation;

        var other = new ImapAppender(substitute);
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
        catch (CommandRefusedException) when (substitute is not null)
        {
            appender = new ImapAppender(substitute);
            appender.Create(cancel);
        }
    }

    public override MessageDigest DigestOf(Message message) => appender.Mailbox.DigestOf(message);

    public override DigestCounts FindArrivals(string place, string mark, int expected, CancellationToken cancel) =>
        appender.ArrivalsSince(mark, expected, cancel);

    protected override string Mark(CancellationToken cancel) => appender.Mark(cancel);

    protected override void Put(DeliveryResult[] deliveries, string mark, CancellationToken cancel)
    {
        var failures = appender.Append(Array.ConvertAll(deliveries, delivery => delivery.Message), mark, cancel);
        foreach (var delivery in deliveries)
        {
            if ((delivery.Failure = failures.GetValueOrDefault(delivery.Message)) is not null)
                continue;
            delivery.Folders.Add(Name);
            delivery.Places.Add(appender.Receipts.GetValueOrDefault(delivery.Message, Place.Destination));
        }
    }
}
