using Hato.Scheme.Core;
using Hato.Scheme.Libraries;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Expansion;

/// <summary>A region of a program, and what names mean in it.</summary>
internal abstract class Scope(Scope? parent) : HeapObject
{
    protected Scope? Parent { get; } = parent;

    /// <summary>The top level of the program or library that this scope is in.</summary>
    public abstract TopLevel Top { get; }

    /// <summary>Where the names in a macro that is defined here get their meanings.</summary>
    public Scope MacroScope { get => field ?? this; init; }

    /// <summary>
    /// Whether two identifiers mean the same: one binding, or no binding and one spelling (R7RS 4.3.2).
    /// </summary>
    public static bool MeanTheSame(Name a, Scope scopeOfA, Name b, Scope scopeOfB)
    {
        var (left, right) = (Declared(scopeOfA.Resolve(a, out _)), Declared(scopeOfB.Resolve(b, out _)));
        return left == right && (left is not null || a.Spelling == b.Spelling);

        static Binding? Declared(Binding? binding) => binding is Global { IsDeclared: false } ? null : binding;
    }

    /// <summary>What a name means here, and the scope in which the search for it ended.</summary>
    public Binding? Resolve(Name name, out Scope searched) =>
        Peek(name, out searched) is { } binding ? DeferredBinding.Force(binding) : null;

    /// <summary>The same, but an export of a library that has not been loaded is left deferred.</summary>
    public Binding? Peek(Name name, out Scope searched)
    {
        for (searched = this; ;)
        {
            var depth = 0;
            for (var scope = searched; scope is not null; scope = scope.Parent, depth++)
            {
                if (scope.Find(name) is { } binding)
                    return binding;
            }

            Budget.Work(depth);
            if (name is not Alias alias)
                return null;
            (name, searched) = (alias.Original, alias.DefinedIn);
        }
    }

    public bool Means(Syntax form, Binding keyword) => form is Identifier word && Resolve(word.Name, out _) == keyword;

    /// <summary>Makes a variable for a definition, or finds the one that it redefines.</summary>
    public abstract Binding DeclareVariable(Identifier name);

    /// <summary>Gives a name a meaning that exists already: a keyword, or the variable of another name.</summary>
    public abstract void Declare(Identifier name, Binding binding);

    /// <summary>Declares what a definition names, under the user's name too if a macro has left it free.</summary>
    public Binding Define(Identifier name, Keyword? keyword = null)
    {
        var binding = name.Name is Alias { IsFree: true } alias
            ? Define(new Identifier(alias.Original, name.Location), keyword)
            : keyword;
        if (binding is null)
            return DeclareVariable(name);
        Declare(name, binding);
        return binding;
    }

    protected abstract Binding? Find(Name name);
}

internal sealed class LocalScope(Scope parent) : Scope(parent)
{
    private readonly Dictionary<Name, Binding> bindings = [];

    public override TopLevel Top { get; } = parent.Top;

    public override Variable DeclareVariable(Identifier name)
    {
        var variable = new Variable(name.Name.Spelling);
        Declare(name, variable);
        return variable;
    }

    public override void Declare(Identifier name, Binding binding)
    {
        if (!bindings.TryAdd(name.Name, binding))
            throw name.Error("bound twice in one scope:", name.ToDatum());
    }

    public override void Measure(HeapMeter meter) => meter.Add(200 + (80L * bindings.Count), Parent!);

    protected override Binding? Find(Name name) => bindings.TryGetValue(name, out var binding) ? binding : null;
}
