using System.Reflection;
using System.Reflection.Emit;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;

namespace Hato.Scheme.Tests;

/// <summary>Follows the compiled code of every primitive, to see what it can reach of the world outside.</summary>
public class CapabilityAuditTests
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static
        | BindingFlags.Instance | BindingFlags.DeclaredOnly;

    private const Capabilities Files = Capabilities.FileRead | Capabilities.FileWrite;

    private static readonly Dictionary<short, OpCode> Instructions =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)).ToDictionary(code => code.Value);

    private static readonly Dictionary<string, (Capabilities Declared, Capabilities[] Reached)> Primitives =
        typeof(SchemeEngine).Assembly.GetTypes()
            .SelectMany(type => type.GetMethods(Declared))
            .Where(method => method.IsDefined(typeof(PrimitiveAttribute)))
            .Select(method => (method, attribute: method.GetCustomAttribute<PrimitiveAttribute>()))
            .ToDictionary(each => each.attribute.Names[0], each => (each.attribute.Needs, Reach(each.method)));

    [Fact]
    public void Every_primitive_declares_a_capability_for_all_that_it_reaches() => Assert.Empty(
        Primitives.Where(each => each.Value.Reached.Any(oneOf => (oneOf & Implied(each.Value.Declared)) == 0))
            .Select(each => each.Key).ToList());

    [Theory]
    [InlineData("open-input-file", Files)]
    [InlineData("load", Files)]
    [InlineData("file-exists?", Files)]
    [InlineData("chmod", Files)]
    [InlineData("spawn", Capabilities.Process)]
    [InlineData("socket", Capabilities.Network)]
    [InlineData("http-request", Capabilities.Network)]
    [InlineData("user-fields", Capabilities.Environment)]
    [InlineData("delete-file", Capabilities.FileWrite)]
    [InlineData("get-environment-variable", Capabilities.Environment)]
    public void The_audit_sees_what_a_primitive_is_known_to_reach(string name, Capabilities reached) =>
        Assert.Contains(reached, Primitives[name].Reached);

    /// <summary>Whoever can start a program can have it do anything.</summary>
    private static Capabilities Implied(Capabilities declared) =>
        declared.HasFlag(Capabilities.Process) ? Capabilities.All : declared;

    /// <summary>The capabilities of which one is needed to call a method of the runtime.</summary>
    private static Capabilities Needs(MethodBase method) => (method.DeclaringType.FullName ?? "", method.Name) switch
    {
        ("System.IO.File" or "System.IO.Directory", "Delete" or "Move" or "Copy" or "CreateDirectory") =>
            Capabilities.FileWrite,
        ("System.IO.File" or "System.IO.Directory" or "System.IO.FileInfo" or "System.IO.DirectoryInfo", _) => Files,
        ("System.IO.FileStream", ".ctor") or ("System.IO.Path", "Exists") => Files,
        ("System.IO.StreamReader" or "System.IO.StreamWriter", ".ctor")
            when method.GetParameters()[0].ParameterType == typeof(string) => Files,
        ("System.Diagnostics.Process", _) or ("System.Environment", "Exit" or "FailFast") => Capabilities.Process,
        ("System.Environment", not "get_CurrentManagedThreadId") => Capabilities.Environment,
        ("System.Console", _) => Capabilities.StandardIO,
        var (type, _) when type.StartsWith("System.Net.") => Capabilities.Network,
        ("Hato.Scheme.Posix.DescriptorCalls" or "Hato.Scheme.Numbers.MathCalls", _) => Capabilities.None,
        ("Hato.Scheme.Posix.FileCalls", _) => Files,
        ("Hato.Scheme.Posix.NetworkCalls", _) => Capabilities.Network,
        ("Hato.Scheme.Posix.EnvironmentCalls", _) => Capabilities.Environment,
        ("System.Runtime.InteropServices.PosixSignalRegistration", _) => Capabilities.Process,
        _ => method.Attributes.HasFlag(MethodAttributes.PinvokeImpl) ? Capabilities.Process : Capabilities.None,
    };

    private static Capabilities[] Reach(MethodBase primitive)
    {
        var seen = new HashSet<MethodBase> { primitive };
        var pending = new Stack<MethodBase>(seen);
        while (pending.TryPop(out var method))
        {
            if (method.Module != primitive.Module)
                continue;

            // A method that asks about a capability answers for what it calls. Other tests show that each such does.
            var callees = Callees(method).ToList();
            if (callees.Exists(
                callee => callee.DeclaringType == typeof(Machine) && callee.Name is "Demand" or "Grants"))
            {
                continue;
            }

            foreach (var callee in callees.Where(seen.Add))
                pending.Push(callee);
        }

        return [.. seen.Select(Needs).Where(needs => needs != Capabilities.None).Distinct()];
    }

    private static IEnumerable<MethodBase> Callees(MethodBase method)
    {
        var code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (var at = 0; at < code.Length;)
        {
            var instruction = Instructions[code[at] == 0xFE ? (short)(0xFE00 | code[at + 1]) : code[at]];
            at += instruction.Size;
            if (instruction.OperandType == OperandType.InlineMethod)
            {
                yield return method.Module.ResolveMethod(
                    BitConverter.ToInt32(code, at),
                    method.DeclaringType.GetGenericArguments(),
                    method.IsGenericMethod ? method.GetGenericArguments() : null);
            }

            at += instruction.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(code, at)),
                _ => 4,
            };
        }
    }
}
