using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Hato.Configuration;
using Hato.Filtering.Language;
using Hato.Filtering.Matching;
using Hato.Filtering.Sieve;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Resolving;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Programs;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Filtering;

/// <summary>A filter in Scheme or Sieve, compiled once. It decides and does not act.</summary>
internal sealed class Filter
{
    private readonly StringWriter output = new();
    private readonly Machine machine;
    private readonly RepeatableProgram program;
    private readonly Patterns patterns;
    private readonly Resolver resolver;
    private readonly string path;

    /// <param name="path">Its file.</param>
    /// <param name="settings">Whose it is.</param>
    /// <param name="limits">What it may use for each message.</param>
    /// <param name="explains">Whether verdicts are to name the lines that decided, which takes time.</param>
    /// <exception cref="SchemeException">The file cannot be read, or has a syntax error.</exception>
    public Filter(string path, MailSettings settings, FilterLimits limits, bool explains = false)
    {
        (this.path, patterns, resolver) = (path, new Patterns(limits.Time), new Resolver(settings.DnsServer));
        var options = new SchemeOptions
        {
            Capabilities = Capabilities.Import,
            LibraryPath = settings.InstalledLibraries,
            FoldCase = true,
            TimeLimit = limits.Time,
            MemoryLimit = limits.MemoryBytes,
            OutputLimit = limits.PrintedCharacters,
            Input = TextReader.Null,
            Output = output,
            Error = output,
        };
        machine = new Machine(options, FilterImports.FindCatalog());
        var source = SourceFile.Open(path);
        program = new RepeatableProgram(
            source,
            SieveScript.IsOne(source) ? () => new SieveScript(source).Code : () => ReadScheme(source),
            FilterLibraries.Environment,
            machine,
            explains ? place => ((FilterRun)machine.HostState!).Actions.Place = place : null);

        var texts = machine.Libraries.Files.Order(StringComparer.Ordinal).Select(file => TextFile.Read(file));
        Version = BitConverter.ToInt64(SHA256.HashData(Encoding.UTF8.GetBytes(source.Text + string.Concat(texts))));
    }

    /// <summary>Changes when the filter is edited, or a file that it imports.</summary>
    public long Version { get; }

    /// <summary>The absolute paths in its text, each of which is a folder or starts the names of some.</summary>
    public IEnumerable<string> AbsoluteNames => program.StringConstants.Where(
        constant => Filing.IsAbsolute(constant) && constant.TrimStart('~').Trim('/', '.') != "");

    /// <summary>What will fail if the filter ever gets there: unbound names, and wrong numbers of arguments.</summary>
    public IEnumerable<SchemeException> FindMistakes() => program.TakeUnboundNames()
        .Select(name => name.Error(
            $"\"{name.Text}\" is not defined"
            + (Spelling.Nearest(name.Text, program.Names) is { } nearest ? $"; did you mean \"{nearest}\"?" : "")))
        .Concat(program.FindWrongCalls())
        .OrderBy(mistake => (mistake.Location?.Line, mistake.Location?.Column));

    /// <summary>Whether a file is Sieve, with its mark or without.</summary>
    public static bool LooksLikeSieve(string path) =>
        SourceFile.Open(path) is var source && (SieveScript.IsOne(source) || SieveScript.Resembles(source));

    public Verdict Decide(Message message, FilterContext context, CancellationToken cancel = default)
    {
        var decision = new Decision();
        var run = new FilterRun(message, new Host(context, patterns, resolver), decision);
        machine.HostState = run;
        output.GetStringBuilder().Clear();
        Verdict verdict;
        try
        {
            verdict = decision.Conclude(program.Run(cancel));
        }
        catch (SchemeException error)
        {
            verdict = Verdict.Failed(error.Location is null ? $"{path}: {error.Message}" : error.Message);
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            // Even a fault of our own must not hold up the mail.
            verdict = Verdict.Failed($"{path}: {KnownFailures.Describe(fault)}");
        }

        machine.HostState = null;
        return verdict with { Output = output.ToString() };
    }

    /// <summary>
    /// Whether an absolute name starts with a path that the filter spells out. A filter may file by a header, but no
    /// header can then choose a place that its author did not.
    /// </summary>
    public bool SpellsOut(string absoluteName) =>
        AbsoluteNames.Any(constant => absoluteName.StartsWith(constant, StringComparison.Ordinal));

    // Sieve that lacks its mark can be well-formed Scheme, since a semicolon starts a comment there.
    private static Scheme.Expansion.Syntax[] ReadScheme(SourceFile source) => SieveScript.Resembles(source)
        ? throw Errors.At(
            new SourceLocation(source, 1, 1),
            ErrorKind.Syntax,
            "this looks like Sieve; end its name in .sieve, or make its first line \"# Sieve filter\"")
        : source.ReadForms(foldCase: true);

    private sealed record Host(FilterContext Context, Patterns Patterns, Resolver Resolver) : IFilterHost
    {
        private TimeSpan waited;

        /// <summary>DNS has an allowance of its own, so that a slow server does not fail the filter.</summary>
        public T Await<T>(Func<Task<T>> check)
        {
            var clock = Stopwatch.StartNew();
            var result = check().GetAwaiter().GetResult();
            if (waited < MailLimits.DnsForMessage)
                Budget.Excuse(clock.Elapsed);
            waited += clock.Elapsed;
            Budget.CheckClock();
            return result;
        }
    }
}
