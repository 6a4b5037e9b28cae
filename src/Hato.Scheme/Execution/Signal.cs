namespace Hato.Scheme.Execution;

/// <summary>Results that are not values but requests to the nodes above. Control never uses a host exception.</summary>
internal static class Signal
{
    private const long UnwindCode = 0;
    private const long TailCallCode = 1;
    private const long FirstLoopCode = 2;

    /// <summary>
    /// Leave the host stack: each node that has work left tells the <see cref="Unwinder"/> so, and returns this in
    /// turn. It is the only signal that can come from an expression that is not in tail position.
    /// </summary>
    public static Value Unwind => new(Tag.Signal, UnwindCode);

    /// <summary>The frame now holds another closure and its arguments: run that.</summary>
    public static Value TailCall => new(Tag.Signal, TailCallCode);

    /// <summary>
    /// The variables of the loop at this depth in its procedure have their next values: go round again.
    /// </summary>
    public static Value Repeat(int loopDepth) => new(Tag.Signal, FirstLoopCode + loopDepth);
}
