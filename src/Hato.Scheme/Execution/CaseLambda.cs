using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

internal sealed class CaseLambda(Closure[] clauses) : Procedure
{
    public Closure[] Clauses { get; } = clauses;

    public override string? Name => Clauses.FirstOrDefault()?.Name;

    public override bool HasBeenCalled => Array.Exists(Clauses, clause => clause.HasBeenCalled);

    public Closure? ClauseFor(int argumentCount)
    {
        foreach (var clause in Clauses)
        {
            if (clause.Code.Arity.Accepts(argumentCount))
                return clause;
        }

        return null;
    }

    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments) =>
        ClauseFor(arguments.Length) is { } clause
            ? clause.Enter(ref frame, arguments)
            : frame.Machine.Fail($"{Name ?? "procedure"}: no clause takes {Arity.Exactly(arguments.Length)}");

    public override void Measure(HeapMeter meter)
    {
        meter.Add(48 + (8L * Clauses.Length));
        Array.ForEach(Clauses, meter.Visit);
    }
}
