using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

/// <summary>Any number of results other than one, on their way to <c>call-with-values</c>.</summary>
internal sealed class MultipleValues(Value[] items) : HeapObject
{
    public Value[] Items { get; } = items;

    public override string Description => $"{Items.Length} values";

    public static Value Of(params ReadOnlySpan<Value> items) =>
        items is [var only] ? only : new MultipleValues(Budget.Copy(items));

    public override void Measure(HeapMeter meter) => meter.AddArray(24, Items);
}
