using Hato.Modules.Records;
using Hato.Scheme.Text;

namespace Hato.Modules.Repositories;

/// <summary>
/// The repositories that the user has named, and after them the peers that those led to. Where several have a module
/// of one name, the first counts.
/// </summary>
internal sealed class KnownRepositories(Workspace workspace)
{
    public const string HowToAdd = "no repository is known; add one with: common-scheme update URL. "
        + $"That of snow-fort, where R7RS libraries are shared, is {SnowIndex.SnowFort}";

    private readonly Dictionary<Uri, Listing?> listings = [];
    private readonly Dictionary<Uri, Uri[]?> fetched = [];

    public List<Uri> All =>
    [
        .. workspace.Settings.Repositories.Select(each => Addresses.OfIndex(each))
            .Union(Registered.OrderBy(each => each.IsPeer).Select(each => each.Index)),
    ];

    private List<(Uri Index, bool IsPeer)> Registered => field ??= !File.Exists(ListPath) ? [] :
        DataFile.Repositories.Read(ListPath, datum => (datum.Head(), datum.Operands()) is
            (("repository" or "peer") and var kind, [{ AsString: { } url }])
                ? (Addresses.OfIndex(url), kind == "peer")
                : throw new ModuleException("expected (repository \"URL\") or (peer \"URL\")"));

    private string ListPath => Path.Join(workspace.Settings.Directory, "repositories");

    /// <summary>Fetches some repositories, or else all, and registers those that are new.</summary>
    public void Update(string[] named)
    {
        var first = named is [] ? All : [.. named.Select(each => Addresses.OfIndex(each)).Distinct()];
        if (first is [])
            throw new ModuleException(HowToAdd);

        List<Uri> queue = [.. first];
        for (var i = 0; i < queue.Count; i++)
        {
            if (i == ModuleLimits.Repositories)
            {
                workspace.Report.Fail($"an update visits {i} repositories at most, so {queue.Count - i} are left out");
                break;
            }

            if (Refresh(queue[i], isAnnounced: true) is not { } peers)
                continue;
            if (named is not [] || i >= first.Count)
                Register(queue[i], isPeer: i >= first.Count);
            if (workspace.Settings.IsRecursive)
                queue.AddRange([.. peers.Except(queue)]);
        }
    }

    /// <summary>Fetches an index, once in a command. Returns its peers, or null having reported a failure.</summary>
    public Uri[]? Refresh(Uri address, bool isAnnounced = false)
    {
        if (fetched.TryGetValue(address, out var peers))
            return peers;
        try
        {
            var (path, name) = (Path.Join(workspace.NewDirectory(), "index"), Addresses.Show(address));
            if (!TryFetch(address) && !TryFetch(Addresses.OfSnowIndex(address)))
                throw new ModuleException($"{name}: there is no index; its owner makes one with: common-scheme index");
            var file = new SourceFile(name, TextFile.Read(path));
            var index = new RepositoryIndex(address, file, workspace.Hato, workspace.Report);
            File.Delete(path);
            var listing = listings[address] = Listing.Of(index.Modules);
            if (!workspace.Settings.IsTrial)
                listing.Save(ListingPath(address));
            if (isAnnounced)
                workspace.Announce("update", "updated", $"{name}: {Counted.Modules(index.Modules.Count)}");
            return fetched[address] = [.. index.Peers];

            bool TryFetch(Uri? url) =>
                url is not null && workspace.Downloader.TryFetch(url, path, ModuleLimits.IndexBytes);
        }
        catch (Exception failure) when (ModuleException.IsLocal(failure))
        {
            workspace.Report.Fail(failure.Message);
            return fetched[address] = null;
        }
    }

    /// <summary>The versions of a module in one repository, the newest first.</summary>
    public IEnumerable<ModuleRecord> FindIn(Uri repository, string name) => Open(repository)?.Find(name) ?? [];

    /// <summary>The newest version of a module in each repository that has it.</summary>
    public IEnumerable<ModuleRecord> Find(string name) => All.SelectMany(each => FindIn(each, name).Take(1));

    public ModuleRecord? FindPreferring(Uri? repository, string name) =>
        (repository is null ? null : FindIn(repository, name).FirstOrDefault()) ?? Find(name).FirstOrDefault();

    public List<Heading> Search(string[] keywords)
    {
        HashSet<string> taken = [];
        return All is [_, ..] all
            ? all.SelectMany(each => Open(each)?.Search(keywords, taken) ?? [])
                .OrderBy(heading => heading.Name, StringComparer.Ordinal)
                .ToList()
            : throw new ModuleException(HowToAdd);
    }

    private void Register(Uri index, bool isPeer)
    {
        if (Registered.Contains((index, false)) || Registered.Contains((index, isPeer)))
            return;
        Registered.Remove((index, true));
        Registered.Add((index, isPeer));
        if (!workspace.Settings.IsTrial)
        {
            DataFile.Repositories.Write(
                ListPath,
                Registered.Select(each => Forms.Make(each.IsPeer ? "peer" : "repository", each.Index.AbsoluteUri)));
        }
    }

    /// <summary>The local copy of an index, which is fetched if there is none.</summary>
    private Listing? Open(Uri repository)
    {
        if (!listings.ContainsKey(repository) && File.Exists(ListingPath(repository)))
            listings[repository] = Listing.Open(ListingPath(repository));
        if (!listings.ContainsKey(repository))
            Refresh(repository);
        return listings.GetValueOrDefault(repository);
    }

    private string ListingPath(Uri repository) =>
        Path.Join(workspace.Settings.CacheDirectory, "listings", Files.Digest(repository.AbsoluteUri));
}
