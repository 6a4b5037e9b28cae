using Hato.Filtering.Language;
using Hato.Filtering.Verdicts;
using Hato.Mail.Files;
using Hato.Scheme.Expansion;
using Hato.Scheme.Text;

namespace Hato.Filtering.Sieve;

/// <summary>Where the scripts are that one may include, in the order in which they are tried.</summary>
internal sealed record ScriptDirectories(string[] Personal, string[] Global);

/// <summary>What a script shares with those that it includes (RFC 6609). Each of those becomes a procedure.</summary>
/// <param name="path">The first script's file, if it has one.</param>
/// <param name="directories">Where the others are.</param>
internal sealed class Translation(string? path, ScriptDirectories directories)
{
    private readonly Dictionary<string, string> procedures = [];
    private readonly List<string> unfinished = [];

    public OrderedDictionary<string, Token> Globals { get; } = [];

    /// <summary>The definitions that stand for the included scripts.</summary>
    public List<Syntax> Definitions { get; } = [];

    /// <summary>Every file that was looked for, whether or not it is there.</summary>
    public List<string> Files { get; } = [];

    /// <summary>The comments that stood before what each form was made from.</summary>
    public Dictionary<Syntax, IReadOnlyList<string>> Comments { get; } = [];

    /// <summary>Whether some command has a value, which must not be taken for the filter's result.</summary>
    public bool MayEndInValue { get; set; }

    /// <summary>Null if there is nothing to do.</summary>
    public Syntax? Include(BoundForm command, SieveStrings strings)
    {
        var (at, isOnce) = (command.Name, command[":once"] is not null);
        if (Find(command, strings) is not { } file)
            return null;

        var key = FileSystem.RealPath(file);
        var isFirstScript = path is not null && key == FileSystem.RealPath(path);
        if (!isOnce && (isFirstScript || unfinished.Contains(key)))
            throw at.Error($"{Path.GetFileName(file)} would include itself");
        if (isFirstScript)
            return null;

        var name = procedures.GetValueOrDefault(key) ?? Define(at, file, key);
        return isOnce ? at.Call("unless", at.Name($"{name}-began"), at.Call(name)) : at.Call(name);
    }

    private string? Find(BoundForm command, SieveStrings strings)
    {
        var written = command.Operands[0].Start;
        var name = strings.Constant(written, "a script's name");
        Forms.Check(written.String(name), FilterGrants.RequireFileName);
        var places = command["place"]?.Name == "global" ? directories.Global : directories.Personal;
        foreach (var file in places.SelectMany(place => NamesOf(Path.Join(place, name))))
        {
            Files.Add(file);
            if (FileSystem.IsFile(file))
                return file;
        }

        return command[":optional"] is not null ? null : throw written.Error(
            places is []
                ? "only a script in a file can include others"
                : $"there is no {name}.sieve in {string.Join(" or ", places)}");

        static string[] NamesOf(string stem) =>
            stem.EndsWith(".sieve", StringComparison.Ordinal) ? [$"{stem}.sieve", stem] : [$"{stem}.sieve"];
    }

    private string Define(Token at, string file, string key)
    {
        if (procedures.Count == FilterLimits.SieveScripts || unfinished.Count == FilterLimits.SieveIncludeDepth)
        {
            throw at.Error(
                $"there may be {FilterLimits.SieveScripts} included scripts, {FilterLimits.SieveIncludeDepth} deep");
        }

        var name = procedures[key] = $"script-{procedures.Count + 1}";
        unfinished.Add(key);
        var script =
            new ScriptTranslator(SieveParser.Parse(SourceFile.Open(file, at.Location)), this, isIncluded: true);
        unfinished.Remove(key);

        // Its variables and match variables are its own, and start empty each time.
        var began = at.Name($"{name}-began");
        var body = at.Call(
            "begin", [at.Call("set!", began, at.Constant(true)), at.Call("forget-match-groups"), .. script.Body]);
        Definitions.Add(at.Call("define", began, at.Constant(false)));
        Definitions.Add(
            at.Call("define", [at.Call(name), .. script.Definitions, at.Call("keeping-match-groups", body)]));
        Comments[Definitions[^1]] = [Path.GetFileName(file), .. script.Introduction];
        return name;
    }
}
