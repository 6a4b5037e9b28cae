using System.Runtime.InteropServices;
using Hato.Scheme.Libraries;

namespace Hato.Scheme.Expansion.Forms;

/// <summary>Feature identifiers (R7RS appendix B), and <c>cond-expand</c>, which tests them.</summary>
internal static class Features
{
    public static IReadOnlyList<string> All { get; } =
    [
        "r7rs", "exact-closed", "exact-complex", "ieee-float", "full-unicode", "ratios", "hato", "clr",
        .. Platform(),
        RuntimeInformation.ProcessArchitecture == Architecture.X64
            ? "x86-64"
            : RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant(),
        BitConverter.IsLittleEndian ? "little-endian" : "big-endian",
    ];

    public static Syntax[] CondExpand(Form form) => Choose(form.Operands, form.Expander);

    /// <summary>The body of the first clause whose requirement is met.</summary>
    public static Syntax[] Choose(Syntax[] clauses, Expander expander)
    {
        foreach (var clause in clauses)
        {
            if (clause is not SyntaxList { Items: [var requirement, .. var body], Tail: null })
                throw clause.Error("malformed cond-expand: expected (requirement form ...), got", clause.ToDatum());
            if (requirement is Identifier { Text: "else" } || IsMet(requirement, expander))
                return body;
        }

        return [];
    }

    private static string[] Platform() =>
        OperatingSystem.IsWindows() ? ["windows"] : ["posix", "unix", OperatingSystem.IsLinux() ? "gnu-linux" : "bsd"];

    private static bool IsMet(Syntax requirement, Expander expander) =>
        requirement is Identifier feature
            ? All.Contains(feature.Text)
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
