using Hato.Modules.Records;
using Hato.Modules.Sources;
using Hato.Scheme.Expansion;
using Hato.Scheme.Sandbox;

namespace Hato.Modules.Repositories;

/// <summary>Reads the packages of a snow repository as modules: one for each library and program.</summary>
internal sealed class SnowIndex(Uri address, Dialect dialect)
{
    public const string Keyword = "repository";
    public const string SnowFort = "https://snow-fort.org/s/repo.scm";

    private const int HashLength = 64;

    private static readonly (string Theirs, string Ours)[] FieldNames =
    [
        ("version", "version"), ("description", "description"), ("authors", "author"), ("maintainers", "maintainer"),
        ("license", "license"), ("homepage", "homepage"),
    ];

    public List<ModuleRecord> Read(Value package)
    {
        var clauses = Decide(package.Operands());
        var url = Addresses.Parse(clauses.Text("url") ?? throw new ModuleException("a package has no url"), address);
        if (url.IsFile && !address.IsFile)
            throw new ModuleException($"a remote repository cannot have the local package {Addresses.Show(url)}");
        var hash = HashIn(clauses) ?? HashIn(clauses.Clause("signature") ?? []);
        var origin = new Origin(url, address) { Member = new("", hash) };
        var whole = new ModuleRecord(default, origin, hash ?? new('0', HashLength))
        {
            Fields = [.. FieldsIn(clauses)],
        };

        List<ModuleRecord> records = [];
        List<LibraryName> contents = [];
        foreach (var part in clauses.Where(each => each.Head() is "library" or "program").OrderBy(Forms.Head))
        {
            var details = Decide(part.Operands());
            records.Add(ReadPart(details, whole with { IsProgram = part.Head() == "program" }, records));
            if (details.Clause("use-for") is not [{ AsSymbol: "test" }])
                contents.Add(records[^1].Name);
        }

        if (clauses.Clause("name") is not [var written])
            return records;
        var name = Checked(Forms.ToName(written));
        var namesake = records.Find(record => record.Name == name)
            ?? whole with { Name = name, Imports = [.. contents.Select(Forms.ToDatum)] };
        records.Remove(namesake);
        return [.. records, namesake with { Contents = [.. contents.Except([name])] }];
    }

    private static LibraryName Checked(LibraryName name) =>
        SafePath.IsSafe(name.Path) ? name : throw new ModuleException($"{name} cannot be the name of a shared module");

    private static string? HashIn(Value[] clauses) => clauses.Text("sha-256") switch
    {
        null => null,
        { Length: HashLength } hash when hash.All(char.IsAsciiHexDigit) => hash.ToLowerInvariant(),
        var other => throw new ModuleException($"\"{other}\" is not a SHA-256"),
    };

    private static IEnumerable<Value> FieldsIn(Value[] clauses) =>
        from name in FieldNames
        let operands = clauses.Clause(name.Theirs)
        where operands is [_, ..]
        select Forms.Make(name.Ours, string.Join(", ", operands.Select(each => ModuleRecord.Show([each]))));

    private static ModuleRecord ReadPart(Value[] clauses, ModuleRecord whole, List<ModuleRecord> earlier)
    {
        LibraryName? written = whole.IsProgram ? null
            : clauses.Clause("name") is [var datum] ? Forms.ToName(datum)
            : throw new ModuleException("a library has no name");
        var path = SafePath.Beside("", clauses.Text("path") ?? written?.FileName ?? "");
        if (!SafePath.IsSafe(path))
            throw new ModuleException($"the path \"{path}\" is hidden, or leads out of its package");

        // A program is known by its file, and under bin if a library has that name.
        var name = written ?? new LibraryName(Path.GetFileNameWithoutExtension(path));
        if (whole.IsProgram && earlier.Exists(other => other.Name == name))
            name = new LibraryName($"bin/{name.Path}");
        return whole with
        {
            Name = Checked(name),
            Origin = whole.Origin with { Member = whole.Origin.Member! with { Path = path } },
            Imports = [.. clauses.Where(each => each.Head() == "depends").SelectMany(Forms.Operands)],
        };
    }

    /// <summary>Some clauses, with those that each <c>cond-expand</c> chooses in its place.</summary>
    private Value[] Decide(Value[] clauses) => HostStack.Recurse<Value[], Value[]>(clauses, clauses =>
    [
        .. clauses.SelectMany(clause => clause.Head() != "cond-expand" ? [clause] : Decide(Array.ConvertAll(
            dialect.Choose([.. clause.Operands().Select(each => Syntax.From(each, null))]), each => each.ToDatum()))),
    ]);
}
