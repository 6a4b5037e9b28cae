using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

/// <summary>Anything that a program can keep alive, and that therefore counts against its memory limit.</summary>
internal abstract class HeapObject
{
    /// <summary>What the printer shows between <c>#&lt;</c> and <c>&gt;</c> for an object with no syntax.</summary>
    public virtual string Description => "object";

    public static implicit operator Value(HeapObject reference) => new(reference);

    /// <summary>Reports this object's size and what it refers to.</summary>
    public abstract void Measure(HeapMeter meter);
}
