using static Hato.Scheme.Core.Expression;

namespace Hato.Scheme.Core;

/// <summary>Finds the local procedures that are really loops.</summary>
internal static class Loops
{
    /// <summary>Binds procedures around a body. Every use of their variables must have been counted.</summary>
    public static Expression Bind(Variable[] variables, Lambda[] procedures, Expression body) =>
        (variables, procedures) is ([var label], [var procedure])
        && body is Call start
        && IsCallOf(start, label, procedure)
        && label.Uses == 1 + CountTailCalls(label, procedure)
            ? new Loop(label, procedure, start.Arguments)
            : new Fix(variables, procedures, body);

    public static int CountTailCalls(Variable label, Lambda procedure)
    {
        var count = 0;
        var tails = new Stack<Expression>([procedure.Body]);
        while (tails.TryPop(out var tail))
        {
            Sandbox.Budget.Tick();
            if (tail is Call call && IsCallOf(call, label, procedure))
                count++;
            foreach (var inner in TailsOf(tail))
                tails.Push(inner);
        }

        return count;
    }

    private static bool IsCallOf(Call call, Variable label, Lambda procedure) =>
        call.Procedure is Reference callee
        && callee.Variable == label
        && !procedure.HasRest
        && call.Arguments.Length == procedure.Parameters.Length;

    private static Expression[] TailsOf(Expression expression) => expression switch
    {
        If choice => [choice.Consequent, choice.Alternative],
        Or choice => [choice.Second],
        Begin sequence => [sequence.Steps[^1]],
        Let let => [let.Body],
        Fix fix => [fix.Body],
        Loop loop => [loop.Procedure.Body],
        _ => [],
    };
}
