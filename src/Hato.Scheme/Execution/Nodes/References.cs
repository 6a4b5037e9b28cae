using System.Runtime.CompilerServices;
using Hato.Scheme.Core;

namespace Hato.Scheme.Execution.Nodes;

internal sealed class Constant(Value value) : Node
{
    public readonly Value Value = value;

    public override Value Eval(ref Frame frame) => Value;
}

internal sealed class LocalReference(int slot) : Node
{
    public readonly int Slot = slot;
    private readonly SlotOperand place = new(slot);

    public override Value Eval(ref Frame frame) => place.Eval(ref frame);
}

internal sealed class CapturedReference(int index) : Node
{
    public readonly int Index = index;

    public override Value Eval(ref Frame frame) => frame.Self.Captured[Index];
}

/// <summary>A local procedure's reference to itself, which it need not capture.</summary>
internal sealed class SelfReference : Node
{
    public override Value Eval(ref Frame frame) => frame.Self;
}

internal sealed class BoxReference(Node holder, Symbol name, SourceLocation? location) : Node
{
    private readonly Operand box = new(holder);

    public override Value Eval(ref Frame frame)
    {
        var value = Unsafe.As<Box>(box.Eval(ref frame).Object!).Value;
        return value.IsUndefined ? Undefined(frame.Machine) : value;
    }

    private Value Undefined(Machine machine)
    {
        machine.Fail("variable used before its definition:", name);
        return machine.Unwinder.NoteCallSite(location);
    }
}

internal sealed class GlobalReference(Global global, SourceLocation? location) : Node
{
    public readonly Global Global = global;

    public static Value Unbound(Machine machine, Global global, SourceLocation? location)
    {
        global.WasMissed = true;
        machine.Fail(global.IsDeclared ? "variable used before its definition:" : "unbound variable:", global.Name);
        return machine.Unwinder.NoteCallSite(location);
    }

    public override Value Eval(ref Frame frame)
    {
        var value = Global.Value;
        return value.IsUndefined ? Unbound(frame.Machine, Global, location) : value;
    }
}
