using System.Globalization;
using Hato.Configuration;
using Hato.Scheme;

namespace Hato.Cli.Scheme;

internal sealed class UsageException(string message) : Exception(message);

/// <summary>An option that does something to the engine. They are carried out in the order given.</summary>
internal sealed record StartupAction(char Option, string Argument);

/// <summary>
/// The command line of hato-scheme. Arguments may be attached to their options, and all that follows the script belongs
/// to it, which is more than an option parser allows for.
/// </summary>
internal sealed class SchemeArguments
{
    public const string Usage = """
        Usage: hato-scheme [OPTION...] [--] [SCRIPT ARGUMENT...]

        Runs an R7RS script and then its main procedure. With no script, -e, -p, -r or -R, starts a REPL.
        An option's argument may be attached to it. A module is written a.b or (a b).

        Carried out in order:
          -m MODULE        Import a module
          -x MODULE        Replace the environment with a module
          -q, -Q           Short for -x chibi and -x chibi.primitive
          -l FILE          Load a file, from here or the load path
          -e EXPRESSION    Evaluate
          -p EXPRESSION    Evaluate, and print the result
          -i IMAGE         Load the definitions in an image
          -d IMAGE         Save the definitions so far as an image, and exit

        For the whole run:
          -I DIRECTORY     Put a directory at the front of the load path
          -A DIRECTORY     Put a directory at the end of the load path
          -D FEATURE       Add a feature for cond-expand
          -r [NAME]        Call main, or NAME, with the command line
          -R [MODULE]      Load a module, and call its main with the remaining arguments
          -s               Be strict: a variable that is never defined, or a redefined import, is an error
          -f               Read symbols without regard to case
          -h SIZE[/MOST]   Allocate SIZE bytes before collecting, and keep at most MOST; K, M or G may follow
          --sandbox[=LIST] Grant only these, or else import and stdio:
                           file-read, file-write, net, process, env, import, stdio
          --timeout=SECONDS
                           End the run, or each entry of a REPL, after this long
          -V, --version    Show the version
          --help           Show this help

        The load path is the -I directories, CHIBI_MODULE_PATH (or else ./lib and .), ~/.hato/lib,
        ~/.common-scheme/lib, /usr/local/share/hato/lib, /usr/share/hato/lib, the -A directories, and the
        script's directory.
        """;

    private const long SandboxMemory = 1L << 30;
    private const double LongestTimeout = 2_000_000;

    private static readonly (string Name, Capabilities Capability)[] CapabilityNames =
    [
        ("file-read", Capabilities.FileRead), ("file-write", Capabilities.FileWrite), ("net", Capabilities.Network),
        ("process", Capabilities.Process), ("env", Capabilities.Environment), ("import", Capabilities.Import),
        ("stdio", Capabilities.StandardIO),
    ];

    private readonly Queue<string> rest;
    private readonly List<string> pathFront = [];
    private readonly List<string> pathEnd = [];
    private readonly List<string> features = [];
    private Capabilities? sandbox;
    private long? mostMemory;
    private bool isStrict;
    private bool foldsCase;

    public SchemeArguments(string[] arguments)
    {
        rest = new(arguments is ["-h"] ? ["--help"] : arguments);
        while (!WantsHelp && !WantsVersion && rest.TryPeek(out var next) && next is ['-', _, ..])
        {
            if (rest.Dequeue() is "--")
                break;
            Take(next);
        }
    }

    public bool WantsHelp { get; private set; }

    public bool WantsVersion { get; private set; }

    public List<StartupAction> Steps { get; } = [];

    public string? Main { get; private set; }

    public string? Module { get; private set; }

    public string? Script => Module is null && rest.TryPeek(out var script) ? script : null;

    public long FirstHeap { get; private set; }

    public TimeSpan? Timeout { get; private set; }

    public bool StartsRepl =>
        (Script ?? Module ?? Main) is null && !Steps.Exists(step => step.Option is 'e' or 'p' or 'd');

    public static string NameOf(Capabilities capability) =>
        Array.Find(CapabilityNames, each => capability.HasFlag(each.Capability)).Name;

    public static Capabilities ParseCapabilities(string option, string list) => list
        .Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        .Aggregate(Capabilities.None, (all, name) => all | ParseCapability(option, name));

    /// <summary>An import set, from a module's name in either notation.</summary>
    public static string InParentheses(string module) =>
        module.StartsWith('(') ? module : $"({module.Replace('.', ' ')})";

