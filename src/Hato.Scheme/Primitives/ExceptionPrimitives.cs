using Hato.Scheme.Execution;

namespace Hato.Scheme.Primitives;

/// <summary>Exceptions (R7RS 6.11).</summary>
internal static class ExceptionPrimitives
{
    [Primitive("with-exception-handler")]
    public static Value WithExceptionHandler(Machine machine, Procedure handler, Procedure body) =>
        RestoreDynamicState.CallIn(
            machine.Dynamic.WithHandlers(new Pair(handler, machine.Dynamic.Handlers)), machine, body);

    [Primitive("raise")]
    public static Value Raise(Machine machine, Value payload) => machine.Raise(payload);

    [Primitive("raise-continuable")]
    public static Value RaiseContinuable(Machine machine, Value payload) =>
        machine.Unwinder.Save(new Raise(payload, isContinuable: true));

    [Primitive("error")]
    public static Value Error(Machine machine, Value message, params ReadOnlySpan<Value> irritants) =>
        machine.Raise(new ErrorObject(message, irritants.ToArray()));

    [Primitive("error-object?")]
    public static bool IsErrorObject(Value value) => value.Object is ErrorObject;

    [Primitive("error-object-message")]
    public static Value Message(ErrorObject error) => error.Message;

    [Primitive("error-object-irritants")]
    public static Value Irritants(ErrorObject error) => Lists.Of(error.Irritants.AsSpan());

    [Primitive("read-error?")]
    public static bool IsReadError(Value value) => value.Object is ErrorObject { Kind: ErrorKind.Read };

    [Primitive("file-error?")]
    public static bool IsFileError(Value value) => value.Object is ErrorObject { Kind: ErrorKind.File };
}
