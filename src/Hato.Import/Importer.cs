using System.Text.RegularExpressions;
using Hato.Import.Drafting;
using Hato.Import.Fetchmail;
using Hato.Import.Getmail;
using Hato.Import.Mbsync;
using Hato.Import.OfflineImap;
using Hato.Import.Procmail;
using Hato.Import.Reading;

namespace Hato.Import;

/// <summary>A program whose config can be translated.</summary>
/// <param name="Name">As --from takes it.</param>
/// <param name="Translate">Fills in a translation.</param>
/// <param name="Telltale">Fits a line that only its files have.</param>
/// <param name="Places">Where it looks for them, from the home, or from the XDG directory if they start with a
/// slash.</param>
internal sealed partial record Importer(string Name, Action<Translation> Translate, Regex Telltale, string[] Places)
{
    private const RegexOptions Lines = RegexOptions.Multiline | RegexOptions.IgnoreCase;

    public static Importer[] All { get; } =
    [
        new("mbsync", MbsyncTranslator.Translate, MbsyncLine(),
            [".mbsyncrc", "/isyncrc", "/isync/mbsyncrc", "/mbsync/*"]),
        new("offlineimap", OfflineImapTranslator.Translate, OfflineImapLine(),
            [".offlineimaprc", "/offlineimap/config"]),
        new("fetchmail", FetchmailTranslator.Translate, FetchmailLine(), [".fetchmailrc", "/fetchmailrc"]),
        new("getmail", GetmailTranslator.Translate, GetmailLine(), [".getmail/*", "/getmail/*"]),
        new("procmail", ProcmailTranslator.Translate, ProcmailLine(), [".procmailrc"]),
    ];

    /// <summary>By what the file holds, or else by its name.</summary>
    public static Importer? Guess(OldFile file) =>
        All.Select(each => (Importer: each, Lines: each.Telltale.Count(file.Text))).Where(each => each.Lines > 0)
            .OrderByDescending(each => each.Lines).FirstOrDefault().Importer
        ?? Array.Find(All, each => Path.GetFileName(file.Path).Contains(each.Name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The files that are where this program looks for its config.</summary>
    public IEnumerable<string> Find(string home, string configHome) => Places
        .Select(place => Path.Join(place[0] == '/' ? configHome : home, place))
        .SelectMany(path => path[^1] != '*' ? File.Exists(path) ? [path] : []
            : Directory.Exists(path[..^1]) ? Directory.GetFiles(path[..^1]).Order(StringComparer.Ordinal).Where(IsOwn)
            : []);

    public Translation Run(OldFile file, string home)
    {
        var translation = new Translation(file, new Report(home));
        Translate(translation);
        return translation;
    }

    // Their directories hold logs and lists of ids too.
    private bool IsOwn(string path)
    {
        try
        {
            return Mail.Files.FileSystem.TryStatus(path) is { IsRegular: true }
                && Telltale.IsMatch(OldFile.Open(path).Text);
        }
        catch (Exception failure) when (Configuration.KnownFailures.IsExpected(failure))
        {
            return false;
        }
    }

    [GeneratedRegex(
        @"^[ \t]*(?:(?:IMAPAccount|IMAPStore|MaildirStore|Channel)[ \t]+[^=\s]|(?:Far|Near|Master|Slave)[ \t]+""?:)",
        Lines)]
    private static partial Regex MbsyncLine();

    [GeneratedRegex(@"^[ \t]*\[(?:general\]|(?:Account|Repository) )", Lines)]
    private static partial Regex OfflineImapLine();

    [GeneratedRegex(
        @"^[ \t]*(?:(?:poll|skip)(?:[ \t]+[^=\s]|[ \t]*$)|defaults\b|server[ \t]+[^=:\s]|set[ "
        + @"\t]+(?:daemon|no|postmaster|logfile|syslog)\b)", Lines)]
    private static partial Regex FetchmailLine();

    [GeneratedRegex(@"^[ \t]*\[(?:retriever|destination)\]", Lines)]
    private static partial Regex GetmailLine();

    [GeneratedRegex(
        @"^[ \t]*(?::[ \t]?0|(?:MAILDIR|DEFAULT|LOGFILE|INCLUDERC|ORGMAIL|VERBOSE)[ \t]*=)", RegexOptions.Multiline)]
    private static partial Regex ProcmailLine();
}
