using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

internal sealed class Bytevector(byte[] bytes) : HeapObject
{
    public const string Expected = "a bytevector";

    public readonly byte[] Bytes = bytes;

    public override void Measure(HeapMeter meter) => meter.Add(48L + Bytes.Length);
}
