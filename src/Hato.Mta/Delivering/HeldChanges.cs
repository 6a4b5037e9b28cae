using System.Security.Cryptography;
using Hato.Delivery.Destinations;
using Hato.Mail;

namespace Hato.Mta.Delivering;

/// <summary>
/// What a filter wrote, and the programs that it left to run, for messages that are not yet safe. Saved any sooner, it
/// could make a message that is sent again its own duplicate.
/// </summary>
internal sealed class HeldChanges
{
    // Those of messages that never became safe are not called for.
    private const int MostHeld = 1000;

    private readonly OrderedDictionary<long, DeferredEffects> held = [];

    /// <summary>The ticket for some changes, or 0 if there are none.</summary>
    public long Hold(DeferredEffects? changes)
    {
        if (changes is null)
            return 0;
        if (held.Count == MostHeld)
            held.RemoveAt(0);
        var ticket = BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long))) | 1;
        held[ticket] = changes;
        return ticket;
    }

    public Disposition Save(long ticket)
    {
        try
        {
            if (!held.Remove(ticket, out var changes))
                return new(Fate.Failed, "it was held for too long");
            changes.Commit();
            return new(Fate.Delivered);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            return new(Fate.Failed, failure.Message);
        }
    }
}
