using Hato.Scheme.Expansion;
using Hato.Scheme.Sandbox;

namespace Hato.Modules.Sources;

/// <summary>What an implementation brings with it: its features, and the libraries that need no installing.</summary>
internal sealed record Dialect(IReadOnlyList<string> Features, Func<LibraryName, bool> Provides)
{
    public static Dialect OfHato(LibraryCatalog catalog, string[] added) => new(
        [.. Scheme.Expansion.Forms.Features.All, .. added], name => !name.IsInternal && catalog.Find(name) is not null);

    /// <summary>The body of the clause of a <c>cond-expand</c> that this implementation would take.</summary>
    public Syntax[] Choose(Syntax[] clauses)
    {
        var steps = 0;
        foreach (var clause in clauses)
        {
            if (clause is not SyntaxList { Items: [var requirement, .. var body], Tail: null })
                throw clause.Error("malformed cond-expand: expected (requirement form ...), got", clause.ToDatum());
            if (requirement is Identifier { Text: "else" } || IsMet(requirement))
                return body;
        }

        return [];

        bool IsMet(Syntax requirement) => requirement is Identifier feature
            ? Features.Contains(feature.Text)
            : HostStack.Recurse(requirement.AsList("a feature requirement"), items => items switch
            {
                _ when ++steps > Limits.SyntaxDepth => throw requirement.Error("this requirement is too large"),
                [Identifier { Text: "and" }, .. var all] => all.All(IsMet),
                [Identifier { Text: "or" }, .. var any] => any.Any(IsMet),
                [Identifier { Text: "not" }, var negated] => !IsMet(negated),
                [Identifier { Text: "library" }, var name] => Provides(LibraryName.Parse(name)),
                _ => throw requirement.Error("expected a feature requirement, got", requirement.ToDatum()),
            });
    }
}
