using System.Collections.Immutable;
using System.Text.RegularExpressions;
using Hato.Import.Reading;
using static Hato.Import.Python.Expression;

namespace Hato.Import.Python;

/// <summary>
/// Works out what an expression gives, where that takes nothing but operations on text. A value is a string, a long, a
/// bool, null, an array of values or a dictionary. Anything else throws <see cref="UnreadablePythonException"/>.
/// </summary>
internal sealed partial class Evaluator(Report report, Place place)
{
    private const int LongestPattern = 2000;
    private const long RegexCost = 500;

    private static readonly TimeSpan RegexTime = TimeSpan.FromMilliseconds(500);

    /// <summary>The value of a setting that must be a constant.</summary>
    public static object? Read(Setting setting, Report report)
    {
        try
        {
            return new Evaluator(report, setting.Place).Evaluate(PythonParser.Parse(setting.Value));
        }
        catch (UnreadablePythonException)
        {
            throw setting.Place.Error($"{setting.Key} takes quoted strings in parentheses, as in (\"a\", \"b\")");
        }
    }

    /// <summary>A lone value counts as a list of one, since its comma is often forgotten.</summary>
    public static string[] ReadList(Setting? setting, Report report) => setting is null or { Value: "" } ? []
        : Read(setting, report) is var value && (value as object?[] ?? [value]) is var items
            && items.All(item => item is string or long)
            ? [.. items.Select(item => $"{item}".Replace("\0", ""))]
            : throw setting.Place.Error($"{setting.Key} takes a list of strings");

    public static bool IsTrue(object? value) => value is not (null or false or 0L or "" or object?[] { Length: 0 });

    public object? Evaluate(Expression expression) => Evaluate(expression, []);

    public object? Apply(Lambda function, string argument) =>
        Evaluate(function.Body, ImmutableDictionary<string, object?>.Empty.Add(function.Parameter, argument));

    private static object? CallOnText(string method, string text, object?[] arguments) => (method, arguments) switch
    {
        (".lower" or ".casefold", []) => text.ToLowerInvariant(),
        (".upper", []) => text.ToUpperInvariant(),
        (".capitalize", []) => text == "" ? "" : char.ToUpperInvariant(text[0]) + text[1..].ToLowerInvariant(),
        (".title", []) => Letters().Replace(text, word => (string)CallOnText(".capitalize", word.Value, [])!),
        (".strip", []) => text.Trim(),
        (".strip", [string marks]) => text.Trim([.. marks]),
        (".lstrip", [string marks]) => text.TrimStart([.. marks]),
        (".rstrip", [string marks]) => text.TrimEnd([.. marks]),
        (".removeprefix", [string start]) =>
            text.StartsWith(start, StringComparison.Ordinal) ? text[start.Length..] : text,
        (".replace", [string { Length: > 0 } old, string { Length: < 256 } by]) => text.Replace(old, by),
        (".split", [string { Length: > 0 } mark]) => text.Split(mark).ToArray<object?>(),
        (".find", [string part]) => (long)text.IndexOf(part, StringComparison.Ordinal),
        (".startswith", [var starts]) => Each(starts).Any(start => text.StartsWith(start, StringComparison.Ordinal)),
        (".endswith", [var ends]) => Each(ends).Any(end => text.EndsWith(end, StringComparison.Ordinal)),
        _ => throw new UnreadablePythonException(),
    };

    private static IEnumerable<string> Each(object? texts) => (texts as object?[] ?? [texts]).OfType<string>();

    private static int IndexIn(int length, object? index, int otherwise) =>
        index is long number ? (int)Math.Clamp(number < 0 ? length + number : number, 0, length) : otherwise;

