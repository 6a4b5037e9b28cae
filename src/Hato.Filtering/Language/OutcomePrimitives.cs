using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Filtering.Language;

/// <summary>The result of a filter that discarded or refused its message.</summary>
internal sealed class Disposal(VerdictAction action, string? reason) : HeapObject
{
    public VerdictAction Action { get; } = action;

    public string? Reason { get; } = reason;

    public override void Measure(HeapMeter meter) => meter.Add(32);
}

/// <summary>The ways to leave a filter at once, and where mail goes otherwise.</summary>
internal static class OutcomePrimitives
{
    private const int LongestReason = 500;

    [Primitive("return")]
    public static Value Return(Machine machine, Value? result = null) =>
        Continuation.Outermost.Throw(machine, result ?? Value.False);

    [Primitive("discard")]
    public static Value Discard(Machine machine, Value? reason = null) => Leave(machine, VerdictAction.Discard, reason);

    [Primitive("refuse", "reject")]
    public static Value Refuse(Machine machine, Value? reason = null) => Leave(machine, VerdictAction.Refuse, reason);

    [Primitive("default-folder")]
    public static string DefaultFolder(FilterRun run) => run.Surroundings.DefaultFolder;

    [Primitive("folder-exists?")]
    public static bool FolderExists(FilterRun run, string name) => run.Surroundings.FolderExists(name);

    private static Value Leave(Machine machine, VerdictAction action, Value? reason) => Return(
        machine,
        new Disposal(
            action,
            reason is { IsTrue: true } given ? Printer.Abbreviate(given, PrintStyle.Display, LongestReason) : null));
}
