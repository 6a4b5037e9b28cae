using Hato.Import.Python;
using Hato.Import.Reading;
using Hato.Import.Syncing;
using static Hato.Import.Python.Expression;

namespace Hato.Import.OfflineImap;

/// <summary>
/// Finds the map that does what a <c>nametrans</c> does, by trying that on the names that it mentions, on names inside
/// those, and on one that it knows nothing of.
/// </summary>
internal sealed class NameTranslation
{
    private const string Inbox = "INBOX";

    // It has both cases and a space, so that a change to any of those shows.
    private const string Stranger = "Zq xJ";

    private readonly Lambda function;
    private readonly Evaluator evaluator;
    private readonly string separator;
    private readonly List<NameChange> map = [];

    /// <param name="function">The remote repository's nametrans.</param>
    /// <param name="folders">What is synced, by the server's names.</param>
    /// <param name="separator">The local repository's.</param>
    /// <param name="report">Counts the work.</param>
    /// <param name="place">Of the function.</param>
    public NameTranslation(Lambda function, List<FolderChoice> folders, string separator, Report report, Place place)
    {
        (this.function, evaluator, this.separator) = (function, new Evaluator(report, place), separator);
        var named = folders.SelectMany(choice => choice.Included).Select(name => name.Trim('*'));
        var mentioned = function.Walk().SelectMany(NamesIn).Concat(named).Where(name => name != "").Distinct().ToList();
        HasInboxPrefix = mentioned.Exists(name => name.StartsWith($"{Inbox}.", StringComparison.Ordinal));
        var isList = folders.TrueForAll(choice => choice.IsList);
        var stranger = HasInboxPrefix ? $"{Inbox}.{Stranger}" : Stranger;
        var sample = isList ? named.FirstOrDefault(name => name != Inbox) ?? Inbox : stranger;
        var usual = Apply(sample);
        IsMaildirPlusPlus = separator == "." && usual is ['.', ..];
        Prefix = isList || !NearOf(sample).EndsWith(Stranger, StringComparison.Ordinal) ? ""
            : NearOf(sample)[..^Stranger.Length];
        IsExact = isList
            || (NearOf(sample) == Prefix + Stranger && (Prefix == "" || (separator == "/" && Prefix[^1] == '/')));
        Prefix = IsExact ? Prefix : "";

        var inside = mentioned.Select(name => name.TrimEnd('/', '.') + (HasInboxPrefix ? "." : "/") + Stranger);
        var tried =
            (isList ? named : inside.Concat(mentioned.Where(name => name[^1] is not ('/' or '.'))).Append(Inbox))
            .Where(name => folders.Exists(choice => choice.Has(name, report, place)));
        foreach (var name in tried.Distinct().OrderBy(name => name.Replace(Stranger, "").Length))
        {
            report.Spend(place, 10 * map.Count);
            Learn(name, isInside: name.EndsWith(Stranger, StringComparison.Ordinal));
        }
    }

    public IReadOnlyList<NameChange> Map => map;

    /// <summary>The directory, inside the local one, that all the folders go to.</summary>
    public string Prefix { get; } = "";

    public bool IsMaildirPlusPlus { get; }

    /// <summary>Whether the server keeps all its folders under INBOX, with dots between the levels.</summary>
    private bool HasInboxPrefix { get; }

    /// <summary>
    /// False if it changes names in a way that no map can, so that only those that it mentions are right.
    /// </summary>
    public bool IsExact { get; private set; }

    private static IEnumerable<string> NamesIn(Expression expression) => expression switch
    {
        Table table => table.Keys.OfType<Constant>().Select(key => key.Value).OfType<string>(),
        Call("re.sub" or "re.match" or "re.search", [Constant(string pattern), ..]) => Literals(pattern),
        Call(".replace" or ".startswith" or ".removeprefix" or "==" or "in", [_, var texts, ..]) =>
            texts.Walk().OfType<Constant>().Select(each => each.Value).OfType<string>(),
        _ => [],
    };

    private static IEnumerable<string> Literals(string pattern)
    {
        try
        {
            // What comes before a well-known folder's name, in ".*Sent Mail", is Gmail's prefix.
            return Globs.Of(pattern, isAnchoredAtStart: true, isAnchoredAtEnd: true)
                .SelectMany(glob => glob is ['*', _, ..] ? new[] { $"[Gmail]/{glob.Trim('*')}", glob.Trim('*') }
                : [glob.Trim('*')])
                .Where(name => !name.Contains('*'));
        }
        catch (UnreadablePythonException)
        {
            return [];
        }
    }

    private string Apply(string name) =>
        evaluator.Apply(function, name) as string ?? throw new UnreadablePythonException();

    /// <summary>A name with slashes between its levels, as Hato has it.</summary>
    private string Levels(string name) => HasInboxPrefix ? name.Replace('.', '/') : name;

    private string NearOf(string name)
    {
        var near = Levels(IsMaildirPlusPlus ? Apply(name).TrimStart('.') : Apply(name));

        // Hato finds a folder with the server's prefix before its name, or without.
        near = HasInboxPrefix && near.StartsWith($"{Inbox}/", StringComparison.Ordinal) ? near[(Inbox.Length + 1)..]
            : near;
        near = near.StartsWith(Prefix, StringComparison.Ordinal) ? near[Prefix.Length..] : near;
        return near.Trim('/') is [_, ..] inside ? inside : Inbox;
    }

    private void Learn(string name, bool isInside)
    {
        var far = Levels(HasInboxPrefix && name.StartsWith($"{Inbox}.", StringComparison.Ordinal)
            ? name[(Inbox.Length + 1)..]
            : name);
        var near = NearOf(name);
        if (Flat(new SyncPart(null, FolderChoice.Everything, [.. map]).NearName(far)) == Flat(near))
            return;

        if (!isInside)
        {
            map.RemoveAll(each => each.Far == far);
            Add(far, near);
        }
        else if (far != Stranger && near.EndsWith(Stranger, StringComparison.Ordinal)
            && near[..^Stranger.Length] is var start
            && (start == "" || Flat(start).EndsWith(separator, StringComparison.Ordinal))
            && far[..^(Stranger.Length + 1)] is var parent)
        {
            // A map also takes the folders inside the one that it names. Few have any, so that is let pass.
            if (!map.Exists(each => each.Far == parent))
                Add(parent, start is "" ? "" : start[..^1]);
        }
        else
        {
            // Gmail's own folders are few, and are named one by one. A name that merely starts alike is let pass.
            IsExact &= name != $"[Gmail]/{Stranger}";
        }
    }

    private string Flat(string name) => name.Replace("/", separator);

    private void Add(string far, string near)
    {
        if (far.Trim('/') == "" || far.Contains('='))
            IsExact &= far.Trim('/') == "";
        else
            map.Add(new(far, near));
    }
}
