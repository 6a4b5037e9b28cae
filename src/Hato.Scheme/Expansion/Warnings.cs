using Hato.Scheme.Execution;

namespace Hato.Scheme.Expansion;

/// <summary>What is probably a mistake, but need not stop a program unless the engine is strict.</summary>
internal static class Warnings
{
    /// <summary>For when a top level has had all its definitions.</summary>
    public static void CheckReferences(TopLevel top, Machine machine)
    {
        foreach (var name in top.TakeUndefinedNames())
        {
            var warning = name.Error("reference to a variable that is never defined:", name.ToDatum());
            if (machine.Options.IsStrict)
                throw warning;
            Print(warning, machine);
        }
    }

    public static void Print(SchemeException warning, Machine machine) => machine.Ports.Error.Write(
        $"{(warning.Location is null ? "" : $"{warning.Location}: ")}warning: {warning.Reason}\n");

    /// <summary>R7RS 5.2 forbids this, but so many programs do it that only a strict engine says so.</summary>
    public static void CheckRedefinition(Identifier name, Scope scope, Machine machine)
    {
        if (machine.Options.IsStrict && scope is TopLevel { Language: null } top && top.IsImported(name.Name))
            throw name.Error("this redefines an import:", name.ToDatum());
    }
}
