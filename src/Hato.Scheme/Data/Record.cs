using System.Runtime.CompilerServices;
using Hato.Scheme.Execution;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

internal sealed class RecordType(string name, Value[] fieldNames) : HeapObject
{
    public const string Expected = "a record type";

    public string Name { get; } = name;

    public Value[] FieldNames { get; } = fieldNames;

    public int FieldCount { get; } = fieldNames.Length;

    /// <summary>Whether <c>equal?</c> compares its records by their fields.</summary>
    public bool IsTransparent { get; set; }

    /// <summary>Says more of a record than the name of its type.</summary>
    public Func<Record, string>? Describe { get; set; }

    public override string Description => $"record-type {Name}";

    public override void Measure(HeapMeter meter) => meter.AddArray(56 + (2L * Name.Length), FieldNames);
}

internal sealed class Record : HeapObject
{
    // A record may hold itself.
    private const int DeepestDescribed = 4;

    [ThreadStatic]
    private static int describing;

    public readonly RecordType Type;
    public FewValues<Values4> Fields;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Record(RecordType type)
    {
        Type = type;
        Fields.Reserve(type.FieldCount);
    }

    public override string Description
    {
        get
        {
            if (Type.Describe is null || describing == DeepestDescribed)
                return Type.Name;
            describing++;
            try
            {
                return Type.Describe(this);
            }
            finally
            {
                describing--;
            }
        }
    }

    public Value[] ToArray() => [.. Enumerable.Range(0, Type.FieldCount).Select(index => Fields[index])];

    public override void Measure(HeapMeter meter)
    {
        meter.Add(32, Type);
        Fields.Measure(meter);
    }
}
