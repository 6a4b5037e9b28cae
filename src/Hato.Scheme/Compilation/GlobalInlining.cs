using Hato.Scheme.Core;
using Hato.Scheme.Execution;

namespace Hato.Scheme.Compilation;

/// <summary>
/// Decides which calls of a program's own top-level procedures are compiled in place, for as long as the variable holds
/// that procedure. The simplifier cannot, since it runs before most of them are defined.
/// </summary>
internal sealed class GlobalInlining(Code code)
{
    private const int SmallProcedure = 40;

    private readonly List<Code> open = [code];
    private int allowance = 400;

    // The calls whose procedures are being compiled in their place, innermost first.
    private SourceLocation? site;

    /// <summary>The procedure, if it should be inlined where so many slots are free.</summary>
    public Code? Choose(Expression.Call call, int freeSlots)
    {
        // A script's main is called for it unless that has been done, which an inlined call would not show.
        if (call.Procedure is not Expression.Reference { Variable: Global { IsConstant: false } global }
            || global.Value.Object is not Closure { Code: { Captured: [], Self: null } callee }
            || callee.DirectArity != call.Arguments.Length || global.Name.Text == "main" || open.Contains(callee))
        {
            return null;
        }

        var parts = callee.Source.Body.Descendants().Take(SmallProcedure + 1).ToList();
        var slots = call.Arguments.Count(each => !IsAtHand(each)) + parts.Sum(part => part.Bound.Length);
        if (parts.Count > Math.Min(SmallProcedure, allowance) || slots > freeSlots
            || parts.Exists(part => part is Expression.Lambda || part.Mentioned == global)
            || Array.Exists(callee.Source.Parameters, parameter => parameter.IsAssigned))
        {
            return null;
        }

        allowance -= parts.Count;
        return callee;
    }

    /// <summary>Whether an argument needs no slot, since it can be had again at no cost and never changes.</summary>
    public static bool IsAtHand(Expression argument) =>
        argument is { Known: not null } or Expression.Reference { Variable: Variable { IsAssigned: false } };

    public T Inside<T>(Code callee, SourceLocation? call, Func<T> compile)
    {
        var outer = site;
        site = Place(call);
        open.Add(callee);
        var result = compile();
        open.Remove(callee);
        site = outer;
        return result;
    }

    /// <summary>A location as a trace should show it.</summary>
    public SourceLocation? Place(SourceLocation? written) =>
        site is null ? written : written?.Inside(written.Procedure, Place(written.InlinedAt)) ?? site;
}
