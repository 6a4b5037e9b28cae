using Hato.Modules.Records;
using Hato.Modules.Sources;

namespace Hato.Modules.Repositories;

/// <summary>Brings a module's files into the workspace.</summary>
internal sealed class Fetcher(Workspace workspace)
{
    /// <summary>A module that nothing vouches for, or null if it is not there.</summary>
    public Module? TryFetch(Uri address)
    {
        var name = Path.GetFileName(address.LocalPath);
        if (address.IsFile)
            return File.Exists(address.LocalPath) ? Module.OpenLocal(address.LocalPath) : null;
        return TryDownload(name, address) is not { } main
            ? null
            : new Module(main, FindPart, new Origin(address), new LibraryName(Path.GetFileNameWithoutExtension(name)))
            {
                Modified = new DateTimeOffset(File.GetLastWriteTimeUtc(main.Path)).ToUnixTimeSeconds(),
            };

        ModuleFile? FindPart(string part) =>
            Path.IsPathRooted(part) ? null : TryDownload(part, Addresses.Beside(address, part));
    }

    /// <summary>The module of a record, whose every file has been checked against it before it is read.</summary>
    /// <param name="record">From an index or a lock file.</param>
    /// <param name="advice">What to do about a file that has changed.</param>
    /// <param name="findKept">Gives a local file with some hash, if there is one.</param>
    public Module Fetch(ModuleRecord record, string advice, Func<string, string?>? findKept = null)
    {
        var hashes = record.Parts.Select(part => part.Sha256).Prepend(record.Sha256);
        if (record.Origin.Member is { } member && !hashes.All(hash => findKept?.Invoke(hash) is not null))
            return Unpack(record, member, advice);
        var address = record.Origin.Address;
        var main = Checked(Path.GetFileName(address.LocalPath), address, record.Sha256);
        var module = new Module(main, FindPart, record.Origin, record.Name)
        {
            Modified = record.Modified,
            PublishedFields = record.Fields,
        };
        return AsListed(module, record);

        ModuleFile? FindPart(string name) => Array.Find(record.Parts, part => part.Name == name).Sha256 is { } hash
            ? Checked(name, Addresses.Beside(address, name), hash)
            : null;

        ModuleFile Checked(string name, Uri from, string hash)
        {
            var (path, shownAs) = (findKept?.Invoke(hash) ?? TryDownload(from), Addresses.Show(from));
            return path is null ? throw new ModuleException($"{shownAs}: not found; {advice}")
                : Files.Sha256(path) == hash ? ModuleFile.Open(name, path, shownAs)
                : throw Changed(shownAs, advice);
        }
    }

    private static Module AsListed(Module module, ModuleRecord record) =>
        module.Name == record.Name && (module.Form is not null || record.Origin.Repository is null
            || (record is { IsProgram: true, Origin.Member: not null }))
            ? module
            : throw new ModuleException(
                $"{module.Main.Source.Name} is listed as {record.Name}, but is not that module");

    private Module Unpack(ModuleRecord record, PackageMember member, string advice)
    {
        var (address, shownAs) = (record.Origin.Address, Addresses.Show(record.Origin.Address));
        if (member.Path == "")
        {
            var contents = string.Join(", ", record.Contents.Select(Forms.Dotted).DefaultIfEmpty("nothing"));
            throw new ModuleException($"{record.Name.Dotted()} is a package that holds {contents}");
        }

        if (member.Sha256 is null && !workspace.Settings.IsForced)
            throw new ModuleException($"{shownAs}: its index gives no SHA-256 to check; -f takes it all the same");
        if (!workspace.Packages.TryGetValue((address, member.Sha256), out var package))
        {
            var download = TryDownload(address, ModuleLimits.PackageBytes)
                ?? throw new ModuleException($"{shownAs}: not found; {advice}");
            workspace.Packages[(address, member.Sha256)] = package = new Package(download, shownAs, hash =>
            {
                if (hash != (member.Sha256 ?? hash))
                    throw Changed(shownAs, advice);
            });
        }

        var main = package.Open(member.Path, Path.GetFileName(member.Path))
            ?? throw new ModuleException($"{shownAs}: it has no {member.Path}, which is listed as {record.Name}");
        var origin = record.Origin with { Member = member with { Sha256 = package.Sha256 } };
        return AsListed(new(main, FindPart, origin, record.Name) { PublishedFields = record.Fields }, record);

        ModuleFile? FindPart(string name) => package.Open(SafePath.Beside(member.Path, name), name);
    }

    private static ModuleException Changed(string shownAs, string advice) =>
        new($"{shownAs}: its SHA-256 is not the one that was recorded; {advice}");

    private ModuleFile? TryDownload(string name, Uri address) =>
        TryDownload(address) is { } path ? ModuleFile.Open(name, path, Addresses.Show(address)) : null;

    // No name that came from outside has a part in where a download is put.
    private string? TryDownload(Uri address, int mostBytes = ModuleLimits.FileBytes) =>
        Path.Join(workspace.NewDirectory(), "download") is var path
        && workspace.Downloader.TryFetch(address, path, mostBytes)
            ? path
            : null;
}
