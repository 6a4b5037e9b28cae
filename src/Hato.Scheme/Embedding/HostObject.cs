using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Embedding;

/// <summary>An object of the host's, which Scheme can hold and hand back but not look into.</summary>
internal sealed class HostObject(object target) : HeapObject
{
    public object Target { get; } = target;

    public override string Description => Target.GetType().Name;

    // What the target holds is the host's to limit.
    public override void Measure(HeapMeter meter) => meter.Add(24);
}
