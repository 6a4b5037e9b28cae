using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Hato.Scheme.Generator;

internal record struct PrimitiveSource(string? Group, string Entries, string Thunk);

/// <summary>The source text for one primitive, derived from its method's signature.</summary>
internal sealed class PrimitiveMethod(IMethodSymbol method, AttributeData attribute)
{
    private int required;
    private int optional;
    private bool takesRest;
    private bool takesFrame;

    public PrimitiveSource Emit()
    {
        var thunkName = $"{method.ContainingType.Name}_{method.Name}";
        var call =
            $"{FullName(method.ContainingType)}.{method.Name}({string.Join(", ", method.Parameters.Select(Pass))})";
        var body = method.ReturnsVoid ? $"{call}; return Value.Unspecified;" : $"return Value.From({call});";

        var needs = attribute.NamedArguments.FirstOrDefault(argument => argument.Key == "Needs").Value.Value ?? 0;
        var demand = needs is 0 ? "" : $"frame.Machine.Demand((Capabilities){needs}); ";
        var maximum = takesRest ? "int.MaxValue" : $"{required + optional}";

        var isPredicate = method.ReturnType.SpecialType == SpecialType.System_Boolean;
        var entries = attribute.ConstructorArguments[0].Values.Select(name =>
            $"        new({name.ToCSharpString()}, new({required}, {maximum}), &{thunkName}, "
            + $"{Literal(takesFrame)}, {Literal(isPredicate)}, (Capabilities){needs}),\n");
        var thunk = $"    private static Value {thunkName}(ref Frame frame, ReadOnlySpan<Value> arguments) "
            + $"{{ {demand}{body} }}";
        var group = method.ContainingType.GetAttributes()
            .FirstOrDefault(each => each.AttributeClass?.Name == "PrimitiveGroupAttribute")?.ConstructorArguments[0];
        return new((string?)group?.Value, string.Concat(entries), thunk);
    }

    private string Pass(IParameterSymbol parameter)
    {
        var type = parameter.Type;
        var index = required + optional;
        if (type.Name == "Frame")
        {
            takesFrame = true;
            return "ref frame";
        }

        if (type.Name == "Machine")
            return "frame.Machine";
        if (type.AllInterfaces.Any(implemented => implemented.Name == "IHostState"))
            return $"({FullName(type)})frame.Machine.HostState!";
        if (parameter.IsParams)
        {
            takesRest = true;
            return $"arguments[Math.Min({index}, arguments.Length)..]";
        }

        var converted = Convert(type, $"arguments[{index}]");
        if (!parameter.HasExplicitDefaultValue)
        {
            required++;
            return converted;
        }

        optional++;
        var fallback = parameter.ExplicitDefaultValue is { } constant
            ? $"({FullName(type)}){SymbolDisplay.FormatPrimitive(constant, true, false)}"
            : "null";
        return $"arguments.Length > {index} ? {converted} : {fallback}";
    }

    private static string Convert(ITypeSymbol type, string argument)
    {
        if (type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable)
            return $"({FullName(type)}){Convert(nullable.TypeArguments[0], argument)}";

        return type.Name switch
        {
            "Value" => argument,
            "Boolean" => $"{argument}.IsTrue",
            "Int32" => $"Argument.Index({argument})",
            "Int64" => $"Argument.Fixnum({argument})",
            "Double" => $"Argument.Real({argument})",
            "Byte" => $"Argument.Byte({argument})",
            "Rune" => $"Argument.Character({argument})",
            "String" => $"Argument.Text({argument})",
            _ => $"({argument}.Object as {FullName(type)} ?? "
                + $"throw Errors.WrongType({FullName(type)}.Expected, {argument}))",
        };
    }

    private static string Literal(bool truth) => truth ? "true" : "false";

    private static string FullName(ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);
}
