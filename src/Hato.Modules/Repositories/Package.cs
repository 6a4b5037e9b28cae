using System.Formats.Tar;
using System.IO.Compression;
using Hato.Modules.Sources;

namespace Hato.Modules.Repositories;

/// <summary>A snow package: a gzipped tar with one top directory.</summary>
/// <remarks>Its files get numbers and its links are only noted, so no name in it reaches the disk.</remarks>
internal sealed class Package
{
    private readonly Dictionary<string, string> files = [];
    private readonly Dictionary<string, string> links = [];
    private readonly string shownAs;
    private string? top;

    /// <param name="download">The package, in a directory of its own.</param>
    /// <param name="shownAs">Its name in messages.</param>
    /// <param name="check">Is given the SHA-256 of the tar, before anything in that is read.</param>
    public Package(string download, string shownAs, Action<string> check)
    {
        this.shownAs = shownAs;
        try
        {
            var tar = Decompress(download);
            check(Sha256 = Files.Sha256(tar));
            using var reader = new TarReader(File.OpenRead(tar));
            for (var count = 1; reader.GetNextEntry() is { } entry; count++)
            {
                if (count > ModuleLimits.PackageEntries)
                    throw Refusal($"it has over {ModuleLimits.PackageEntries:N0} entries");
                Take(entry, $"{download}.{count}");
            }
        }
        catch (Exception failure) when (failure is InvalidDataException or EndOfStreamException or FormatException
            or OverflowException or NotSupportedException or ArgumentException or InvalidOperationException)
        {
            throw Refusal($"it is not a whole gzipped tar: {failure.Message}");
        }
    }

    public string Sha256 { get; }

    /// <param name="path">From the top directory.</param>
    /// <param name="name">What its module calls it.</param>
    public ModuleFile? Open(string path, string name)
    {
        var target = path;
        for (var count = 0; count <= ModuleLimits.Links; count++)
        {
            if (files.TryGetValue(target, out var file))
                return ModuleFile.Open(name, file, $"{shownAs}/{path}");
            var parts = target.Split('/');
            var link = parts.Select((_, last) => string.Join('/', parts[..(last + 1)]))
                .FirstOrDefault(links.ContainsKey);
            if (link is null)
                break;
            target = (links[link] + target[link.Length..]).TrimStart('/');
        }

        return null;
    }

    // A server may have taken the gzip for an encoding of the transfer, which has then been undone already.
    private string Decompress(string download)
    {
        using var packed = File.OpenRead(download);
        if ((packed.ReadByte(), packed.ReadByte()) != (0x1F, 0x8B))
            return download;
        packed.Position = 0;
        using var bytes = new GZipStream(packed, CompressionMode.Decompress);
        using var tar = File.Create($"{download}.tar");
        var buffer = new byte[65536];
        while (bytes.Read(buffer) is > 0 and var count)
        {
            if (tar.Position + count > ModuleLimits.UnpackedBytes)
                throw Refusal($"it unpacks to more than the limit of {ModuleLimits.UnpackedBytes >> 20} MB");
            tar.Write(buffer, 0, count);
        }

        return tar.Name;
    }

    private void Take(TarEntry entry, string place)
    {
        if (entry.EntryType is TarEntryType.GlobalExtendedAttributes or TarEntryType.Directory)
            return;
        var (whole, path) = (SafePath.Beside("", entry.Name), Inside(entry.Name, entry.Name));
        if (entry.EntryType is TarEntryType.SymbolicLink or TarEntryType.HardLink)
        {
            var from = entry.EntryType == TarEntryType.HardLink ? "" : whole;
            links[path] = Inside(SafePath.Beside(from, entry.LinkName), $"the link {entry.Name}");
        }
        else if (entry.EntryType is TarEntryType.RegularFile or TarEntryType.V7RegularFile)
        {
            using var file = File.Create(files[path] = place);
            entry.DataStream?.CopyTo(file);
        }
    }

    /// <summary>A path of the tar, without the top directory.</summary>
    private string Inside(string path, string what) =>
        SafePath.Beside("", path).Split('/', 2) is [not ("" or "..") and var first, .. var rest]
        && first == (top ??= first)
            ? string.Concat(rest)
            : throw Refusal($"{what} leads out of its top directory");

    private ModuleException Refusal(string reason) => new($"{shownAs}: {reason}");
}
