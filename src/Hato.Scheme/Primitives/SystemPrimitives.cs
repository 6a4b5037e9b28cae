using System.Collections;
using System.Diagnostics;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion.Forms;

namespace Hato.Scheme.Primitives;

/// <summary>The system interface (R7RS 6.14).</summary>
internal static class SystemPrimitives
{
    [Primitive("command-line", Needs = Capabilities.Environment)]
    public static Value CommandLine(Machine machine) => Lists.OfStrings(machine.Options.CommandLine);

    [Primitive("exit", Needs = Capabilities.Process)]
    public static Value Exit(Machine machine, Value? status = null) =>
        Continuation.Leave(machine, ExitWith(status ?? Value.True, isEmergency: false));

    [Primitive("emergency-exit", Needs = Capabilities.Process)]
    public static Value EmergencyExit(Value? status = null) => throw ExitWith(status ?? Value.True, isEmergency: true);

    [Primitive("get-environment-variable", Needs = Capabilities.Environment)]
    public static string? GetEnvironmentVariable(string name) => Environment.GetEnvironmentVariable(name);

    [Primitive("get-environment-variables", Needs = Capabilities.Environment)]
    public static Value GetEnvironmentVariables() => Lists.Of(
        Environment.GetEnvironmentVariables().Cast<DictionaryEntry>().Select(variable =>
            (Value)new Pair(Value.From((string)variable.Key), Value.From((string?)variable.Value))));

    [Primitive("current-second")]
    public static double CurrentSecond() => (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;

    [Primitive("current-jiffy")]
    public static long CurrentJiffy() => Stopwatch.GetTimestamp();

    [Primitive("jiffies-per-second")]
    public static long JiffiesPerSecond() => Stopwatch.Frequency;

    [Primitive("features")]
    public static Value FeatureList(Machine machine) =>
        Lists.Of(Features.Of(machine).Select(feature => (Value)Symbol.Intern(feature)));

    private static SchemeExitException ExitWith(Value status, bool isEmergency) =>
        new(status.IsFixnum ? (int)status.Bits : status.IsFalse ? 1 : 0, isEmergency);
}
