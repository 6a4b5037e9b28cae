using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Hato.Configuration;
using Hato.Filtering.Checking;
using Hato.Filtering.Language;
using Hato.Filtering.Matching;
using Hato.Filtering.Sieve;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Resolving;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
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
    private readonly MailSettings settings;
    private readonly FilterLimits limits;
    private Syntax[] forms = [];

    /// <param name="path">Its file.</param>
    /// <param name="settings">Whose it is.</param>
    /// <param name="limits">What it may use for each message.</param>
    /// <param name="explains">Whether verdicts are to name the lines that decided, which takes time.</param>
    /// <exception cref="SchemeException">The file cannot be read, or has a syntax error.</exception>
    public Filter(string path, MailSettings settings, FilterLimits limits, bool explains = false)
    {
        (this.path, this.settings, this.limits) = (path, settings, limits);
        (patterns, resolver) = (new Patterns(limits.Time), new Resolver(settings.DnsServer));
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
            () => forms = SieveScript.IsOne(source) ? ReadSieve(source) : ReadScheme(source),
            FilterLibraries.Environment,
            machine,
            explains ? place => ((FilterRun)machine.HostState!).Actions.Place = place : null);

        var texts = machine.Libraries.Files.Order(StringComparer.Ordinal).Concat(IncludedFiles.Where(File.Exists))
            .Select(file => TextFile.Read(file));
        Version = BitConverter.ToInt64(SHA256.HashData(Encoding.UTF8.GetBytes(source.Text + string.Concat(texts))));
    }

    /// <summary>Changes when the filter is edited, or a file that it imports.</summary>
    public long Version { get; }

    /// <summary>The Sieve scripts that it includes, and those that it would if they were there.</summary>
    public IReadOnlyList<string> IncludedFiles { get; private set; } = [];

    /// <summary>The absolute paths in its text, each of which is a folder or starts the names of some.</summary>
    public IReadOnlyList<string> AbsoluteNames => field ??=
        program.StringConstants.Where(OwnText.IsPath).ToList() is [_, ..] paths
            ? [.. paths.Except(Grants.CommandWords).SelectMany(OwnText.PathsIn)]
            : [];

    /// <summary>The programs that it names.</summary>
    public IEnumerable<string> Programs => Grants.Programs;

    /// <summary>Whether it may edit a message by itself, without a program's help.</summary>
    public bool MayEdit => HasModules || Mentions("add-header", "set-header", "remove-header", "remove-header-if");

    /// <summary>Whether it asks about a message's age or flags, and so may decide otherwise another time.</summary>
    public bool MayChangeItsMind => Mentions("age", "message-flags", "has-flag?");

    private bool HasModules => machine.Libraries.Files.Any();

    private FilterGrants Grants => field ??= new(forms, path, settings, HasModules);

    private HashSet<string> Words => field ??= [.. OwnText.Walk(forms).OfType<Identifier>().Select(name => name.Text)];

    /// <summary>Its mistakes, as far as they show without running it.</summary>
    public IReadOnlyList<Finding> Findings => field ??= FilterCheck.Run(program, patterns);

    /// <summary>Those at which it will fail, if it ever gets there.</summary>
    public IEnumerable<SchemeException> FindMistakes() => Findings.Where(each => each.Severity != Severity.Warning)
        .Select(each => Errors.At(each.Place, ErrorKind.Syntax, each.Text));

    /// <summary>Whether a file is Sieve, with its mark or without.</summary>
    public static bool LooksLikeSieve(string path) =>
        SourceFile.Open(path) is var source && (SieveScript.IsOne(source) || SieveScript.Resembles(source));

    public Verdict Decide(Message message, FilterContext context, CancellationToken cancel = default)
    {
        var decision = new Decision();
        var run = new FilterRun(message, new Host(this, context), decision) { IsDeciding = true };
        machine.HostState = run;
        output.GetStringBuilder().Clear();
        Verdict verdict;
        try
        {
            verdict = decision.Conclude(program.Run(cancel));
        }
        catch (SchemeException error)
        {
            verdict = Verdict.Failed(Describe(error, decision.MissingHeader));
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            // Even a fault of our own must not hold up the mail.
            verdict = Verdict.Failed($"{path}: {KnownFailures.Describe(fault)}");
        }

        machine.HostState = null;
        return verdict with
        {
            Output = output.ToString(),
            Consulted = decision.Consulted,
            Warnings = decision.Warnings,
        };
    }

    /// <summary>
    /// Whether an absolute name starts with a path that the filter spells out. A filter may file by a header, but no
    /// header can then choose a place that its author did not.
    /// </summary>
    public bool SpellsOut(string absoluteName) =>
        AbsoluteNames.Any(constant => absoluteName.StartsWith(constant, StringComparison.Ordinal));

    // Sieve that lacks its mark can be well-formed Scheme, since a semicolon starts a comment there.
    private static Syntax[] ReadScheme(SourceFile source) => SieveScript.Resembles(source)
        ? throw Errors.At(
            new SourceLocation(source, 1, 1),
            ErrorKind.Syntax,
            "this looks like Sieve; end its name in .sieve, or make its first line \"# Sieve filter\"")
        : source.ReadForms(foldCase: true);

    /// <summary>Whether its own text has any of some names.</summary>
    public bool Mentions(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            if (Words.Contains(name))
                return true;
        }

        return false;
    }

    private Syntax[] ReadSieve(SourceFile source)
    {
        var script = new SieveScript(source, settings);
        IncludedFiles = script.IncludedFiles;
        return script.Code;
    }

    private string Describe(SchemeException error, string? missingHeader) =>
        (error.Location is null ? $"{path}: {error.Message}" : error.Message)
        + (missingHeader is not null && error.Message.EndsWith("expected a string, got #f", StringComparison.Ordinal)
            ? $"; the message has no {missingHeader} header, so write (header \"{missingHeader}\" \"\") to get \"\""
            : "");

    /// <summary>DNS and programs have allowances of their own, so that a slow one does not fail the filter.</summary>
    private sealed class Host(Filter filter, FilterContext context) : IFileHost
    {
        private TimeSpan waitedForDns;
        private TimeSpan waitedForPrograms;

        public FilterContext Context => context;

        public Patterns Patterns => filter.patterns;

        public Resolver Resolver => filter.resolver;

        public FilterGrants Grants => filter.Grants;

        public T Await<T>(Func<Task<T>> check) =>
            Wait(() => check().GetAwaiter().GetResult(), ref waitedForDns, MailLimits.DnsForMessage);

        public ProgramResult AwaitProgram(Func<ProgramResult> run) =>
            Wait(run, ref waitedForPrograms, 2 * filter.limits.ProgramTime);

        private static T Wait<T>(Func<T> work, ref TimeSpan waited, TimeSpan allowance)
        {
            var clock = Stopwatch.StartNew();
            T result;
            try
            {
                result = work();
            }
            finally
            {
                if (waited < allowance)
                    Budget.Excuse(clock.Elapsed);
                waited += clock.Elapsed;
            }

            Budget.CheckClock();
            return result;
        }
    }
}
