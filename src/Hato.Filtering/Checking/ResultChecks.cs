using Hato.Scheme.Core;
using Hato.Scheme.Data;
using static Hato.Scheme.Core.Expression;

namespace Hato.Filtering.Checking;

/// <summary>
/// Finds folders' names that never become the filter's result, and results that are no folder's name.
/// </summary>
internal sealed class ResultChecks(FilterCode code)
{
    public IEnumerable<Finding> Check() => [.. FindDropped(), .. FindPipes()];

    /// <summary>The constants that the filter may end with, and that are no result.</summary>
    public IEnumerable<Quote> FindWrongResults() => code.ResultsOf(code.Whole).OfType<Quote>().Where(quote =>
        (Lists.IsList(quote.Value) ? Lists.ToArray(quote.Value) : [quote.Value])
            .Any(item => item is { AsString: null, IsFalse: false, IsUnspecified: false }));

    private IEnumerable<Finding> FindDropped()
    {
        // A string that opens a procedure is its documentation.
        var documentation =
            code.All.OfType<Lambda>().Select(lambda => (lambda.Body as Begin)?.Steps[0]).OfType<Quote>().ToHashSet();
        return
            from step in code.All.SelectMany(IgnoredParts)
            where step is not Quote quote || !documentation.Contains(quote)
            from result in code.ResultsOf(step)
            let name = Describe(result)
            where name is not null
            select new Finding(
                (result as Quote)?.Location ?? (result as Call)?.Location ?? (result as Reference)?.Location,
                $"{name} is thrown away, since only a filter's last value counts; "
                + "write (return ...) around it, or join the rules with cond",
                Severity.Warning);
    }

    private IEnumerable<Expression> IgnoredParts(Expression expression) => expression switch
    {
        Begin { Steps: [.. var first, _] } => first,
        Call { Arguments: [Lambda each, ..] } call when code.NameOf(call) == "for-each" => [each.Body],
        _ => [],
    };

    private string? Describe(Expression result) =>
        code.StringsIn(result).FirstOrDefault() is { Text: [_, ..] text } ? $"\"{text}\""
        : result is Call call
            && code.NameOf(call) is ("auto-list" or "string-append" or "sprintf" or "date-string") and var name
            ? $"the name that {name} gives"
        : null;

    private IEnumerable<Finding> FindPipes() =>
        from given in code.All.OfType<Call>()
            .Where(call => call.Arguments is not [] && code.NameOf(call) is "return" or "fileinto")
            .Select(call => call.Arguments[0])
            .Append(code.Whole)
        from result in code.ResultsOf(given)
        from written in code.StringsIn(
            result is Call { Arguments: [var start, ..] } call && code.NameOf(call) == "string-append" ? start : result)
        where written.Text.StartsWith('|')
        let words = written.Text[1..].Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => $" \"{word}\"")
        select new Finding(
            written.Place,
            $"\"{written.Text}\" is taken for a folder's name; "
            + $"to deliver to a program, write (pipe-to{string.Concat(words)})",
            Severity.Warning);
}
