using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>
/// Has no work of its own: it empties the host stack, to make room there or to have live memory measured.
/// </summary>
internal sealed class Pause : SavedFrame
{
    public override Value Resume(Machine machine, Value value) => value;
}

/// <summary>Ends the run, once unwinding has shown where in the user's code it had got to.</summary>
internal sealed class Abort(SandboxException violation) : SavedFrame
{
    public override Value Resume(Machine machine, Value value) => throw violation.At(Trace);
}

/// <summary>A call for which the host stack had no room.</summary>
internal sealed class DeferredCall(Value callee, Value[] arguments) : SavedFrame
{
    public override Value Resume(Machine machine, Value value) => machine.Call(callee, arguments);

    protected override void MeasureContents(HeapMeter meter)
    {
        meter.Add(0, callee);
        meter.AddArray(0, arguments);
    }
}
