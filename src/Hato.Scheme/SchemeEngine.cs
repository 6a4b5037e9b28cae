using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Libraries;
using Hato.Scheme.Programs;
using Hato.Scheme.Text;

namespace Hato.Scheme;

/// <summary>An R7RS Scheme with its own definitions and limits. Use each from one thread at a time.</summary>
public sealed class SchemeEngine
{
    private static readonly Library AllOfR7rs = LibraryCatalog.Standard.Union(
        "scheme/base", "scheme/case-lambda", "scheme/char", "scheme/complex", "scheme/cxr", "scheme/eval",
        "scheme/file", "scheme/inexact", "scheme/lazy", "scheme/load", "scheme/process-context", "scheme/r5rs",
        "scheme/read", "scheme/repl", "scheme/time", "scheme/write");

    private readonly Machine machine;
    private readonly TopLevel interaction = new(TopLevelKind.Program);

    public SchemeEngine(SchemeOptions? options = null)
    {
        machine = new Machine(options ?? new SchemeOptions(), LibraryCatalog.Standard) { Interaction = interaction };
        interaction.Import(AllOfR7rs.Exports);
    }

    /// <summary>Evaluates some forms with all of R7RS-small in scope. What they define stays for later calls.</summary>
    /// <returns>The value of the last form.</returns>
    /// <exception cref="SchemeException">The code has an error, raised one, or went past a limit.</exception>
    /// <exception cref="SchemeExitException">The code called <c>exit</c>.</exception>
    public Value Evaluate(string code, CancellationToken cancel = default) =>
        Run(new SourceFile("<string>", code), _ => interaction, cancel);

    /// <summary>
    /// Runs a file. One that starts with <c>import</c> sees only what it imports; any other is treated as by
    /// <see cref="Evaluate"/>. Reading the file needs no capability, since the host names it.
    /// </summary>
    public Value RunFile(string path, CancellationToken cancel = default) => Run(
        SourceFile.Open(path),
        forms => Program.StartsWithImport(forms) ? new TopLevel(TopLevelKind.Program) : interaction,
        cancel);

    private Value Run(SourceFile source, Func<Syntax[], TopLevel> chooseTopLevel, CancellationToken cancel)
    {
        try
        {
            return machine.WithinLimits(ReadAndRun, cancel);
        }
        finally
        {
            machine.Ports.FlushAll();
        }

        Value ReadAndRun()
        {
            var forms = source.ReadForms(machine.Options.FoldCase);
            return machine.Run(new Program(forms, chooseTopLevel(forms)));
        }
    }
}
