using Hato.Modules.Sources;
using Hato.Scheme.Expansion;
using Hato.Scheme.Text;

namespace Hato.Modules.Records;

/// <summary>What an index, a lock file or a list of installed modules says of one module.</summary>
internal sealed record ModuleRecord(LibraryName Name, Origin Origin, string Sha256)
{
    public const string Keyword = "module";

    public long? Modified { get; init; }

    /// <summary>The files that it includes, by their paths from its own directory.</summary>
    public (string Name, string Sha256)[] Parts { get; init; } = [];

    public Value[] Imports { get; init; } = [];

    /// <summary>The names that it has without importing them, mentions, and that need a capability.</summary>
    public string[] Uses { get; init; } = [];

    public string[] Exports { get; init; } = [];

    public bool IsProgram { get; init; }

    /// <summary>If its name is that of a package, the other modules in that.</summary>
    public LibraryName[] Contents { get; init; } = [];

    public Value[] Fields { get; init; } = [];

    public string? Version => Field("version");

    public string Summary =>
        Field("summary")?.ReplaceLineEndings(" ") ?? Field("description")?.Split('\n')[0].TrimEnd() ?? "";

    public IEnumerable<Syntax> ImportSets => Imports.Select(set => Syntax.From(set, null));

    public static ModuleRecord Of(Module module, Workspace workspace)
    {
        var outline = module.For(workspace.Hato);
        return new(module.Name, module.Origin, module.Main.Sha256)
        {
            Modified = module.Modified,
            Parts = [.. module.Parts.All.Select(part => (part.Name, part.Sha256))],
            Imports = [.. outline.Imports.Select(import => import.Set.ToDatum())],
            Uses = outline.HasLanguage
                ? workspace.Needs.GuardedNamesIn(
                    [.. outline.Body, .. outline.Exports.Select(export => Value.Symbol(export.Inside))])
                : [],
            Exports = [.. outline.Exports.Select(export => export.Outside)],
            IsProgram = outline.IsProgram,
            Fields = module.PublishedFields ?? [.. outline.Fields],
        };
    }

    /// <param name="datum">A record.</param>
    /// <param name="locate">Finds its origin among its clauses.</param>
    public static ModuleRecord Parse(Value datum, Func<Value[], Origin> locate)
    {
        if (datum.Head() != Keyword || datum.Operands() is not [var nameDatum, .. var clauses])
            throw new ModuleException($"expected ({Keyword} name clause ...), got {Printer.Abbreviate(datum)}");
        var name = Forms.ToName(nameDatum);
        if (!SafePath.IsSafe(name.Path))
            throw new ModuleException($"{name} cannot be the name of a shared module");

        return new(name, locate(clauses), Hash(clauses.Text("sha256")))
        {
            Modified = clauses.Clause("modified") is [{ AsInteger: >= 0 and <= uint.MaxValue and var time }]
                ? time
                : null,
            Parts = Array.ConvertAll(clauses.Clause("parts") ?? [], part =>
                part.AsList is [{ AsString: { } path }, var hash]
                    ? (path, Hash(hash.AsString))
                    : throw new ModuleException($"{name}: expected a path and a SHA-256 for each part")),
            Imports = clauses.Clause("imports") ?? [],
            Uses = Names(clauses.Clause("uses")),
            Exports = Names(clauses.Clause("exports")),
            IsProgram = clauses.Clause("program") is not null,
            Contents = Array.ConvertAll(clauses.Clause("contents") ?? [], Forms.ToName),
            Fields = Array.FindAll(clauses.Clause("fields") ?? [], each => each.Head() is not null),
        };

        string Hash(string? text) => text is { Length: 64 } && text.All(char.IsAsciiHexDigit)
            ? text.ToLowerInvariant()
            : throw new ModuleException($"{name} lacks a SHA-256 for each of its files");

        static string[] Names(Value[]? symbols) => [.. (symbols ?? []).Select(each => each.AsSymbol).OfType<string>()];
    }

    /// <summary>A record that holds its whole origin, in URLs that may be relative to a file.</summary>
    public static ModuleRecord Parse(Value datum, Uri? file = null) => Parse(datum, clauses => new Origin(
        Addresses.Parse(clauses.Text("source") ?? throw new ModuleException("this module has no source"), file),
        clauses.Text("repository") is { } repository ? Addresses.Parse(repository, file) : null)
    {
        Member = clauses.Clause("package-member") is [{ AsString: { } path }, var hash]
            ? new(path, hash.AsString)
            : null,
    });

    /// <summary>The text of a field, such as <c>(license BSD "https://example.org/")</c>.</summary>
    public static string Show(Value[] operands) =>
        string.Join(' ', operands.Select(each => each.AsString ?? Forms.Write(each))).Trim();

    public string? Field(string name) => Fields.Clause(name) is { } operands ? Show(operands) : null;

    public bool HasSameFilesAs(ModuleRecord other) => (Origin.Member, other.Origin.Member) is ({ } mine, { } theirs)
        ? mine.IsSameAs(theirs)
        : Sha256 == other.Sha256 && Parts.SequenceEqual(other.Parts);

    /// <summary>Versions decide. Where one is missing, a change that is no older does.</summary>
    public bool IsNewerThan(ModuleRecord other) => (Version, other.Version) is ({ } mine, { } theirs)
        ? ModuleVersion.Compare(mine, theirs) > 0
        : !HasSameFilesAs(other) && !(Modified < other.Modified);

    /// <summary>The record, with clauses that say where the module is.</summary>
    public Value ToDatum(params IEnumerable<Value> whereabouts)
    {
        Value[] optional =
        [
            Forms.Make("modified", Modified is { } time ? [time] : []),
            Forms.Make("parts", Parts.Select(part => Value.List(part.Name, part.Sha256))),
            Forms.Make("imports", Imports),
            Forms.Make("uses", Forms.Symbols(Uses)),
            Forms.Make("exports", Forms.Symbols(Exports)),
            Forms.Make("program", IsProgram ? [true] : []),
            Forms.Make("contents", Contents.Select(Forms.ToDatum)),
            Forms.Make("fields", Fields),
        ];
        var present = optional.Where(clause => !clause.Cdr.IsNull);
        return Forms.Make(Keyword, [Name.ToDatum(), .. whereabouts, Forms.Make("sha256", Sha256), .. present]);
    }

    /// <summary>The clauses that give its origin. What lies under a file's directory is named from there.</summary>
    public IEnumerable<Value> OriginClauses(Uri? file = null)
    {
        yield return Forms.Make("source", Write(Origin.Address));
        if (Origin.Repository is { } repository)
            yield return Forms.Make("repository", Write(repository));
        if (Origin.Member is var (path, hash))
            yield return Forms.Make("package-member", path, Value.From(hash));

        string Write(Uri url) =>
            file?.IsBaseOf(url) == true ? file.MakeRelativeUri(url).OriginalString : url.AbsoluteUri;
    }

    public override string ToString() => Version is null ? Name.Dotted() : $"{Name.Dotted()} {Version}";
}
