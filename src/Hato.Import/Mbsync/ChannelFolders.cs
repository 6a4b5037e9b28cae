using Hato.Import.Reading;
using Hato.Import.Syncing;

namespace Hato.Import.Mbsync;

/// <summary>One side of a channel: a store, and a mailbox in it or a prefix of several.</summary>
internal sealed record ChannelEnd(Section Store, string Box, Setting Setting)
{
    public bool IsServer => Store.Is("IMAPStore");
}

/// <summary>Works out which folders a channel pairs, and where the near ones lie.</summary>
internal sealed class ChannelFolders(Section channel, ChannelEnd server, ChannelEnd local, Report report)
{
    private const string Inbox = "INBOX";

    private readonly string? flatten = SyncPart.ReadSeparator(local.Store["Flatten"]);
    private readonly Setting? subFolders = local.Store["SubFolders"];
    private readonly string serverPath = PathOn(server.Store);

    public List<string> Comments { get; } = [];

    private Place Place => channel.Heading.Place;

    private string InboxPath => report.FullPath(local.Store["Inbox"]?.Value ?? "~/Maildir").TrimEnd('/');

    /// <summary>What mbsync puts before a name. It is a directory only if it ends in a slash.</summary>
    private string? LocalPath => local.Store["Path"] is { Value: var path } ? report.FullPath(path) : null;

    private bool IsMaildirPlusPlus => !local.IsServer
        && ((subFolders?.Word == "maildir++" && flatten is null) || LocalPath == $"{InboxPath}/.");

    public List<SyncPart> ToParts()
    {
        var patterns = channel.All("Patterns", "Pattern").SelectMany(setting => setting.Values).ToList();
        var choices = FolderChoice.Union(ReadPatterns(patterns), report, Place);
        return patterns is []
            ? [Pair(server.Box is "" ? Inbox : server.Box, local.Box is "" ? Inbox : local.Box)]
            : [.. choices.SelectMany(choice => choice.IsList ? choice.Included.Select(PairByName) : PairAll(choice))];
    }

    // Hato leaves out a server's INBOX. prefix by itself.
    private static string PathOn(Section store) =>
        store["Path"]?.Value is { } path and not ("INBOX." or "INBOX/" or "/") ? path : "";

    private static bool IsLevel(string prefix) => prefix is "" or [.., '/'];

    /// <summary>A later pattern wins over an earlier, so each is spoiled only by the exclusions after it.</summary>
    private IEnumerable<FolderChoice> ReadPatterns(List<string> patterns)
    {
        var runs = new List<(List<string> Included, int End)>();
        foreach (var (index, pattern) in patterns.Index().Where(each => each.Item is [not '!', ..]))
        {
            if (runs is not [.., var last] || last.End != index)
                runs.Add(([], index));
            runs[^1].Included.Add(pattern);
            runs[^1] = (runs[^1].Included, index + 1);
        }

        report.Spend(Place, (long)runs.Count * patterns.Count);
        return runs.Select(run => new FolderChoice(
            [.. run.Included],
            [.. patterns.Skip(run.End).Where(each => each is ['!', _, ..]).Select(each => each[1..])]));
    }

    private string FarName(string name) => SyncPart.IsWithin(name, Inbox) ? name
        : name == server.Store["MapInbox"]?.Value ? Inbox
        : serverPath + name;

    private SyncPart PairByName(string name) => Pair(server.Box + name, local.Box + name);

    private SyncPart Pair(string farBox, string nearBox)
    {
        var far = FarName(farBox).TrimEnd('/');
        var (tree, near) = Locate(nearBox == local.Store["MapInbox"]?.Value ? Inbox : nearBox);
        if (far == "" || far.Contains('='))
            throw server.Setting.Place.Error("Hato cannot give another name to this mailbox");

        // A tree that is itself a maildir is the inbox, and only a Maildir++ starts out so.
        var (name, isAlone) = near == "" ? (Inbox, tree != LocalPath?.TrimEnd('/') && LocalPath is not null)
            : (near, false);
        return Part(tree, new([far], []), far == name ? [] : [new(far, name)], isAlone);
    }

    private SyncPart Part(string? tree, FolderChoice folders, NameChange[] map, bool isInboxAlone = false)
    {
        var layout = IsMaildirPlusPlus || isInboxAlone ? "maildir++:" : "";
        return new(tree is null ? null : layout + report.ShortPath(tree is "" ? "/" : tree), folders, map)
        {
            Flatten = layout == "" ? flatten : null,
        };
    }

