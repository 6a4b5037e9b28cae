namespace Hato.Scheme.Execution;

internal abstract class Procedure : HeapObject
{
    public const string Expected = "a procedure";

    public virtual string? Name => null;

    /// <summary>False unless it is known that this, or another closure of the same code, has been called.</summary>
    public virtual bool HasBeenCalled => false;

    public override string Description => Name is null ? "procedure" : $"procedure {Name}";

    /// <summary>
    /// Calls any value as <see cref="Enter(ref Frame, ReadOnlySpan{Value})"/> does, or raises an error.
    /// </summary>
    public static Value Enter(Value callee, ref Frame frame, params ReadOnlySpan<Value> arguments) =>
        callee.Object is Procedure procedure
            ? procedure.Enter(ref frame, arguments)
            : frame.Machine.Fail("not a procedure:", callee);

    /// <summary>
    /// Starts a call in a frame that the caller no longer needs. The result is the call's value, or
    /// <see cref="Signal.TailCall"/> with the frame set up for a closure, or <see cref="Signal.Unwind"/>.
    /// The arguments may lie in that same frame.
    /// </summary>
    public abstract Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments);

    protected Value WrongArgumentCount(Machine machine, Arity arity, int count) =>
        machine.Fail($"{Name ?? "procedure"}: expected {arity}, got {count}");
}
