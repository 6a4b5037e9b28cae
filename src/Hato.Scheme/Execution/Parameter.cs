using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Execution;

/// <summary>A parameter object (R7RS 4.2.6). Its converter is <c>#f</c> if it has none.</summary>
internal abstract class Parameter(Value converter) : Procedure
{
    public new const string Expected = "a parameter";

    public Value Converter { get; } = converter;

    public override string Description => "parameter";

    public Value ValueIn(Machine machine)
    {
        for (var binding = machine.Dynamic.Parameters; binding is not null; binding = binding.Outer)
        {
            if (binding.Parameter == this)
                return binding.Value;
        }

        return InitialValue(machine);
    }

    public override Value Enter(ref Frame frame, params ReadOnlySpan<Value> arguments) =>
        arguments.IsEmpty ? ValueIn(frame.Machine) : WrongArgumentCount(frame.Machine, default, arguments.Length);

    public abstract Value InitialValue(Machine machine);
}

internal sealed class UserParameter(Value initial, Value converter) : Parameter(converter)
{
    public override void Measure(HeapMeter meter) => meter.Add(48, initial, Converter);

    public override Value InitialValue(Machine machine) => initial;
}
