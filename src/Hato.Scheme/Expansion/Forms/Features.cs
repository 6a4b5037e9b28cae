using System.Runtime.InteropServices;
using Hato.Scheme.Execution;
using Hato.Scheme.Libraries;

namespace Hato.Scheme.Expansion.Forms;

/// <summary>Feature identifiers (R7RS appendix B), and <c>cond-expand</c>, which tests them.</summary>
internal static class Features
{
    public const string NoClauseFits = "no clause of this cond-expand fits;";

    public static IReadOnlyList<string> All { get; } =
    [
        "r7rs", "exact-closed", "exact-complex", "ieee-float", "full-unicode", "ratios", "hato", "clr",
        "srfi-0", "srfi-1", "srfi-2", "srfi-6", "srfi-8", "srfi-9", "srfi-11", "srfi-13", "srfi-14", "srfi-16",
        "srfi-18", "srfi-19", "srfi-23", "srfi-26", "srfi-27", "srfi-28", "srfi-35", "srfi-38", "srfi-39", "srfi-41",
        "srfi-48", "srfi-60", "srfi-64", "srfi-69", "srfi-78", "srfi-95", "srfi-98", "srfi-101", "srfi-111", "srfi-113",
        "srfi-115", "srfi-116", "srfi-117", "srfi-121", "srfi-124", "srfi-125", "srfi-127", "srfi-128", "srfi-130",
        "srfi-132", "srfi-133", "srfi-134", "srfi-135", "srfi-141", "srfi-143", "srfi-144", "srfi-145", "srfi-146",
        "srfi-151", "srfi-158", "srfi-159", "srfi-160", "srfi-166", "srfi-197", "regexp-non-greedy",
        "regexp-look-around", "regexp-unicode",
        .. Platform(),
        RuntimeInformation.ProcessArchitecture == Architecture.X64
            ? "x86-64"
            : RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant(),
        BitConverter.IsLittleEndian ? "little-endian" : "big-endian",
    ];

    public static Syntax[] CondExpand(Form form) => Choose(form.Syntax, form.Operands, form.Expander);

    public static IEnumerable<string> Of(Machine machine) => All.Concat(machine.Options.Features);

    /// <summary>The body of the first clause whose requirement is met.</summary>
    public static Syntax[] Choose(Syntax whole, Syntax[] clauses, Expander expander)
    {
        foreach (var clause in clauses)
        {
            if (clause is not SyntaxList { Items: [var requirement, .. var body], Tail: null })
                throw clause.Error("malformed cond-expand: expected (requirement form ...), got", clause.ToDatum());
            if (requirement is Identifier { Text: "else" } || IsMet(requirement, expander))
                return body;
        }

        // R7RS 4.2.1 allows this, but what the clauses were to define will be missed, far from here.
        var asked = Lists.Of(clauses.Select(clause => ((SyntaxList)clause).Items[0].ToDatum()));
        Warnings.Print(whole.Error($"{NoClauseFits} it asks for one of", asked), expander.Machine);
        return [];
    }

    private static string[] Platform() =>
        OperatingSystem.IsWindows() ? ["windows"] : ["posix", "unix", OperatingSystem.IsLinux() ? "gnu-linux" : "bsd"];

    private static bool IsMet(Syntax requirement, Expander expander) =>
        requirement is Identifier feature
            ? Of(expander.Machine).Contains(feature.Text)
            : expander.Nested(requirement, requirement.AsList("a feature requirement"), items => items switch
            {
                [Identifier { Text: "and" }, .. var all] => all.All(each => IsMet(each, expander)),
                [Identifier { Text: "or" }, .. var any] => any.Any(each => IsMet(each, expander)),
                [Identifier { Text: "not" }, var negated] => !IsMet(negated, expander),
                [Identifier { Text: "library" }, var name] =>
                    expander.Machine.Libraries.Exists(LibraryName.Parse(name)),
                _ => throw requirement.Error("expected a feature requirement, got", requirement.ToDatum()),
            });
}
