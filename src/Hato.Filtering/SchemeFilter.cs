using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Libraries;
using Hato.Scheme.Programs;
using Hato.Scheme.Text;

namespace Hato.Filtering;

/// <summary>A filter in Scheme, compiled once. It decides and does not act.</summary>
internal sealed class SchemeFilter
{
    private static readonly LibraryCatalog Catalog = new(
        typeof(SchemeFilter).Assembly,
        new LibraryName("hato/internal/mail"),
        new Library(CoreLibrary.Bind(PrimitiveTable.Create())) { IsBuiltIn = true },
        StandardLibraries.Catalog);

    // R5RS's file procedures are there, as the manual says, but no capability lets them open anything.
    private static readonly Library Environment = Catalog
        .Union(
            "hato/internal/filter", "scheme/base", "scheme/case-lambda", "scheme/char", "scheme/inexact", "scheme/lazy",
            "scheme/r5rs", "scheme/write")
        .Without("load", "scheme-report-environment", "null-environment", "interaction-environment");

    private readonly StringWriter output = new();
    private readonly Machine machine;
    private readonly RepeatableProgram program;
    private readonly Patterns patterns;
    private readonly string path;

    /// <exception cref="SchemeException">The file cannot be read, or has a syntax error.</exception>
    public SchemeFilter(string path, FilterLimits limits)
    {
        this.path = path;
        patterns = new Patterns(limits.Time);
        var options = new SchemeOptions
        {
            Capabilities = Capabilities.None,
            FoldCase = true,
            TimeLimit = limits.Time,
            MemoryLimit = limits.MemoryBytes,
            OutputLimit = limits.PrintedCharacters,
            Input = TextReader.Null,
            Output = output,
            Error = output,
        };
        machine = new Machine(options, Catalog);
        program = new RepeatableProgram(SourceFile.Open(path), Environment, machine);
    }

    public Verdict Decide(Message message, FilterSurroundings surroundings, CancellationToken cancel = default)
    {
        var run = new FilterRun(message, surroundings, patterns);
        machine.HostState = run;
        output.GetStringBuilder().Clear();
        Verdict verdict;
        try
        {
            verdict = Interpret(program.Run(cancel)) with { Changes = run.Changes };
        }
        catch (SchemeException error)
        {
            verdict = Verdict.Failed(error.Location is null ? $"{path}: {error.Message}" : error.Message);
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            // Even a fault of our own must not hold up the mail.
            verdict = Verdict.Failed($"{path}: {Faults.Describe(fault)}");
        }

        machine.HostState = null;
        return verdict with { Output = output.ToString() };
    }

    /// <summary>
    /// Whether an absolute name starts with a path that the filter spells out. A filter may file by a header, but no
    /// header can then choose a place that its author did not.
    /// </summary>
    public bool SpellsOut(string absoluteName) => program.StringConstants.Any(constant =>
        MailDirectory.IsAbsolute(constant) && constant.TrimStart('~').Trim('/', '.') != ""
        && absoluteName.StartsWith(constant, StringComparison.Ordinal));

    private Verdict Interpret(Value result)
    {
        if (result.Object is Disposal disposal)
            return new Verdict { Action = disposal.Action, Reason = disposal.Reason };

        var items = Lists.IsList(result) ? Lists.ToArray(result) : [result];
        if (items.Length > FilterLimits.Destinations)
            return Verdict.Failed($"{path}: the result names more than {FilterLimits.Destinations} destinations");
        if (!Array.TrueForAll(items, item => item.Object is SchemeString || item.IsFalse || item.IsUnspecified))
        {
            return Verdict.Failed(
                $"{path}: the result should be a string or a list of strings, not {Printer.Abbreviate(result)}");
        }

        string[] names = [.. items.Select(item => item.Object).OfType<SchemeString>().Select(name => name.ToString())];
        return new Verdict
        {
            Folders = Array.FindAll(names, name => !IsAddress(name)),
            Addresses = Array.FindAll(names, IsAddress),
            KeepsDefault = names.Length < items.Length || names is [],
        };
    }

    private static bool IsAddress(string name) => name.Contains('@') && !MailDirectory.IsAbsolute(name);
}
