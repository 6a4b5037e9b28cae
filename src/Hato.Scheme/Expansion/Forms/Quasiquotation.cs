using Hato.Scheme.Core;
using static Hato.Scheme.Core.Expression;

namespace Hato.Scheme.Expansion.Forms;

/// <summary>Quasiquotation (R7RS 4.2.8). A part with nothing to fill in stays a constant.</summary>
internal sealed class Quasiquotation(Form form)
{
    public static readonly ExpressionKeyword Keyword = new("(quasiquote template)", Expand);

    private static Expression Expand(Form form) =>
        form.Operands is [var template] ? new Quasiquotation(form).Build(template, 0) : throw form.Malformed();

    private Expression Build(Syntax template, int level) => template switch
    {
        SyntaxList { Items: [var word, _, _, ..] items, Tail: null } when IsUnquoting(word) =>
            BuildMarked(MarkerOf(word)!, word, items[1..], level),
        SyntaxList list => Nested(list, level),
        SyntaxVector vector => Nested(vector.AsList(), level, isVector: true) is not Quote and var items
            ? form.Call("list->vector", items)
            : new Quote(vector.ToDatum()),
        _ => new Quote(template.ToDatum()),
    };

    private Expression Nested(SyntaxList list, int level, bool isVector = false) =>
        form.Expander.Nested(list, (self: this, list, level, isVector), static next =>
            next.self.BuildList(next.list, next.level, next.isVector));

    private Expression BuildList(SyntaxList list, int level, bool isVector)
    {
        // (a unquote b) is (a . ,b), so a marker may stand next to last as well as first.
        var items = list.Items;
        var marker = !isVector && list.Tail is null && items.Length >= 2 ? MarkerOf(items[^2]) : null;
        var tail = marker is null
            ? list.Tail is null ? new Quote(Value.Null) : Build(list.Tail, level)
            : BuildMarked(marker, items[^2], [items[^1]], level);
        var isConstant = tail is Quote;

        var run = new Stack<Expression>();
        for (var i = items.Length - (marker is null ? 1 : 3); i >= 0; i--)
        {
            // R6RS 11.17 lets either marker have several operands here, which is what ,,@x leaves.
            if (level == 0 && items[i] is SyntaxList { Items: [var head, _, ..] parts, Tail: null }
                && IsUnquoting(head))
            {
                var operands = form.ExpandEach(parts[1..]);
                if (MarkerOf(head) == AuxiliaryKeyword.UnquoteSplicing)
                    tail = form.Call("append", [.. operands, Prepend(run, tail)]);
                else
                    Array.ForEach([.. operands.Reverse()], run.Push);
                isConstant = false;
            }
            else
            {
                run.Push(Build(items[i], level));
                isConstant &= run.Peek() is Quote;
            }
        }

        return isConstant ? new Quote(list.ToDatum()) : Prepend(run, tail);
    }

    private Expression BuildMarked(Binding marker, Syntax word, Syntax[] operands, int level)
    {
        if (level == 0 && marker == AuxiliaryKeyword.UnquoteSplicing)
            throw word.Error("unquote-splicing must be an item of a list or vector");

        if (level == 0 && operands.Length > 1)
            throw word.Error("unquote with several operands must be an item of a list or vector");

        // Never a Quote, which would be taken for a part of the template that needs no filling in.
        if (level == 0 && marker == AuxiliaryKeyword.Unquote)
            return form.Expand(operands[0]) is var value && value is Quote ? new Begin([value]) : value;

        var rest = Nested(new SyntaxList(operands, null, word.Location), marker == Keyword ? level + 1 : level - 1);
        return rest is Quote constant
            ? new Quote(new Pair(word.ToDatum(), constant.Value))
            : form.Call("cons", new Quote(word.ToDatum()), rest);
    }

    private bool IsUnquoting(Syntax word) => MarkerOf(word) is AuxiliaryKeyword;

    private Binding? MarkerOf(Syntax syntax) =>
        syntax is Identifier word
        && form.Scope.Resolve(word.Name, out _) is { } binding
        && (binding == Keyword || binding == AuxiliaryKeyword.Unquote || binding == AuxiliaryKeyword.UnquoteSplicing)
            ? binding
            : null;

    /// <summary>Empties the run of items onto the front of the tail.</summary>
    private Expression Prepend(Stack<Expression> run, Expression tail)
    {
        var result = run.Count == 0 ? tail : form.Call(run.Count == 1 ? "cons" : "cons*", [.. run, tail]);
        run.Clear();
        return result;
    }
}
