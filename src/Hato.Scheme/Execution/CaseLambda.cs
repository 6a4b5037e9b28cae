using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

internal sealed class CaseLambda(Closure[] clauses) : Procedure
{
    public override string? Name => clauses.FirstOrDefault()?.Name;

    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments)
    {
        foreach (var clause in clauses)
        {
            if (clause.Code.Arity.Accepts(arguments.Length))
                return clause.Enter(ref frame, arguments);
        }

        return frame.Machine.Fail($"{Name ?? "procedure"}: no clause takes {Arity.Exactly(arguments.Length)}");
    }

    public override void Measure(HeapMeter meter)
    {
        meter.Add(48 + (8L * clauses.Length));
        Array.ForEach(clauses, meter.Visit);
    }
}
