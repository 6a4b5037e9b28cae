using Hato.Scheme.Execution;
using Hato.Scheme.Libraries;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Embedding;

/// <summary>The procedure by which a producer hands an item to the host.</summary>
internal sealed class Yield(Run producer) : Procedure
{
    /// <summary>Gives a suspended run the value that it waits for.</summary>
    public static Value Resumption { get; } = CoreLibrary.Primitive("values");

    public override string Name => "yield";

    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments)
    {
        if (arguments is not [var item])
            return WrongArgumentCount(frame.Machine, Arity.Exactly(1), arguments.Length);
        return frame.Machine.CurrentRun == producer
            ? frame.Machine.Unwinder.Save(new Yielding(item))
            : frame.Machine.Fail("yield: only its own producer may call it, and not through a host function");
    }

    public override void Measure(HeapMeter meter) => meter.Add(24, producer);
}

internal sealed class Yielding(Value item) : Suspension
{
    public Value Item { get; } = item;
}
