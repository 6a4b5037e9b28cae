using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Expansion.Macros;

/// <summary>One use of a macro, while its template is being filled in.</summary>
internal sealed class Transcription(Scope definedIn, SourceLocation? useSite, Match[] matches)
{
    private readonly Dictionary<Name, Alias> aliases = [];

    public Match[] Matches { get; } = matches;

    public SourceLocation? UseSite { get; } = useSite;

    /// <summary>Code from a built-in macro is placed at its use, where the user can see it.</summary>
    public SourceLocation? Place(SourceLocation? written) => written?.InUserCode ?? UseSite;

    public Alias Rename(Name name)
    {
        if (!aliases.TryGetValue(name, out var alias))
            aliases[name] = alias = new Alias(name, definedIn);
        return alias;
    }
}

internal abstract class Template
{
    public abstract Syntax Build(Transcription use);

    public sealed class Variable : Template
    {
        public int Index { get; set; }

        public override Syntax Build(Transcription use) => use.Matches[Index].Form!;
    }

    public sealed class Word(Identifier word) : Template
    {
        public override Syntax Build(Transcription use) =>
            new Identifier(use.Rename(word.Name), use.Place(word.Location));
    }

    public sealed class Datum(Syntax literal) : Template
    {
        public override Syntax Build(Transcription use) => literal;
    }

    public sealed class VectorOf(Template items) : Template
    {
        public override Syntax Build(Transcription use)
        {
            var list = (SyntaxList)items.Build(use);
            return new SyntaxVector(list.Items, list.Location);
        }
    }

    /// <summary>
    /// One ellipsis. Each turn takes the next repetition of some variables, and shows it to the template at an index
    /// of its own, since the same variable may also stand whole under an inner ellipsis.
    /// </summary>
    public sealed class Ellipsis
    {
        public List<(int Source, int Turn)> Variables { get; } = [];
    }

    /// <summary>An item of a list template, and the ellipses after it, outermost first.</summary>
    public sealed record Item(Template Template, Ellipsis[] Ellipses)
    {
        public void BuildInto(List<Syntax> output, Transcription use, int level = 0)
        {
            if (level == Ellipses.Length)
            {
                Budget.Tick(48);
                output.Add(Template.Build(use));
                return;
            }

            var variables = Ellipses[level].Variables;
            var turns = use.Matches[variables[0].Source].Repetitions!.Length;
            if (variables.Exists(variable => use.Matches[variable.Source].Repetitions!.Length != turns))
            {
                throw Errors.At(
                    use.UseSite, ErrorKind.Syntax, "variables under one ellipsis matched different numbers of forms");
            }

            for (var turn = 0; turn < turns; turn++)
            {
                foreach (var variable in variables)
                    use.Matches[variable.Turn] = use.Matches[variable.Source].Repetitions![turn];
                BuildInto(output, use, level + 1);
            }
        }
    }

    public sealed class ListOf(Item[] items, Template? tail, SourceLocation? location) : Template
    {
        public override Syntax Build(Transcription use) =>
            HostStack.Recurse((template: this, use), static next => next.template.BuildItems(next.use));

        private Syntax BuildItems(Transcription use)
        {
            var output = new List<Syntax>(items.Length);
            foreach (var item in items)
                item.BuildInto(output, use);

            var rest = tail?.Build(use);
            Budget.Allocate(8L * ((rest as SyntaxList)?.Items.Length ?? 0));
            return SyntaxList.Join([.. output], rest, use.Place(location));
        }
    }
}
