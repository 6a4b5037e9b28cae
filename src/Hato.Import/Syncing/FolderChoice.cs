using Hato.Import.Reading;
using Hato.Mail.Imap;

namespace Hato.Import.Syncing;

/// <summary>
/// The folders that one source's <c>mailboxes</c> can choose: those that fit a pattern and no exception.
/// </summary>
internal sealed record FolderChoice(string[] Included, string[] Excepted)
{
    public static FolderChoice Everything { get; } = new(["*"], []);

    /// <summary>Whether it names each of its folders.</summary>
    public bool IsList => !Included.Any(MailboxPatterns.IsPattern);

    public bool Has(string name, Report report, Place place) =>
        Included.Any(pattern => Fits(pattern, name, report, place))
        && !Excepted.Any(pattern => Fits(pattern, name, report, place));

    /// <summary>The same without the exceptions that except nothing, nor the names that are excepted.</summary>
    public FolderChoice Simplify(Report report, Place place)
    {
        var patterns = Included.Where(MailboxPatterns.IsPattern).Distinct().ToArray();
        string[] included = patterns.Contains("*") ? ["*"]
            : [.. Included.Distinct().Where(each => MailboxPatterns.IsPattern(each) || Has(each, report, place))];
        return new(included, [.. Excepted.Distinct().Where(MayExcept)]);

        bool MayExcept(string exception) => patterns.Any(
            pattern => MailboxPatterns.IsPattern(exception) || Fits(pattern, exception, report, place));
    }

    /// <summary>Choices that share no folder and have all of these, in as few as can be.</summary>
    public static List<FolderChoice> Union(IEnumerable<FolderChoice> choices, Report report, Place place)
    {
        List<FolderChoice> union = [];
        foreach (var choice in choices.Select(each => each.Simplify(report, place)).OrderBy(each => each.IsList))
        {
            // A name that is already chosen needs no second source.
            var rest = choice.IsList
                ? choice with
                {
                    Included =
                    [.. choice.Included.Where(name => !union.Exists(each => each.Has(name, report, place)))]
                }
                : choice;
            if (rest.Included is [])
                continue;

            if (union.FindIndex(each => each.Join(rest, report, place) is not null) is >= 0 and var index)
                union[index] = union[index].Join(rest, report, place)!;
            else
                union.Add(rest);
        }

        return union;
    }

    /// <summary>
    /// One choice that has the folders of both, or null if the exceptions of one would spoil the other.
    /// </summary>
    public FolderChoice? Join(FolderChoice other, Report report, Place place)
    {
        report.Spend(place, Included.Length + Excepted.Length + other.Included.Length + other.Excepted.Length);
        if (IsList && !other.IsList)
            return other.Join(this, report, place);

        var joined = new FolderChoice(
            [.. Included, .. other.Included], other.IsList ? [.. Excepted.Except(other.Included)] : Excepted);
        var isExact = other.IsList
            ? other.Included.All(name => joined.Has(name, report, place))
            : Excepted.ToHashSet().SetEquals(other.Excepted);
        return isExact ? joined.Simplify(report, place) : null;
    }

    private static bool Fits(string pattern, string name, Report report, Place place)
    {
        var isPattern = MailboxPatterns.IsPattern(pattern);
        report.Spend(place, isPattern ? 1 + ((long)pattern.Length * name.Length / 8) : 1);
        return isPattern ? MailboxPatterns.Matches(pattern, name, '/')
            : pattern == name || (ImapMailbox.IsInbox(pattern) && ImapMailbox.IsInbox(name));
    }
}
