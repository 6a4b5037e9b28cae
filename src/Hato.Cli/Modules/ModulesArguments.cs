using Hato.Cli.Scheme;
using Hato.Configuration;
using Hato.Modules.Implementations;
using Hato.Scheme;

namespace Hato.Cli.Modules;

/// <summary>
/// The command line of common-scheme. Its long options have one dash, and all that follows a script belongs to it,
/// which is more than an option parser allows for.
/// </summary>
internal sealed class ModulesArguments
{
    public const string Usage = """
        Usage: common-scheme COMMAND [OPTION...] [--] [ARGUMENT...]

        Runs, builds, installs and shares Scheme modules. A SOURCE is a file, a URL, or a module's name, as a.b.

          script SOURCE [ARGUMENT...]  Run a program; one that is not local runs in the sandbox
          build SOURCE...              Check and compile; a program becomes an executable
          install SOURCE...            Install modules
          update [URL...]              Add repositories, or fetch the lists of all that are known
          upgrade [MODULE...]          Install newer versions
          remove MODULE...             Remove installed modules
          search [WORD...]             Find modules by name and description
          show SOURCE...               Describe modules, with the capabilities that they may need
          list                         List the installed modules
          index [DIRECTORY [FILE]]     Make a directory a repository, by writing its index.txt
          help                         Show this help

          -v, -verbose       Report more
          -s, -silent        Report only results and errors
          -r, -recursive     Take in dependencies, or for update the peers of a repository
          -n, -no-action     Say what would be done, and change nothing
          -k, -keep-files    Keep a build's intermediate files
          -f, -force-build   Build or install what is up to date; remove what is still needed
          -hato, -chicken, -gambit, -gauche, -guile, -sisc, -all
                             The implementation, or each that is installed
          -D FEATURE         Add a feature for Hato's cond-expand
          --allow=LIST       For script: grant file-read, file-write, net, process, env, or all
          --lock FILE        For install: record the exact files in FILE
          --locked FILE      For install: install exactly what FILE records
          --compile          For install: also run another implementation's compiler

        Settings are read from /etc/common-scheme/config and then ~/.common-scheme/config.
        """;

    /// <summary>Each with its letter and its config key.</summary>
    private static readonly (string Short, string Long, string Key)[] Switches =
    [
        ("v", "verbose", "verbose?"), ("s", "silent", "silent?"), ("r", "recursive", "recursive?"),
        ("n", "no-action", "no-action?"), ("k", "keep-files", "keep-intermediate-files?"),
        ("f", "force-build", "force-build?"),
    ];

    private readonly Queue<string> rest;

    public ModulesArguments(string command, string[] arguments)
    {
        (Command, rest) = (command, new(arguments));
        List<string> operands = [];
        while ((operands is [] || command != "script") && rest.TryDequeue(out var next) && next is not ("--" or "-"))
        {
            if (next is ['-', ..])
                Take(next);
            else
                operands.Add(next);
        }

        Operands = [.. operands, .. rest];
        CheckOperands();
    }

    public static string[] Commands =>
        ["script", "build", "install", "update", "upgrade", "remove", "search", "show", "list", "index", "help"];

    public static IEnumerable<string> SwitchKeys => Switches.Select(each => each.Key);

    public static string[] Implementations => [.. Implementation.Names, "all"];

    public string Command { get; }

    public string[] Operands { get; }

    /// <summary>The config keys of the switches that are given.</summary>
    public HashSet<string> Given { get; } = [];

    public List<string> Chosen { get; } = [];

    public List<string> Features { get; } = [];

    public bool WantsHelp { get; private set; }

    public Capabilities? Allowed { get; private set; }

    public string? Lock { get; private set; }

    public string? Locked { get; private set; }

    public bool Compiles { get; private set; }

    private void Take(string option)
    {
        var (written, attached) = option.Split('=', 2) is [var word, var value] ? (word, value) : (option, null);
        var name = written[(written.StartsWith("--", StringComparison.Ordinal) ? 2 : 1)..];
        switch (name, attached, Command)
        {
            case ("h" or "help", null, _):
                WantsHelp = true;
                break;
            case (['D', .. var feature], _, _):
                Features.Add(feature == "" ? Required() : feature);
                break;
            case ("allow", _, "script"):
                var list = Required();
                Allowed = (Allowed ?? Capabilities.None)
                    | (list == "all" ? Capabilities.All : SchemeArguments.ParseCapabilities("--allow", list));
                break;
            case ("lock", _, "install"):
                Lock = Required();
                break;
            case ("locked", _, "install"):
                Locked = Required();
                break;
            case ("compile", null, "install"):
                Compiles = true;
                break;
            case (_, null, _) when Implementations.Contains(name):
                Chosen.Add(name);
                break;
            case (_, null, _) when Array.Find(Switches, each => IsCalled(each.Short, each.Long)).Key is { } key:
                Given.Add(key);
                break;
            default:
                var nearest = Spelling.Nearest(name, [.. Switches.Select(each => each.Long), .. Implementations]);
                var hint = nearest is null ? "" : $"; did you mean -{nearest}?";
                throw new UsageException($"{Command} has no option {option}{hint}");
        }

        bool IsCalled(string letter, string word) => name == letter || name == word || $"{name}-build" == word;

        string Required() => attached
            ?? (rest.TryDequeue(out var apart) ? apart : throw new UsageException($"{written} needs an argument"));
    }

    private void CheckOperands()
    {
        var mistake = (Command, Operands.Length) switch
        {
            _ when WantsHelp => null,
            _ when Operands.Contains("") && Command is not ("script" or "search") => "an argument is empty",
            _ when Lock == "" || Locked == "" => "a lock file needs a name",
            ("install", var count) when Locked is not null =>
                count > 0 || Lock is not null ? "--locked takes no sources, and no --lock" : null,
            ("install", 0) when Lock is not null => null,
            ("script" or "build" or "install" or "show", 0) => $"{Command} needs a file, a URL or the name of a module",
            ("remove", 0) => "remove needs the name of a module",
            ("list", > 0) => "list takes no arguments",
            ("index", > 2) => "index takes a directory and a file at most",
            _ => null,
        };
        if (mistake is not null)
            throw new UsageException(mistake);
    }
}
