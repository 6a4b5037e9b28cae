using Hato.Modules.Records;
using Hato.Modules.Sources;
using Hato.Scheme.Text;

namespace Hato.Modules.Repositories;

/// <summary>An index as it was fetched. What cannot be trusted in it is left out, with a warning.</summary>
internal sealed class RepositoryIndex
{
    private const int MostWarnings = 10;

    private readonly Uri address;
    private readonly IReport report;
    private int warnings;

    public RepositoryIndex(Uri address, SourceFile file, Dialect dialect, IReport report)
    {
        (this.address, this.report) = (address, report);
        List<Value> defaults = [];
        List<ModuleRecord> records = [];
        var (hasHeader, mayShare) = (false, file.Text.Contains('#'));
        foreach (var (datum, start, _) in DataFile.Index.Read(file))
        {
            var head = datum.Head();
            hasHeader |= head == DataFile.Index.Keyword || head == SnowIndex.Keyword;
            if (mayShare && SharedStructure.Find(datum, cyclesOnly: false) is { Count: > 0 })
                Try(start, () => throw new ModuleException("an index may have no datum labels"));
            else if (head == ModuleRecord.Keyword)
                Try(start, () => records.Add(ReadModule(datum)));
            else if (head == SnowIndex.Keyword)
                Array.ForEach(datum.Operands(), entry => Try(start, () => ReadSnowEntry(entry)));
            else if (head == "default-fields")
                defaults.AddRange(Items(datum, isNested: item => !IsField(item)).Where(IsField));
            else if (head == "peers")
                Array.ForEach(Items(datum, isNested: _ => true), peer => Try(start, () => Peers.Add(ReadPeer(peer))));
        }

        if (!hasHeader)
            throw new ModuleException($"{file.Name}: this is not an index: it lacks {DataFile.Index.Header}");
        if ((long)Forms.Write(Lists.Of(defaults)).Length * records.Count > ModuleLimits.IndexBytes)
            throw new ModuleException($"{file.Name}: with its default-fields in every module, it is too large");
        Modules = records.ConvertAll(record => defaults is [] ? record : record with
        {
            Fields = [.. record.Fields, .. defaults.Where(each => record.Fields.Clause(each.Head()!) is null)],
        });

        void ReadSnowEntry(Value entry)
        {
            if (entry.Head() == "package")
                records.AddRange(new SnowIndex(address, dialect).Read(entry));
            else if (entry.Head() == "sibling" && entry.Operands().Text("url") is { } peer)
                Peers.Add(ReadPeer(peer));
        }

        void Try(Position start, Action read)
        {
            try
            {
                read();
            }
            catch (Exception failure) when (ModuleException.IsLocal(failure))
            {
                Warn($"{file.Name}:{start.Line}: {failure.Message}; it is left out");
            }
        }
    }

    public List<ModuleRecord> Modules { get; }

    public List<Uri> Peers { get; } = [];

    private static bool IsField(Value item) => item.Head() is not null;

    /// <summary>The items of a declaration, whether or not they have a list of their own around them.</summary>
    private static Value[] Items(Value declaration, Func<Value, bool> isNested) =>
        declaration.Operands() is var items && items is [{ AsList: { } inner } only] && isNested(only) ? inner : items;

    private ModuleRecord ReadModule(Value datum) => ModuleRecord.Parse(datum, clauses =>
    {
        var path = clauses.Text("path") ?? throw new ModuleException("this module has no path");
        var parts = (clauses.Clause("parts") ?? []).Select(part => (part.Object as Pair)?.Car.AsString ?? "");
        var files = parts.Select(part => SafePath.Beside(path, part)).Prepend(path);
        return files.FirstOrDefault(file => !SafePath.IsSafe(file)) is { } outside
            ? throw new ModuleException($"the path \"{outside}\" is hidden, or leads out of the repository")
            : new Origin(Addresses.Beside(address, path), address);
    });

    private Uri ReadPeer(Value peer)
    {
        var index = Addresses.OfIndex(peer.AsString ?? throw new ModuleException("a peer is a URL in quotes"), address);
        return index.IsFile && !address.IsFile
            ? throw new ModuleException($"a remote repository cannot have the local peer {peer}")
            : index;
    }

    private void Warn(string line)
    {
        if (++warnings <= MostWarnings)
            report.Warn(warnings < MostWarnings ? line : $"{line}, as are any more like it");
    }
}
