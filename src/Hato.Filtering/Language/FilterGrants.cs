using Hato.Configuration;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Expansion;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>A program of the directory that is configured for Sieve's.</summary>
internal sealed class SieveProgram(string path) : HeapObject
{
    public string Path => path;

    public override string Description => "program";

    public override void Measure(HeapMeter meter) => meter.Add(32 + (2 * path.Length));
}

/// <summary>
/// The programs and directories that a filter's own text names, which are the only ones that it may use.
/// </summary>
/// <remarks>
/// A program's name must be the very string that was read from the filter's file, and not just equal to it. So no text
/// from a message is one, and a module has none to give.
/// </remarks>
internal sealed class FilterGrants
{
    public static readonly string[] Starters =
    [
        "pass-through", "succeeds?", "program-status", "program-output", "pipe-to", "after-delivery", "sieve-program",
    ];

    private readonly HashSet<object> strings = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<object> programs = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<object> commandWords = new(ReferenceEqualityComparer.Instance);
    private readonly MailSettings settings;
    private readonly string directory;
    private readonly bool hasModules;

    /// <param name="forms">What was read from the filter.</param>
    /// <param name="path">Its file.</param>
    /// <param name="settings">Whose it is.</param>
    /// <param name="hasModules">Whether it imports any, to which it may hand strings that mean something else.</param>
    public FilterGrants(Syntax[] forms, string path, MailSettings settings, bool hasModules)
    {
        (this.settings, this.hasModules, directory) = (settings, hasModules, FileSystem.ParentOf(path));
        foreach (var form in OwnText.Walk(forms))
        {
            if (StringOf(form) is { } text)
                strings.Add(text);
            if (form is not SyntaxList list || CommandIn(list.Items) is not [var program, ..] words)
                continue;
            commandWords.UnionWith(words.Select(StringOf).OfType<object>());
            if (StringOf(program) is { } name)
                programs.Add(name);
        }
    }

    /// <summary>The programs that stand in its calls.</summary>
    public IEnumerable<string> Programs => programs.Select(name => $"{name}").Distinct().Order(StringComparer.Ordinal);

    /// <summary>The strings that stand only as programs and their arguments, and so name no place for mail.</summary>
    public IEnumerable<string> CommandWords => commandWords.Select(word => $"{word}").Except(OtherStrings);

    private IEnumerable<string> OtherStrings =>
        strings.Where(text => !commandWords.Contains(text)).Select(text => $"{text}");

    /// <summary>The path of a program, or a name to find in PATH.</summary>
    public string FindProgram(Value name)
    {
        if (name.Object is SieveProgram installed)
            return installed.Path;

        var text = RequireOwn(name);
        if (settings.AllowedPrograms is not { } allowed)
            return text.Contains('/') ? Path.GetFullPath(settings.ExpandHome(text), directory) : text;
        return allowed.FirstOrDefault(each => each == text || Path.GetFileName(each) == text) ?? throw Errors.General(
            $"this server does not let your filter run {text}"
            + (allowed is [] ? "" : $"; its filter-programs are {string.Join(", ", allowed)}"));
    }

    public SieveProgram FindSieveProgram(Value name)
    {
        var home = settings.SieveProgramDirectory
            ?? (settings.AllowedPrograms is null ? Path.Join(settings.HatoDirectory, "bin") : null)
            ?? throw Errors.General("this server has no sieve-bin-dir for your filter");
        return new SieveProgram(Path.GetFullPath(Path.Join(home, RequireFileName(RequireOwn(name)))));
    }

    /// <summary>The full path of a directory that is at or below one that the filter spells out.</summary>
    public string FindDirectory(string name)
    {
        if (name.Any(Printable.IsUnsafe) || name.Split('/').Contains(".."))
            throw Errors.General("a directory's name cannot hold \"..\" or control characters:", name);
        if (!OtherStrings.SelectMany(OwnText.PathsIn).Any(start => name.StartsWith(start, StringComparison.Ordinal)))
            throw Errors.General("a directory must start with / or ~/, and be spelled out in the filter, unlike", name);

        // Virtual users share one account, so the system would not keep them apart.
        var path = Path.GetFullPath(settings.ExpandHome(name));
        return settings.AllowedPrograms is null || $"{path}/".StartsWith($"{settings.Home}/", StringComparison.Ordinal)
            ? path
            : throw Errors.General("this server lets your filter save files only below your home, and not in", name);
    }

    public static string RequireFileName(string name) =>
        name is [not '.', ..] && !name.Contains('/') && !name.Any(Printable.IsUnsafe)
            ? name
            : throw Errors.General("expected a plain name, with no slash, got", name);

    private static SchemeString? StringOf(Syntax form) => (form as Literal)?.Value.Object as SchemeString;

    private static Syntax[] CommandIn(Syntax[] call) => call switch
    {
        [Identifier { Text: "apply" }, Identifier head, ..] when Starters.Contains(head.Text) => call[2..],
        [Identifier head, ..] when Starters.Contains(head.Text) => call[1..],
        _ => [],
    };

    private string RequireOwn(Value name) =>
        (hasModules ? programs : strings).Contains(Argument.String(name)) && Argument.Text(name) is [not '-', ..] text
            ? text
            : throw Errors.General(
                $"a program's name must be spelled out in {(hasModules ? "a call in " : "")}the filter itself, unlike",
                name);
}