    private object? Evaluate(Expression expression, ImmutableDictionary<string, object?> scope)
    {
        var value = expression switch
        {
            Constant constant => constant.Value,
            Name { Text: "re.I" or "re.IGNORECASE" } => RegexOptions.IgnoreCase,
            Name name when scope.TryGetValue(name.Text, out var bound) => bound,
            Sequence sequence => Array.ConvertAll(sequence.Items, Part),
            Table table => table.Keys.Zip(table.Values).GroupBy(pair => $"{Part(pair.First)}")
                .ToDictionary(same => same.Key, same => Part(same.Last().Second)),
            Comprehension each when Part(each.Items) is object?[] items =>
                Array.ConvertAll(items, item => Evaluate(each.Element, scope.SetItem(each.Variable, item))),
            Call("if", [var test, var yes, var no]) => Part(IsTrue(Part(test)) ? yes : no),
            Call("and" or "or", [var left, var right]) call =>
                Part(left) is var first && IsTrue(first) == (call.Function == "and") ? Part(right) : first,
            Call call => Apply(call.Function, Array.ConvertAll(call.Arguments, Part)),
            _ => throw new UnreadablePythonException(),
        };
        report.Spend(place, 4 + ((value as string)?.Length ?? (value as object?[])?.Length ?? 0));
        return value is string { Length: > ImportLimits.ValueLength } ? throw new UnreadablePythonException() : value;

        object? Part(Expression part) => Evaluate(part, scope);
    }

    private object? Apply(string function, object?[] arguments) => (function, arguments) switch
    {
        ("not", [var value]) => !IsTrue(value),
        ("bool", [var value]) => IsTrue(value),
        ("str" or "list" or "tuple" or "set" or "flags=", [var value]) => value,
        ("==", [var left, var right]) => Equals(left, right),
        ("<" or ">" or "<=" or ">=", [long left, long right]) =>
            left == right ? function.Length == 2 : left < right == (function[0] == '<'),
        ("+", [string left, string right]) => left + right,
        ("+", [object?[] left, object?[] right]) => (object?[])[.. left, .. right],
        ("in", [string part, string text]) => text.Contains(part, StringComparison.Ordinal),
        ("in", [var item, object?[] items]) => items.Contains(item),
        ("in", [string key, Dictionary<string, object?> table]) => table.ContainsKey(key),
        ("any", [object?[] items]) => items.Any(IsTrue),
        ("all", [object?[] items]) => items.All(IsTrue),
        ("len", [string text]) => (long)text.Length,
        (".keys", [Dictionary<string, object?> table]) => table.Keys.ToArray<object?>(),
        (".get", [Dictionary<string, object?> table, string key, .. var rest]) =>
            table.GetValueOrDefault(key, rest.FirstOrDefault()),
        ("[]", [Dictionary<string, object?> table, string key]) => table.GetValueOrDefault(key),
        ("[]", [object?[] items, long index]) => items.ElementAtOrDefault(IndexIn(items.Length, index, 0)),
        ("[]", [string text, long index]) => $"{text.ElementAtOrDefault(IndexIn(text.Length, index, 0))}",
        ("[:]", [string text, var start, var end]) when IndexIn(text.Length, start, 0) is var from =>
            text[from..Math.Max(from, IndexIn(text.Length, end, text.Length))],
        ("re.sub", [string pattern, string { Length: < 256 } by, string text, .. var rest]) => Search(
            pattern, rest, regex => regex.Replace(text, GroupReference().Replace(by.Replace("$", "$$"), "$${$1$2}"))),
        ("re.search" or "re.match" or "re.fullmatch", [string pattern, string text, .. var rest]) => Search(
            function switch { "re.match" => $@"\A(?:{pattern})", "re.search" => pattern, _ => $@"\A(?:{pattern})\z" },
            rest,
            regex => regex.IsMatch(text) ? true : null),
        (_, [string text, .. var rest]) => CallOnText(function, text, rest),
        _ => throw new UnreadablePythonException(),
    };

    private object? Search(string pattern, object?[] flags, Func<Regex, object?> use)
    {
        report.Spend(place, RegexCost);
        try
        {
            return pattern.Length > LongestPattern ? throw new UnreadablePythonException() : use(new Regex(
                pattern.Replace("(?P<", "(?<").Replace(@"\_", "_"), flags.OfType<RegexOptions>().FirstOrDefault(),
                RegexTime));
        }
        catch (Exception failure) when (failure is ArgumentException or RegexMatchTimeoutException)
        {
            throw new UnreadablePythonException();
        }
    }

    [GeneratedRegex(@"\\([0-9])|\\g<(\w+)>")]
    private static partial Regex GroupReference();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Letters();
}
