using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

/// <summary>The location of a variable that can change, shared by all that see it.</summary>
internal sealed class Box(Value value) : HeapObject
{
    public Value Value = value;

    public override void Measure(HeapMeter meter) => meter.Add(32, Value);
}
