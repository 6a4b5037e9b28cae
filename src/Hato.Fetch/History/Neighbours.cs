using System.Text.RegularExpressions;
using Hato.Delivery.Destinations;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Fetch.History;

/// <summary>
/// What other routes have carried to the same place. A store or a filter may go by two names in turn, and then each
/// route's own history lacks what came by the other.
/// </summary>
internal sealed partial class Neighbours
{
    private readonly HashSet<MessageDigest> carried = [];
    private readonly Dictionary<MessageDigest, Queue<Copy>> unverifiable = [];

    public Neighbours(HistoryFile history, HistoryRoute own, Destination destination)
    {
        foreach (var route in history.AllRoutes().Where(route => !history.Taken.Contains(route.Id)))
        {
            var isSameSource = route.Source == own.Source || IsFormerName(route.Source, own.Source);
            var isFilter = FilterKey.Parse(route.Destination) is not null && destination.Version is not null;
            var hasMoved = isSameSource
                && HasVanished(FilterKey.Parse(route.Destination)?.Directory ?? route.Destination);
            if (!hasMoved && !destination.Overlaps(route.Destination))
                continue;

            var inherits = isSameSource && (isFilter || route.Destination == own.Destination);
            foreach (var copy in Copy.Select(history.Database, "WHERE route = ?1", route.Id))
            {
                carried.Add(copy.Digest);
                if (inherits
                    && (destination.Holdings is null || (copy.Places is [_, ..] to && to.All(Place.IsHandover))))
                {
                    (unverifiable.TryGetValue(copy.Digest, out var same) ? same : unverifiable[copy.Digest] = []).Enqueue(copy);
                }
            }
        }
    }

    /// <summary>Whether the destination is worth searching for a message.</summary>
    public bool HaveCarried(Message message) => carried.Count > 0 && message.Digests.Any(carried.Contains);

    /// <summary>
    /// The record of a message that this source, under another name, gave to a command or an address.
    /// </summary>
    public Copy? TakeUnverifiable(Message message) => unverifiable.Count == 0 ? null : message.Digests
        .Select(digest => unverifiable.GetValueOrDefault(digest)?.TryDequeue(out var copy) == true ? copy : null)
        .FirstOrDefault(copy => copy is not null);

    private static bool HasVanished(string key) => key is ['/', ..] && !FileSystem.Exists(key);

    // A store that is gone, an account on another port, or a file of a directory that is now read as one.
    private static bool IsFormerName(string old, string now) => now is ['/', ..]
        ? HasVanished(old) || (now.EndsWith('/') && old.StartsWith(now, StringComparison.Ordinal))
        : Port().Replace(old, "") == Port().Replace(now, "");

    [GeneratedRegex("(?<=^[a-z0-9]+://[^/]*):[0-9]+(?=/|$)")]
    private static partial Regex Port();
}
