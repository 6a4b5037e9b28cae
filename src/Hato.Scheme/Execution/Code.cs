using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>A compiled <c>lambda</c>: all that its closures have in common.</summary>
internal sealed class Code(string? name, int required, bool hasRest, Node body, CodeUnit unit, SourceLocation? location)
{
    public readonly Node Body = body;

    /// <summary>The number of arguments that a caller may simply leave in the frame, or -1 if there is none.</summary>
    public readonly int DirectArity = hasRest || required > Frame.Capacity ? -1 : required;

    public string? Name { get; } = name;

    public Arity Arity { get; } = new(required, hasRest ? int.MaxValue : required);

    public bool HasRest { get; } = hasRest;

    public int ParameterCount { get; } = required + (hasRest ? 1 : 0);

    /// <summary>How many slots of a standard frame are in use at most.</summary>
    public required int SlotCount { get; init; }

    public CodeUnit Unit { get; } = unit;

    public SourceLocation? Location { get; } = location;
}

/// <summary>The size of one compiled top-level form, and the data and variables that its nodes hold on to.</summary>
internal sealed class CodeUnit : HeapObject
{
    public const int BytesPerNode = 96;

    public List<HeapObject> References { get; } = [];

    public int NodeCount { get; set; }

    public override void Measure(HeapMeter meter)
    {
        meter.Add((long)NodeCount * BytesPerNode);
        References.ForEach(meter.Visit);
    }
}
