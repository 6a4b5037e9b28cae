using Hato.Import.Python;
using Hato.Import.Reading;
using Hato.Import.Syncing;
using Hato.Mail.Imap;
using static Hato.Import.Python.Expression;

namespace Hato.Import.OfflineImap;

/// <summary>Finds the folders that a <c>folderfilter</c> lets through, as choices any of which may have one.</summary>
internal sealed class FolderFilter(Lambda function, Report report, Place place)
{
    private const int MostChoices = 20;

    private readonly Evaluator evaluator = new(report, place);

    /// <exception cref="UnreadablePythonException">No patterns can say it.</exception>
    public List<FolderChoice> ToChoices() => Read(function.Body);

    private static List<FolderChoice> Only(IEnumerable<string> patterns) =>
        [new([.. patterns.Where(each => each != "")], [])];

    private static IEnumerable<string> Spellings(string text) => new[]
    {
        text, text.ToUpperInvariant(),
        System.Globalization.CultureInfo.InvariantCulture.TextInfo.ToTitleCase(text.ToLowerInvariant()),
    }.Distinct();

    private bool IsName(Expression expression) => expression == new Name(function.Parameter);

    private List<FolderChoice> Read(Expression test) => test switch
    {
        _ when !test.Walk().Any(IsName) => Evaluator.IsTrue(evaluator.Evaluate(test)) ? [FolderChoice.Everything] : [],
        Call("not", [var inner]) => Complement(Read(inner)),
        Call("bool", [var inner]) => Read(inner),
        Call("or", [var left, var right]) => [.. Read(left), .. Read(right)],
        Call("and", [var left, var right]) => Intersect(Read(left), Read(right)),
        Call("if", [var condition, var yes, var no]) =>
            [.. Intersect(Read(condition), Read(yes)), .. Intersect(Complement(Read(condition)), Read(no))],
        Call("==", [Call(".find", [var name, var part]), Constant(-1L)]) =>
            Complement(Read(new Call("in", part, name))),
        Call("==", [Call inner, Constant(null or false)]) => Complement(Read(inner)),
        Call("==", [Call("[:]", [var name, Constant(null or 0L), _]), var start]) =>
            Read(new Call(".startswith", name, start)),
        Call("==", [Constant constant, var name]) => Fitting(name, Texts(constant)),
        Call("in", [var name, Constant(string text)]) when IsName(name) => Only([text]),
        Call("in", [var part, var name]) when !part.Walk().Any(IsName) =>
            Fitting(name, Texts(part).Select(each => $"*{each}*")),
        Call("==" or "in", [var name, var names]) => Fitting(name, Texts(names)),
        Call(".startswith", [var name, var starts]) => Fitting(name, Texts(starts).Select(each => $"{each}*")),
        Call(".endswith", [var name, var ends]) => Fitting(name, Texts(ends).Select(each => $"*{each}")),
        Call("re.search" or "re.match" or "re.fullmatch", [var pattern, var name, .. var flags]) search => Fitting(
            flags is [] ? name : new Call(".lower", name),
            Texts(pattern)
                .SelectMany(each => Globs.Of(each, search.Function != "re.search", search.Function == "re.fullmatch"))),
        Call("any", [Comprehension each]) => [.. Instances(each).SelectMany(Read)],
        Call("all", [Comprehension each]) =>
            Instances(each).Select(Read).Aggregate((List<FolderChoice>)[FolderChoice.Everything], Intersect),
        _ => throw new UnreadablePythonException(),
    };

    private IEnumerable<string> Texts(Expression constant) => evaluator.Evaluate(constant) switch
    {
        string text => [text],
        object?[] items => items.OfType<string>(),
        Dictionary<string, object?> table => table.Keys,
        _ => throw new UnreadablePythonException(),
    };

    private List<FolderChoice> Fitting(Expression subject, IEnumerable<string> patterns)
    {
        if (IsName(subject))
            return Only(patterns);
        if (subject is not Call(".lower" or ".upper", [var name]) || !IsName(name))
            throw new UnreadablePythonException();
        report.Note(place, "Hato's patterns heed case, so each name is given in its usual spellings");
        return Only(patterns.SelectMany(Spellings));
    }

    private IEnumerable<Expression> Instances(Comprehension each) =>
        Texts(each.Items).Select(item => Replace(each.Element, new Name(each.Variable), new Constant(item)));

    private Expression Replace(Expression within, Name variable, Constant value)
    {
        report.Spend(place, 100);
        return within == variable ? value
            : within is Call call
            ? call with { Arguments = [.. call.Arguments.Select(each => Replace(each, variable, value))] }
            : within;
    }

    private List<FolderChoice> Complement(List<FolderChoice> choices) => choices
        .Select(choice => (List<FolderChoice>)
        [
            .. choice.Included.Contains("*") ? [] : new[] { new FolderChoice(["*"], choice.Included) },
            .. choice.Excepted is [] ? [] : Only(choice.Excepted),
        ])
        .Aggregate((List<FolderChoice>)[FolderChoice.Everything], Intersect);

    private List<FolderChoice> Intersect(List<FolderChoice> left, List<FolderChoice> right) =>
        left.Count * right.Count > MostChoices * MostChoices ? throw new UnreadablePythonException()
            : FolderChoice.Union(left.SelectMany(one => right.Select(other => Intersect(one, other))), report, place);

    private FolderChoice Intersect(FolderChoice one, FolderChoice other)
    {
        report.Spend(place, one.Excepted.Length + other.Excepted.Length + 1);

        // A pattern that fits another's text fits all the names that the other does.
        var (narrow, wide) = other.IsList || one.Included.Contains("*") ? (other, one) : (one, other);
        var covering = wide with { Excepted = [] };
        return narrow.Included.All(each => !MailboxPatterns.IsPattern(each) || covering.Has(each, report, place))
            ? new([.. narrow.Included.Where(each => covering.Has(each, report, place))],
                [.. one.Excepted, .. other.Excepted])
            : throw new UnreadablePythonException();
    }
}
