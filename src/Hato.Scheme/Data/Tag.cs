using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

/// <summary>Marks the kind of a value that has no object of its own.</summary>
internal sealed class Tag(string description) : HeapObject
{
    public static readonly Tag Flonum = new("flonum");
    public static readonly Tag Character = new("character");
    public static readonly Tag True = new("true");
    public static readonly Tag False = new("false");
    public static readonly Tag Null = new("null");
    public static readonly Tag Eof = new("eof");
    public static readonly Tag Unspecified = new("unspecified");
    public static readonly Tag Undefined = new("undefined");
    public static readonly Tag Signal = new("signal");

    // Read-only, so that the native compiler builds the tags ahead of time and a test for one is one comparison.
    public override string Description { get; } = description;

    public override void Measure(HeapMeter meter)
    {
    }
}
