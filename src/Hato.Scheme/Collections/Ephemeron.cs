using System.Runtime;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Collections;

/// <summary>Holds a datum for as long as something else holds its key (SRFI 124).</summary>
internal sealed class Ephemeron(Value key, Value datum) : HeapObject
{
    public const string Expected = "an ephemeron";

    // A key with no object of its own cannot be lost, so something that never is stands in for it.
    private DependentHandle handle = new(key.Object ?? Tag.True, new Pair(key, datum));

    ~Ephemeron() => handle.Dispose();

    /// <summary>The key and the datum, or null once it is broken.</summary>
    public Pair? Contents
    {
        get
        {
            var contents = (Pair?)handle.TargetAndDependent.Dependent;
            GC.KeepAlive(this);
            return contents;
        }
    }

    public override string Description => "ephemeron";

    public override void Measure(HeapMeter meter) => meter.Add(64, Value.From(Contents));
}

[PrimitiveGroup("ephemerons")]
internal static class EphemeronPrimitives
{
    [Primitive("ephemeron?")]
    public static bool IsEphemeron(Value value) => value.Object is Ephemeron;

    [Primitive("make-ephemeron")]
    public static Ephemeron Make(Value key, Value datum) => new(key, datum);

    [Primitive("ephemeron-broken?")]
    public static bool IsBroken(Ephemeron ephemeron) => ephemeron.Contents is null;

    [Primitive("ephemeron-key")]
    public static Value Key(Ephemeron ephemeron) => ephemeron.Contents?.Car ?? Value.False;

    [Primitive("ephemeron-datum")]
    public static Value Datum(Ephemeron ephemeron) => ephemeron.Contents?.Cdr ?? Value.False;

    [Primitive("reference-barrier")]
    public static void KeepAlive(Value key) => GC.KeepAlive(key.Object);
}
