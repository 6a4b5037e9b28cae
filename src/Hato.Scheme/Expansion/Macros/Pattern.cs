using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Expansion.Macros;

internal readonly record struct MatchContext(Scope DefinedIn, Scope UsedIn);

internal abstract class Pattern
{
    /// <summary>Tests a form, and records what each pattern variable matched at that variable's index.</summary>
    public abstract bool TryMatch(Syntax form, MatchContext context, Match[] matches);

    public sealed class Anything : Pattern
    {
        public override bool TryMatch(Syntax form, MatchContext context, Match[] matches) => true;
    }

    public sealed class Variable(int index) : Pattern
    {
        public override bool TryMatch(Syntax form, MatchContext context, Match[] matches)
        {
            matches[index] = new Match(form, null);
            return true;
        }
    }

    public sealed class Word(Name literal) : Pattern
    {
        public override bool TryMatch(Syntax form, MatchContext context, Match[] matches) =>
            form is Identifier word && Scope.MeanTheSame(literal, context.DefinedIn, word.Name, context.UsedIn);
    }

    public sealed class Datum(Value value) : Pattern
    {
        public override bool TryMatch(Syntax form, MatchContext context, Match[] matches) =>
            form is Literal literal && Equivalence.Equal(literal.Value, value);
    }

    public sealed class VectorOf(Pattern items) : Pattern
    {
        public override bool TryMatch(Syntax form, MatchContext context, Match[] matches) =>
            form is SyntaxVector vector && items.TryMatch(vector.AsList(), context, matches);
    }

    /// <summary>The pattern before an ellipsis, and the indexes of the variables in it.</summary>
    public sealed record Repeated(Pattern Pattern, int FirstVariable, int VariableCount)
    {
        public bool TryMatch(ReadOnlySpan<Syntax> forms, MatchContext context, Match[] matches)
        {
            var collected = new Match[VariableCount][];
            for (var v = 0; v < VariableCount; v++)
                collected[v] = new Match[forms.Length];

            for (var i = 0; i < forms.Length; i++)
            {
                if (!Pattern.TryMatch(forms[i], context, matches))
                    return false;
                for (var v = 0; v < VariableCount; v++)
                    collected[v][i] = matches[FirstVariable + v];
            }

            for (var v = 0; v < VariableCount; v++)
                matches[FirstVariable + v] = new Match(null, collected[v]);
            return true;
        }
    }

    public sealed class ListOf(Pattern[] before, Repeated? repeated, Pattern[] after, Pattern? tail) : Pattern
    {
        public override bool TryMatch(Syntax form, MatchContext context, Match[] matches) =>
            HostStack.Recurse((pattern: this, form, context, matches), static next =>
                next.pattern.TryMatchItems(next.form, next.context, next.matches));

        private static bool TryMatchEach(
            Pattern[] patterns, ReadOnlySpan<Syntax> forms, MatchContext context, Match[] matches)
        {
            for (var i = 0; i < patterns.Length; i++)
            {
                if (!patterns[i].TryMatch(forms[i], context, matches))
                    return false;
            }

            return true;
        }

        private bool TryMatchItems(Syntax form, MatchContext context, Match[] matches)
        {
            // Anything that is not a list is an improper list of no items, which (a ... . rest) matches.
            var (items, end) = form is SyntaxList list ? (list.Items, list.Tail) : ([], form);
            var spare = items.Length - before.Length - after.Length;
            if (spare < 0 || (tail is null && (end is not null || (spare > 0 && repeated is null))))
                return false;

            Budget.Work(items.Length);
            var used = repeated is null ? before.Length : items.Length;
            return TryMatchEach(before, items, context, matches)
                && (repeated?.TryMatch(items.AsSpan(before.Length, spare), context, matches) ?? true)
                && TryMatchEach(after, items.AsSpan(items.Length - after.Length), context, matches)
                && (tail?.TryMatch((form as SyntaxList)?.Skip(used) ?? form, context, matches) ?? true);
        }
    }
}
