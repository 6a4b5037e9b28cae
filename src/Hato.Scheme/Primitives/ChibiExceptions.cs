namespace Hato.Scheme.Primitives;

/// <summary>Error objects as <c>(chibi)</c> sees them, with a symbol for their kind.</summary>
[PrimitiveGroup("exceptions")]
internal static class ChibiExceptions
{
    /// <summary>The procedure and the source that may follow are not kept.</summary>
    [Primitive("make-exception")]
    public static ErrorObject Make(Symbol kind, Value message, Value irritants, params ReadOnlySpan<Value> _) =>
        new(message, irritants.IsFalse ? [] : Lists.ToArray(irritants), kind.Text switch
        {
            "read" => ErrorKind.Read,
            "file" => ErrorKind.File,
            _ => ErrorKind.General,
        })
        { KindName = kind };

    [Primitive("exception-kind")]
    public static Symbol Kind(ErrorObject error) => error.KindName ?? Symbol.Intern(error.Kind switch
    {
        ErrorKind.Read => "read",
        ErrorKind.File => "file",
        ErrorKind.Syntax => "syntax",
        _ => "user",
    });
}
