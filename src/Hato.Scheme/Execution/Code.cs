using Hato.Scheme.Compilation;
using Hato.Scheme.Core;
using Hato.Scheme.Execution.Nodes;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>A <c>lambda</c>: all that its closures have in common.</summary>
/// <remarks>
/// It is compiled when it is first called. By then the globals that it uses have their values, which guide the choice
/// of nodes, and code that never runs costs nothing.
/// </remarks>
internal sealed class Code
{
    public Node Body = FirstCall.Instance;

    /// <summary>The number of arguments that a caller may simply leave in the frame, or -1 if there is none.</summary>
    public readonly int DirectArity;

    /// <param name="source">The simplified expression.</param>
    /// <param name="self">The local variable by which it calls itself, if there is one.</param>
    /// <param name="unit">The top-level form that it is a part of.</param>
    public Code(Expression.Lambda source, Variable? self, CodeUnit unit)
    {
        (Source, Self, Unit, HasRest) = (source, self, unit, source.HasRest);
        Captured = Array.FindAll(source.FreeVariables, variable => variable != self);
        var required = ParameterCount - (HasRest ? 1 : 0);
        Arity = new(required, HasRest ? int.MaxValue : required);
        DirectArity = HasRest || required > Frame.Capacity ? -1 : required;
        SlotCount = SlotsOnEntry = ParameterCount <= Frame.Capacity ? ParameterCount : 1;
    }

    public Expression.Lambda Source { get; }

    public Variable? Self { get; }

    /// <summary>The variables of outer procedures that it uses, in the order of its closures.</summary>
    public Variable[] Captured { get; }

    public CodeUnit Unit { get; }

    public Arity Arity { get; }

    public bool HasRest { get; }

    /// <summary>How many slots its arguments arrive in.</summary>
    public int SlotsOnEntry { get; }

    /// <summary>How many slots of a standard frame are in use at most.</summary>
    public int SlotCount { get; private set; }

    public int ParameterCount => Source.Parameters.Length;

    public string? Name => Source.Name?.Text;

    public SourceLocation? Location => Source.Location;

    public bool HasBeenCalled => Body != FirstCall.Instance;

    private sealed class FirstCall : Node
    {
        public static readonly FirstCall Instance = new();

        // Engines that share built-in code may both compile it. Either result will do.
        public override Value Eval(ref Frame frame)
        {
            var code = frame.Self.Code;
            try
            {
                (var body, code.SlotCount) = Compiler.CompileBody(code);
                Volatile.Write(ref code.Body, body);
                return Signal.TailCall;
            }
            catch (SchemeException failure)
            {
                frame.Machine.Raise(failure);
                return frame.Machine.Unwinder.NoteCallSite(code.Location);
            }
        }
    }
}

/// <summary>The size of one top-level form, and the data and variables that its code holds on to.</summary>
internal sealed class CodeUnit : HeapObject
{
    public const int BytesPerExpression = 160;

    private readonly int expressionCount;

    public CodeUnit(Expression form)
    {
        foreach (var part in form.Descendants())
        {
            expressionCount++;
            if (part.Mentioned is { } held and not (Tag or Variable))
                References.Add(held);
        }
    }

    public static CodeUnit Empty { get; } = new(Expression.Unspecified);

    public List<HeapObject> References { get; } = [];

    public override void Measure(HeapMeter meter)
    {
        meter.Add((long)expressionCount * BytesPerExpression);
        References.ForEach(meter.Visit);
    }
}
