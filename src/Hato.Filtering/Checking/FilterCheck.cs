using Hato.Configuration;
using Hato.Filtering.Matching;
using Hato.Scheme.Core;
using Hato.Scheme.Programs;
using Hato.Scheme.Text;
using static Hato.Scheme.Core.Expression;

namespace Hato.Filtering.Checking;

/// <summary>Finds what mistakes it can in a filter that has been compiled and not yet run.</summary>
internal static class FilterCheck
{
    /// <summary>In the order of their places.</summary>
    public static List<Finding> Run(RepeatableProgram program, Patterns patterns)
    {
        var code = new FilterCode(program.Expanded);
        var arguments = new ArgumentChecks(code, patterns);
        var unavoidable = new Lazy<HashSet<Expression>>(() => [.. code.FindUnavoidable()]);
        var findings = new List<Finding>();
        foreach (var name in program.TakeUnboundNames())
        {
            var hint = Spelling.Nearest(name.Text, program.Names) is { } nearest
                ? $"; did you mean \"{nearest}\"?"
                : "";
            Add(
                new(name.Location, $"\"{name.Text}\" is not defined{hint}", Severity.Error),
                part => part is Reference { Variable: Global { IsDeclared: false } global }
                    && global.Name.Text == name.Text);
        }

        foreach (var wrong in program.FindWrongCalls())
        {
            Add(
                new(wrong.Location, wrong.Reason, Severity.Error),
                part => part is Call call && call.Location == wrong.Location);
        }

        foreach (var call in code.All.OfType<Call>())
        {
            foreach (var finding in arguments.Check(call))
                Add(finding, part => part == call);
        }

        var results = new ResultChecks(code);
        findings.AddRange(results.Check());
        foreach (var wrong in results.FindWrongResults())
        {
            var text = "a result is a folder's name in double quotes, a list of those, or #f; not "
                + Printer.Abbreviate(wrong.Value);
            Add(new(wrong.Location, text, Severity.Error), part => part == wrong);
        }

        return
        [
            .. findings.OrderBy(each => (each.Place?.Line, each.Place?.Column)).ThenByDescending(each => each.Severity)
                .DistinctBy(each => each.Message),
        ];

        void Add(Finding finding, Func<Expression, bool> isCause) => findings.Add(
            finding.Severity == Severity.Error && unavoidable.Value.Any(isCause)
                ? finding with { Severity = Severity.Fatal }
                : finding);
    }
}