    /// <summary>The tree that a near mailbox is in, and its name there.</summary>
    private (string? Tree, string Name) Locate(string box)
    {
        if (local.IsServer)
            return (null, SyncPart.IsWithin(box, Inbox) ? box : PathOn(local.Store) + box);
        if (IsMaildirPlusPlus)
            return (InboxPath, box.TrimEnd('/'));
        if (box is ['.', _, ..] && LocalPath == $"{InboxPath}/")
            return (InboxPath, box[1..].Replace('.', '/'));

        var isInInbox = box == Inbox || (flatten is null && SyncPart.IsWithin(box, Inbox));
        var path = (isInInbox ? InboxPath + box[Inbox.Length..] : (LocalPath ?? $"{InboxPath}/") + box).TrimEnd('/');
        var root = LocalPath is { } prefix ? prefix[..prefix.LastIndexOf('/')].TrimEnd('/') : InboxPath;
        root = SyncPart.IsWithin(path, root) ? root : InboxPath;
        return (root, path[Math.Min(root.Length, path.Length)..].TrimStart('/'));
    }

    private IEnumerable<SyncPart> PairAll(FolderChoice choice)
    {
        var farPrefix = server.Box == "" ? serverPath : FarName(server.Box);
        farPrefix = farPrefix is "INBOX." ? "" : farPrefix;
        var (tree, nearPrefix) = LocatePrefix();
        if (IsLevel(nearPrefix) && tree is not null && !IsMaildirPlusPlus && (flatten is null || local.Box == ""))
            (tree, nearPrefix) = ($"{tree}/{nearPrefix}".TrimEnd('/'), "");

        string[] included = [.. choice.Included.Select(each => farPrefix + each)];
        var folders = new FolderChoice(included, [.. choice.Excepted.Select(each => farPrefix + each)]);
        var (far, near) = (farPrefix.TrimEnd('/', '.'), nearPrefix.TrimEnd('/'));
        if (subFolders?.Word == "legacy" && flatten is null
            && choice.Included.Any(each => each.AsSpan().ContainsAny("*/")))
        {
            CheckLegacy(tree);
        }

        var part = far == "" && near != "" ? PairByPrefix(tree, nearPrefix, folders)
            : Part(tree, folders, far == near ? [] : [new(far, near)]);
        if (server.Box != "" || !choice.Has(Inbox, report, Place))
            return [part];

        var inbox = PairByName(Inbox);
        var rest = part with { Folders = part.Folders with { Excepted = [.. part.Folders.Excepted, Inbox] } };
        return inbox.Tree == part.Tree && inbox.NearName(Inbox) == part.NearName(Inbox) && farPrefix == "" ? [part]
            : rest.Join(inbox, report, Place) is { } joined ? [joined]
            : [rest, inbox];
    }

    /// <summary>The same for a prefix, which ends in a slash unless it is only the start of a name.</summary>
    private (string? Tree, string Prefix) LocatePrefix()
    {
        var (tree, name) = Locate($"{local.Box}*");
        return SyncPart.IsWithin(local.Box, Inbox) && Locate(local.Box) is var inbox
            ? (inbox.Tree, inbox.Name == "" ? "" : inbox.Name + (IsLevel(local.Box) ? "/" : ""))
            : (tree, name[..^1]);
    }

    /// <summary>No map can put a prefix before every name, so it is done for the folders that are there now.</summary>
    private SyncPart PairByPrefix(string? tree, string prefix, FolderChoice folders)
    {
        var separator = IsMaildirPlusPlus ? "." : flatten ?? "/";
        var start = (IsMaildirPlusPlus ? "." : "") + prefix.Replace("/", separator);
        var directory = tree is null ? null : Path.GetDirectoryName($"{tree}/{start}x");
        var names = (Directory.Exists(directory) ? Directory.GetDirectories(directory) : [])
            .Where(path => path.StartsWith($"{tree}/{start}", StringComparison.Ordinal))
            .Where(path => Directory.Exists($"{path}/cur"))
            .Select(path => path[$"{tree}/{start}".Length..])
            .Select(name => name.Replace(separator, "/"))
            .Where(name => name != "" && !name.Contains('=') && folders.Has(name, report, Place))
            .Order(StringComparer.Ordinal)
            .ToArray();
        var setting = local.Box == "" ? local.Store["Path"] ?? local.Setting : local.Setting;
        if (names is [] && tree is not null && !IsMaildirPlusPlus)
        {
            Comments.AddRange(report.Keep(
                setting, "Hato takes this for a directory, not the start of each name", changesMail: false));
            return Part($"{tree}/{prefix}".TrimEnd('/'), folders, []);
        }

        Comments.AddRange(report.Keep(
            setting, "Hato cannot put this before every name, so it syncs only the folders that have it now",
            changesMail: true));
        names = names is [] ? [Inbox] : names;
        return Part(tree, new(names, []), [.. names.Select(name => new NameChange(name, prefix + name))]);
    }

    private void CheckLegacy(string? tree)
    {
        var hasNested = Directory.Exists(tree) && Directory.GetDirectories(tree)
            .SelectMany(folder => Directory.GetDirectories(folder, ".*"))
            .Any(inner => Directory.Exists($"{inner}/cur"));
        Comments.AddRange(
            report.Keep(subFolders!, "Hato names a folder inside another without a dot before it", hasNested));
    }
}