    public SchemeOptions ToOptions() => new()
    {
        Capabilities = sandbox ?? Capabilities.All,
        TimeLimit = Timeout,
        MemoryLimit = mostMemory ?? (sandbox is null ? null : SandboxMemory),
        IsStrict = isStrict,
        FoldCase = foldsCase,
        Features = features,
        CommandLine = Script is null ? [Module ?? SchemeCommand.Tool, .. rest] : [.. rest],
        LibraryPath = LoadPath(),
    };

    private static long ParseSize(string text)
    {
        var shift = text is [.., var last] ? 10 * (1 + "KMG".IndexOf(char.ToUpperInvariant(last))) : 0;
        return long.TryParse(text[..^(shift > 0 ? 1 : 0)], NumberStyles.None, null, out var size)
            && size <= long.MaxValue >> shift
                ? size << shift
                : throw new UsageException($"-h needs a size such as 64M or 8M/1G, and \"{text}\" is not one");
    }

    private static TimeSpan ParseTimeout(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var seconds) && seconds is > 0 and <= LongestTimeout
            ? TimeSpan.FromSeconds(seconds)
            : throw new UsageException(
                $"--timeout needs seconds, above 0 and up to {LongestTimeout:N0}, not \"{text}\"");

    private static Capabilities ParseCapability(string option, string name) =>
        Array.Find(CapabilityNames, each => each.Name == name) is { Name: not null } known
            ? known.Capability
            : throw new UsageException(
                $"{option} cannot grant \"{name}\", only "
                + string.Join(", ", CapabilityNames.Select(each => each.Name)));

    private string[] LoadPath() =>
    [
        .. pathFront,
        .. Environment.GetEnvironmentVariable("CHIBI_MODULE_PATH")?.Split(':', StringSplitOptions.RemoveEmptyEntries)
            ?? ["lib", "."],
        .. new MailSettings().InstalledLibraries,
        .. pathEnd,
        .. Path.GetDirectoryName(Script) is { } besideScript ? [besideScript] : Array.Empty<string>(),
    ];

    private void Take(string option)
    {
        var (name, attached) = option[1] != '-'
            ? (option[..2], option.Length > 2 ? option[2..] : null)
            : option.Split('=', 2) is [var word, var value] ? (word, value) : (option, null);
        switch (name, attached)
        {
            case ("--help", null):
                WantsHelp = true;
                break;
            case ("-V" or "--version", null):
                WantsVersion = true;
                break;
            case ("-q" or "-Q", null):
                Steps.Add(new('x', name == "-q" ? "chibi" : "chibi.primitive"));
                break;
            case ("-s", null):
                isStrict = true;
                break;
            case ("-f", null):
                foldsCase = true;
                break;
            case ("-m" or "-x" or "-l" or "-e" or "-p" or "-i" or "-d", _):
                Steps.Add(new(name[1], Required()));
                break;
            case ("-I", _):
                pathFront.Insert(0, Required());
                break;
            case ("-A", _):
                pathEnd.Add(Required());
                break;
            case ("-D", _):
                features.Add(Required());
                break;
            case ("-r", _):
                Main = attached ?? TakeName() ?? "main";
                break;
            case ("-R", _):
                Module = attached ?? TakeName();
                break;
            case ("-h", _):
                TakeHeap(Required());
                break;
            case ("--sandbox", _):
                sandbox = ParseCapabilities(name, attached ?? "import,stdio");
                break;
            case ("--timeout", _):
                Timeout = ParseTimeout(Required());
                break;
            default:
                throw new UsageException($"there is no option {option}");
        }

        string Required() => attached
            ?? (rest.TryDequeue(out var apart) ? apart : throw new UsageException($"{name} needs an argument"));
    }

    /// <summary>
    /// An argument that may be left out: the next word, unless that is an option or looks like the script.
    /// </summary>
    private string? TakeName() =>
        rest.TryPeek(out var next) && next is [not '-', ..]
        && !next.Contains('/') && !next.EndsWith(".scm", StringComparison.Ordinal) && !File.Exists(next)
            ? rest.Dequeue()
            : null;

    private void TakeHeap(string sizes)
    {
        var parts = Array.ConvertAll(sizes.Split('/', 2), ParseSize);
        (FirstHeap, mostMemory) = (parts[0], parts is [_, > 0 and var most] ? most : null);
        if (FirstHeap > mostMemory)
            throw new UsageException($"-h {sizes} starts the heap above its limit");
    }
}
