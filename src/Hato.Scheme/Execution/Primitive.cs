using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>A procedure written in C#, as a method marked <see cref="Primitives.PrimitiveAttribute"/>.</summary>
internal sealed unsafe class Primitive(
    string name,
    Arity arity,
    delegate*<ref Frame, ReadOnlySpan<Value>, Value> thunk,
    bool makesTailCalls,
    bool isPredicate,
    Capabilities needs) : Procedure
{
    private readonly delegate*<ref Frame, ReadOnlySpan<Value>, Value> thunk = thunk;

    public override string Name { get; } = name;

    public Arity Arity { get; } = arity;

    /// <summary>
    /// Whether it takes the frame over. Any other primitive can be handed a frame that is still in use.
    /// </summary>
    public bool MakesTailCalls { get; } = makesTailCalls;

    /// <summary>Whether its result is always a boolean.</summary>
    public bool IsPredicate { get; } = isPredicate;

    public Capabilities Needs { get; } = needs;

    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments) =>
        Arity.Accepts(arguments.Length)
            ? Invoke(ref frame, arguments)
            : WrongArgumentCount(frame.Machine, Arity, arguments.Length);

    /// <summary>Calls it with a number of arguments that it is known to accept.</summary>
    public Value Invoke(ref Frame frame, ReadOnlySpan<Value> arguments)
    {
        try
        {
            return thunk(ref frame, arguments);
        }
        catch (SandboxException violation)
        {
            return frame.Machine.Raise(violation);
        }
        catch (SchemeException error)
        {
            var isUnplaced = error is { Location: null, Payload.Object: ErrorObject { Message.Object: SchemeString } };
            return frame.Machine.Raise(
                isUnplaced ? ((ErrorObject)error.Payload.Object!).InProcedure(Name) : error.Payload);
        }
        catch (EscapeException escape)
        {
            return escape.Target.Throw(frame.Machine, escape.Result);
        }
        catch (Threading.WouldBlockException wait)
        {
            frame.Machine.Threads!.Suspend(wait.Blockage);
            return frame.Machine.Unwinder.Save(new DeferredCall(this, arguments.ToArray()));
        }
        catch (IOException failure)
        {
            return frame.Machine.Raise(new ErrorObject(Value.From($"{Name}: {failure.Message}"), [], ErrorKind.File));
        }
        catch (OutOfMemoryException)
        {
            return frame.Machine.Raise(new MemoryLimitException($"{Name}: out of memory"));
        }
    }

    public override void Measure(HeapMeter meter)
    {
    }
}
