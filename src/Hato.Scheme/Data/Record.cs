using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

internal sealed class RecordType(string name, int fieldCount) : HeapObject
{
    public const string Expected = "a record type";

    public string Name { get; } = name;

    public int FieldCount { get; } = fieldCount;

    public override string Description => $"record-type {Name}";

    public override void Measure(HeapMeter meter) => meter.Add(56 + (2L * Name.Length));
}

internal sealed class Record(RecordType type, Value[] fields) : HeapObject
{
    public readonly RecordType Type = type;
    public readonly Value[] Fields = fields;

    public override string Description => Type.Name;

    public override void Measure(HeapMeter meter)
    {
        meter.Visit(Type);
        meter.AddArray(32, Fields);
    }
}
