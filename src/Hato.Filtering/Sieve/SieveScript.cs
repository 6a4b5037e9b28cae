using System.Text.RegularExpressions;
using Hato.Configuration;
using Hato.Mail.Files;
using Hato.Scheme.Expansion;
using Hato.Scheme.Text;

namespace Hato.Filtering.Sieve;

/// <summary>A Sieve script (RFC 5228), checked and translated to a Scheme filter.</summary>
internal sealed partial class SieveScript
{
    private readonly Translation whole;

    /// <param name="source">The script.</param>
    /// <param name="settings">Whose it is, if it may include others.</param>
    /// <exception cref="Scheme.SchemeException">The script has a mistake, at the place given.</exception>
    public SieveScript(SourceFile source, MailSettings? settings = null)
        : this(
            SieveParser.Parse(source),
            settings is null ? null : new(source.Name, DirectoriesFor(source.Name, settings)))
    {
    }

    public SieveScript(List<SieveForm> commands, Translation? translation = null)
    {
        whole = translation ?? new Translation(null, new ScriptDirectories([], []));
        var script = new ScriptTranslator(commands, whole, isIncluded: false);
        Syntax[] result = whole.MayEndInValue ? [new Literal(false, null)] : [];
        var globals = SieveStrings.Define(whole.Globals);
        Code = [.. globals, .. script.Definitions, .. whole.Definitions, .. script.Body, .. result];
        Introduction = script.Introduction;
    }

    public Syntax[] Code { get; }

    /// <summary>The comments before the first rule's own.</summary>
    public IReadOnlyList<string> Introduction { get; }

    /// <summary>The comments that stood before what each form was made from.</summary>
    public Dictionary<Syntax, IReadOnlyList<string>> Comments => whole.Comments;

    /// <summary>The scripts that it includes, and those that it would if they were there.</summary>
    public IReadOnlyList<string> IncludedFiles => whole.Files;

    /// <summary>By its name, or by a first line as Exim knows it by. Scheme's own # comments do not count.</summary>
    public static bool IsOne(SourceFile source) =>
        source.Name.EndsWith(".sieve", StringComparison.OrdinalIgnoreCase) || FirstLine().IsMatch(source.Text);

    public static bool Resembles(SourceFile source) => Opening().IsMatch(source.Text);

    [GeneratedRegex(@"\A(?:\s*#[ #\t].*\n)*\s*(?:require\s*[\[""]|if\s+[a-z]+\s+[:(\[""a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Opening();

    [GeneratedRegex(@"\A\s*#(?![|;]).*\bsieve\b", RegexOptions.IgnoreCase)]
    private static partial Regex FirstLine();

    // Dovecot's active script is a link to one of those in ~/sieve.
    private static ScriptDirectories DirectoriesFor(string path, MailSettings settings) => new(
        [.. new[] { FileSystem.ParentOf(FileSystem.RealPath(path)), Path.Join(settings.Home, "sieve") }.Distinct()],
        [settings.SieveGlobalDirectory ?? "/etc/hato/sieve"]);
}
