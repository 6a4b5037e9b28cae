using System.Text.RegularExpressions;
using Hato.Fetch.Sync.Model;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Fetch.Sync.State;

/// <summary>The user's other syncs. Where two share folders, each account is sent the other's mail.</summary>
internal sealed partial class OtherSyncs(string directory, SyncKeys own)
{
    private readonly List<SyncKeys> all = !FileSystem.IsDirectory(directory) ? [] :
    [
        .. FileSystem.Files(directory).Where(file => file.Name.EndsWith(".db", StringComparison.Ordinal))
            .Select(file => SyncState.ReadKeys(file.Path))
            .OfType<SyncKeys>(),
    ];

    public IEnumerable<string> NearSides => all.Select(keys => keys.Near);

    /// <summary>The path from one place to another that lies inside it, or null.</summary>
    public static string? PathWithin(string outer, string inner) =>
        inner.StartsWith($"{outer}/", StringComparison.Ordinal) ? inner[(outer.Length + 1)..] : null;

    /// <summary>For a first sync.</summary>
    /// <exception cref="MailException">Some of its near side is another's.</exception>
    public void RefuseSharing(string name)
    {
        if (all.Contains(own) || all.Find(Shares) is not { } other)
            return;
        throw new MailException(other.Near == own.Near
            ? $"{name}: it is synced with {other.Far} already, and each account would be sent the other's mail; give "
                + "this one a directory of its own, or if that is what you want, run once with --merge"
            : $"{name}: it is part of {other.Near}, which is synced with {other.Far} already; to sync only some of its "
                + "folders, name them with --mailbox");
    }

    private bool Shares(SyncKeys other)
    {
        if (other.Near == own.Near)
            return Port().Replace(other.Far, "") != Port().Replace(own.Far, "");
        if (PathWithin(other.Near, own.Near) is not { } path)
            return false;
        using var state = new SyncState(directory, other);
        return state.Folders.Select(folder => folder[Side.Near].Address)
            .Any(address => address is not null && PathWithin(path, $"{address}/") is not null);
    }

    [GeneratedRegex(":[0-9]+$")]
    private static partial Regex Port();
}
