using Hato.Configuration;
using Hato.Delivery;
using Hato.Delivery.Destinations;
using Hato.Fetch.Endpoints;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Pop;
using Hato.Mail.Stores;

namespace Hato.Fetch.Transfers;

/// <summary>Refuses a copy that would feed on itself.</summary>
internal static class SameStore
{
    public static void Refuse(MessageSource source, Destination destination)
    {
        var isSame = source is LocalFolder from && destination.Store is LocalFolder to
            ? LocalStores.AreSame(from.Path, to.Path)
            : destination is FilteredDelivery filter
                ? source is PopSource && filter.Directory.Contains(AsImap(source.Key))
            : destination.Store is not null && AsImap(source.Key) == destination.Key;
        if (isSame)
            throw new MailException($"{destination.Name}: it is both a source and the destination");
    }

    /// <summary>A tree that was copied into itself would be deeper at every run.</summary>
    public static void RefuseNested(Endpoint source, Endpoint destination, MailSettings settings)
    {
        if (RootOf(source, settings) is { } from && RootOf(destination, settings) is { } to
            && $"{to}/".StartsWith($"{from}/", StringComparison.Ordinal))
        {
            throw new MailException(
                $"{to}: it is {(to == from ? "both a source and the destination" : "inside the source")}");
        }
    }

    /// <summary>
    /// On Gmail, a message that goes to the trash leaves every label, and so would take its copy along.
    /// </summary>
    public static void RefuseTrashing(SourcePlan source, Endpoint destination)
    {
        if (source is { UsesServerTrash: true, Retention.Deletes: true, Endpoint: Endpoint.Imap from }
            && destination is Endpoint.Imap to && from.Account.Key == to.Account.Key)
        {
            throw new MailException($"{from.Account}: --server-trash cannot be used to move mail within one account");
        }
    }

    /// <summary>A POP mailbox is the INBOX of the same user on the same host.</summary>
    private static string? AsImap(string? key) =>
        key?.StartsWith("pop3:", StringComparison.Ordinal) == true ? $"imap{key[4..]}/INBOX" : key;

    private static string? RootOf(Endpoint endpoint, MailSettings settings) => endpoint switch
    {
        Endpoint.Local local => FileSystem.RealPath(LocalStores.Normalize(settings.ExpandHome(local.Path))),
        Endpoint.Imap { Mailboxes: null or { Included: ["*"], Excepted: [] } } imap => imap.Account.Key,
        Endpoint.Imap { Mailboxes.Only: { } name } imap => $"{imap.Account.Key}/{name}",
        _ => null,
    };
}
