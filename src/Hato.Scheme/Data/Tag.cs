using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

/// <summary>Marks the kind of a value that has no object of its own.</summary>
/// <remarks>
/// A tag holds no reference, so the native compiler builds each ahead of time, and a test for one is one comparison.
/// </remarks>
internal sealed class Tag : HeapObject
{
    public static readonly Tag Flonum = new();
    public static readonly Tag Character = new();
    public static readonly Tag True = new();
    public static readonly Tag False = new();
    public static readonly Tag Null = new();
    public static readonly Tag Eof = new();
    public static readonly Tag Unspecified = new();
    public static readonly Tag Undefined = new();
    public static readonly Tag Signal = new();

    public override string Description => this == Eof ? "eof" : "unspecified";

    public override void Measure(HeapMeter meter)
    {
    }
}
