using Hato.Cli.Fetch;
using Hato.Configuration;
using Hato.Modules;
using Hato.Scripting;

namespace Hato.Cli.Modules;

/// <summary>One command's settings: its options, over its sections, over the user's file, over the system's.</summary>
internal sealed class ModulesConfig
{
    private const int LongestTimeout = 3600;
    private const string DefaultKey = "default-implementation";

    private static readonly string[] PathKeys =
    [
        "c-compiler", "chicken-compiler", "chicken-interpreter", "chicken-setup", "chicken-modules-dir",
        "gambit-compiler", "gambit-interpreter", "gambit-modules-dir", "gauche-interpreter", "gauche-config",
        "gauche-modules-dir", "guile-interpreter", "guile-config", "guile-modules-dir", "sisc", "sisc-modules-dir",
        "hato-modules-dir", "bin-dir",
    ];

    private static readonly string[] OptionKeys = ["chicken-compiler-options", "gambit-compiler-options"];

    private static readonly string[] Keys =
    [
        .. ModulesArguments.SwitchKeys, DefaultKey, "repositories", "hidden-fields", "timeout",
        .. PathKeys, .. OptionKeys,
    ];

    private readonly MailSettings user = new();
    private readonly ModulesArguments arguments;

    /// <summary>The one that counts most comes first.</summary>
    private readonly ConfigSection[] layers;

    public ModulesConfig(ModulesArguments arguments)
    {
        this.arguments = arguments;
        var system = Environment.GetEnvironmentVariable("COMMON_SCHEME_SYSTEM_CONFIG") ?? "/etc/common-scheme/config";
        ConfigSection[] files =
        [
            .. new[] { Path.Join(Directory, "config"), system }.Where(File.Exists)
                .Select(ConfigValue.ReadEntries)
                .Select(entries => new ConfigSection(entries, [.. Keys, .. ModulesArguments.Commands])),
        ];

        // Every section is read, so that a mistake in one shows at once.
        var sections = (
            from file in files
            from command in ModulesArguments.Commands.Where(file.Has)
            let entries = Unwrapped(file.GetAll(command)!, only => only.Items is [] or [{ Items: not null }, ..])
            select (Command: command, Section: new ConfigSection(entries, Keys, $" in the section for {command}")))
            .ToList();
        layers = [.. sections.Where(each => each.Command == arguments.Command).Select(each => each.Section), .. files];
    }

    // An option for one of these two counts for more than a setting for the other.
    public bool IsVerbose => IsOn("verbose?") && !arguments.Given.Contains("silent?");

    public bool IsSilent => IsOn("silent?") && !arguments.Given.Contains("verbose?");

    public string[] Implementations => arguments.Chosen is [_, ..] chosen
        ? [.. chosen]
        : [Layer(DefaultKey)?.GetChoice(DefaultKey, ModulesArguments.Implementations) ?? "hato"];

    public string[] HiddenFields => Words("hidden-fields");

    private string Directory => Path.Join(user.Home, ".common-scheme");

    public ModuleSettings ToSettings()
    {
        var settings = new ModuleSettings
        {
            Directory = Directory,
            Catalog = MailLibraries.Catalog,
            PrepareScript = machine =>
                ScriptHost.Attach(machine, () => FetchCommand.DefaultSettings, backgrounding: null),
            LibraryPath = user.InstalledLibraries,
            IsRecursive = IsOn("recursive?"),
            IsForced = IsOn("force-build?"),
            IsTrial = IsOn("no-action?"),
            KeepsFiles = IsOn("keep-intermediate-files?"),
            Features = [.. arguments.Features],
            Repositories = Array.ConvertAll(Words("repositories"), user.ExpandHome),
            Paths = PathKeys.Where(key => Layer(key) is not null)
                .ToDictionary(key => key, key => user.ExpandHome(Layer(key)!.GetWord(key)!)),
            CompilerOptions = OptionKeys.ToDictionary(key => key, Words),
        };
        return Layer("timeout")?.GetInteger("timeout", 1, LongestTimeout) is { } seconds
            ? settings with { Timeout = TimeSpan.FromSeconds(seconds) }
            : settings;
    }

    /// <summary>Values may follow their key, or be in a list of their own.</summary>
    private static ConfigValue[] Unwrapped(ConfigValue[] values, Func<ConfigValue, bool> isWrapper) =>
        values is [{ Items: { } inner } only] && isWrapper(only) ? inner : values;

    private ConfigSection? Layer(string key) => Array.Find(layers, layer => layer.Has(key));

    private bool IsOn(string key) => arguments.Given.Contains(key) || Layer(key)?.GetBoolean(key) == true;

    private string[] Words(string key) => Array.ConvertAll(
        Unwrapped(Layer(key)?.GetAll(key) ?? [], _ => true),
        value => value.AsArgument ?? throw value.Error($"{key} takes strings or symbols"));
}
