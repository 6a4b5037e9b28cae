using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using static Hato.Scheme.Core.Expression;

namespace Hato.Scheme.Simplification;

/// <summary>Decides which calls are replaced by the procedure's body. Code grows by a bounded factor at most.</summary>
internal sealed class InliningPolicy
{
    private const int SmallLocalProcedure = 40;
    private const int SmallBuiltInProcedure = 64;
    private const int MostDepth = 8;
    private const int MostGrowth = 4;

    private readonly Dictionary<Variable, int> uses = [];
    private readonly Dictionary<Lambda, (int Size, int SelfUses)> surveys = [];
    private long allowance = 1000;

    public InliningPolicy(Expression form)
    {
        foreach (var part in form.Descendants())
        {
            allowance += MostGrowth;
            if (part.Mentioned is Variable variable)
                uses[variable] = UsesOf(variable) + 1;
        }
    }

    /// <summary>How many inlined calls the simplifier is inside.</summary>
    public int Depth { get; set; }

    private bool HasRoom => allowance > 0 && Depth < MostDepth;

    public void CountExpression() => allowance--;

    public bool ShouldInline(KnownProcedure procedure, int argumentCount) =>
        CanEnter(procedure, argumentCount)
        && Survey(procedure.Source, procedure.Original) is (var size, 0)
        && (size <= SmallLocalProcedure || UsesOf(procedure.Original) == 1);

    /// <summary>Whether it is a loop that this one call starts, and so can be run where the call stands.</summary>
    public bool ShouldMove(KnownProcedure procedure, int argumentCount) =>
        CanEnter(procedure, argumentCount)
        && Survey(procedure.Source, procedure.Original) is (_, > 0 and var selfUses)
        && UsesOf(procedure.Original) == selfUses + 1
        && Loops.CountTailCalls(procedure.Original, procedure.Source) == selfUses;

    /// <summary>The code of a built-in procedure that is written in Scheme, if this call should inline it.</summary>
    /// <remarks>One that makes closures would gain nothing, and their errors would be placed at this call.</remarks>
    public Lambda? ChooseBuiltIn(Global global, int argumentCount)
    {
        var closure = global.Value.Object as Closure ?? (global.Value.Object as CaseLambda)?.ClauseFor(argumentCount);
        return HasRoom
            && closure?.Code is { Captured: [], Self: null, Source: var source }
            && Takes(source, argumentCount)
            && Survey(source, global) is ( <= SmallBuiltInProcedure, 0)
            && !source.Body.Descendants().Any(part => part is Lambda)
                ? source
                : null;
    }

    private static bool Takes(Lambda procedure, int argumentCount) =>
        argumentCount == procedure.Parameters.Length - (procedure.HasRest ? 1 : 0);

    private bool CanEnter(KnownProcedure procedure, int argumentCount) =>
        HasRoom && !procedure.IsOpen && Takes(procedure.Source, argumentCount);

    private int UsesOf(Variable variable) => uses.GetValueOrDefault(variable);

    private (int Size, int SelfUses) Survey(Lambda procedure, Binding name)
    {
        if (surveys.TryGetValue(procedure, out var survey))
            return survey;
        foreach (var part in procedure.Descendants())
            survey = (survey.Size + 1, survey.SelfUses + (part.Mentioned == name ? 1 : 0));
        return surveys[procedure] = survey;
    }
}
