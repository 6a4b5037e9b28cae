using System.Text.RegularExpressions;
using Hato.Import.Drafting;
using Hato.Import.Reading;
using Hato.Mail;

namespace Hato.Import.Procmail;

/// <summary>How much of the message a program is given.</summary>
internal enum Feed
{
    All,
    Header,
    Body,
}

/// <summary>
/// Turns commands into a filter's calls. A plain command is run as it is, and any other by a shell whose script is the
/// user's own text. Variables reach that in its environment, so that no text from a message is ever a part of it.
/// </summary>
internal sealed partial class Programs(Expander expander)
{
    private const int MostDirectories = 50;

    private static readonly string[] UsualPath = ["/usr/local/bin", "/usr/bin", "/bin"];

    private RcVariables Variables => expander.Variables;

    private string? Directory => Variables.Known("MAILDIR");

    /// <summary>Hato makes a folder's directories itself.</summary>
    public static bool OnlyMakesDirectories(string command) => MakingDirectories().IsMatch(command);

    public static string NameOf(List<RcValue>? words) => Path.GetFileName(words?.FirstOrDefault()?.Text ?? "");

    /// <summary>The program and its arguments, or null if it takes a shell to find those.</summary>
    public List<RcValue>? WordsOf(string command, Place place)
    {
        var reader = new ShellText(command, place);
        var words = reader.ReadWords();
        if (reader.NeedsShell || reader.HasOpenQuote || reader.Position < command.Length
            || LeftToShell().IsMatch(command))
        {
            return null;
        }

        var values = expander.Split(words, place);
        return values is [{ Text: [not '-', ..] program }, ..] && !program.Contains('=') ? values : null;
    }

    public RcValue OutputOf(string command, Place place, Feed feed)
    {
        if (OnlyMakesDirectories(command))
            return "";

        var words = WordsOf(command, place);
        return (NameOf(words), words) switch
        {
            ("date", [_, { Text: ['+', .. var format] }]) when DateFormat().IsMatch(format) => RcValue.Of(
                Form.Call("date-string", format.Replace("%h", "%b").Replace("%T", "%H:%M:%S"), Form.Word("'now")),
                maySplit: format.Contains(' ')),
            ("echo", [_, { Text: [not '-', ..] text }]) => text,
            ("whoami" or "logname", [_]) => LocalUser.Name,
            ("hostname", [_]) or ("uname", [_, { Text: "-n" }]) => LocalUser.Host,
            ("formail", _) when Formail.Extraction(words!) is { } field && feed != Feed.Body => RcValue.Of(field),
            _ => RcValue.Of(Form.Call("program-output", InShell($"{Fed(command, feed)}; true", place))),
        };
    }

    /// <summary>A call of a procedure that takes the program's exit status for an answer.</summary>
    public Form Ask(string procedure, string command, Place place, Feed feed)
    {
        var words = WordsOf(command, place);
        if (procedure == "succeeds?" && NameOf(words) == "formail" && Formail.FindsDuplicates(words!))
            return Form.Call("is-duplicate?");

        // To procmail a program that is missing has failed, and to a filter it is an error, unless a shell says so.
        var call = words is not null && Find(words[0].Text!) is null ? null
            : Direct(words, feed == Feed.Body ? feed : Feed.All, place);
        call ??= InShell(feed == Feed.Body ? Fed(command, feed) : command, place);
        var readsHeader = feed == Feed.Header && NameOf(words) != "test";
        return Form.Call(procedure, readsHeader ? [.. call, Form.Word("'input"), Form.Call("egrep-text")] : call);
    }

    /// <summary>The arguments of a procedure that gives the message to a command.</summary>
    public List<Form> Call(string command, Place place, Feed feed)
    {
        // What is added to an mbox needs its From line, which Hato gives to no program.
        var script = feed == Feed.All && AppendingToMbox().IsMatch(command) ? $"formail | {command}"
            : Fed(command, feed);
        return Direct(WordsOf(command, place), feed, place) ?? InShell(script, place);
    }

    /// <summary>Puts what a command prints in place of the message, or of a part of it.</summary>
    public Form PassThrough(string command, Place place, Feed feed, bool heedsStatus)
    {
        var words = WordsOf(command, place);
        var lenient = heedsStatus ? Group(command) : Group($"{Group(command)}; true");
        var saysByStatus = !heedsStatus
            && NameOf(words) is "bogofilter" or "bmf" or "qsf" or "spamprobe" or "crm" or "grep";
        return Form.Call("pass-through", feed switch
        {
            Feed.Header =>
                InShell($"h=$(sed -u '/^$/q' | {lenient}) && [ -n \"$h\" ] && printf '%s\\n\\n' \"$h\" && cat", place),
            Feed.Body => InShell($"sed -u '/^$/q' && {lenient}", place),
            _ => (saysByStatus ? null : Direct(words, feed, place))
                ?? InShell(heedsStatus ? command : $"{Group(command)}; true", place),
        });
    }

    /// <summary>Null if it takes a shell.</summary>
    private List<Form>? Direct(List<RcValue>? words, Feed feed, Place place)
    {
        if (words is not [{ Text: { } program }, .. var arguments] || feed != Feed.All
            || arguments.Exists(each => each.MaySplit || IsRelativePath(each))
            || (Directory is null && program[0] != '/'))
        {
            return null;
        }

        var found = Find(program);
        if (found is null)
            expander.Report.Note(place, $"{program} is not installed here");
        var name = !program.Contains('/') && (found is null || UsualPath.Contains(Path.GetDirectoryName(found)))
            ? program
            : found ?? Path.Combine(Directory ?? "", program);
        return [.. Environment(Ambient(), place), name, .. arguments.Select(each => each.ToForm())];
    }

    public List<Form> InShell(string script, Place place)
    {
        var named =
            Reference().Matches(script).Select(match => match.Groups[1].Value).Where(name => name != "HOME").ToList();
        if (named.Contains("LASTFOLDER"))
        {
            expander.Keep(
                place, "a filter has no $LASTFOLDER, since it decides before anything is delivered", changesMail: true);
        }

        var unusual = Variables.Known("PATH")?.Split(':').Take(MostDirectories).Except([.. UsualPath, "."]);
        if (unusual?.Any(System.IO.Directory.Exists) != false)
            named.Add("PATH");
        if (Directory is null)
            named.Add("MAILDIR");

        var directory = Directory is null ? "\"$MAILDIR\""
            : expander.Report.ShortPath(Directory) is ['~', .. var rest]
            ? $"~{(rest is ['/', _, ..] ? $"/{Printable.ShellWord(rest[1..])}" : "")}"
            : Printable.ShellWord(Directory);
        var shell = Variables.Known("SHELL") is { } chosen && Path.GetFileName(chosen) is "bash" or "zsh" or "ksh"
            && File.Exists(chosen) ? chosen : "sh";
        return [.. Environment(named.Concat(Ambient()), place), shell, "-c", $"cd {directory}; {script}"];
    }

    /// <summary>A command that may stand before a semicolon or in a pipe.</summary>
    private static string Group(string command) =>
        command.Trim() == "" ? "true"
        : command.AsSpan().ContainsAny(";&\n") || command.Contains("||") ? $"( {command} )"
        : command;

    private static string Fed(string command, Feed feed) => feed switch
    {
        Feed.Header => $"sed -n '1,/^$/p' | {Group(command)}",
        Feed.Body => $"sed '1,/^$/d' | {Group(command)}",
        _ => Group(command),
    };

    private IEnumerable<string> Ambient() =>
        Variables.Assigned.Where(name => ReadByPrograms().IsMatch(name)).Order(StringComparer.Ordinal);

    private List<Form> Environment(IEnumerable<string> names, Place place)
    {
        expander.Report.Spend(place, 10 * Variables.Assigned.Count);
        List<Form> settings = [];
        foreach (var name in names.Distinct())
        {
            if (Variables[name] is { } value)
            {
                expander.Report.Spend(place, value.Length);
                settings.Add(($"{name}=" + value).ToForm());
            }
        }

        return settings is [] ? [] : ["env", .. settings];
    }

    private string? Find(string program) =>
        (program.Contains('/') ? [Directory ?? ""]
            : (Variables.Known("PATH") ?? "").Split(':').Take(MostDirectories).Concat(UsualPath))
            .Select(directory => Path.Combine(directory, program))
            .FirstOrDefault(path => path[0] == '/' && File.Exists(path));

    /// <summary>Whether an argument may name a file in MAILDIR, where procmail runs its programs.</summary>
    private bool IsRelativePath(RcValue argument) => argument.Start is [not ('/' or '-' or '+'), ..] text
        && !text.AsSpan().ContainsAny(" @=:")
        && (text.AsSpan().ContainsAny("/.") || Path.Exists(Path.Join(Directory, text)));

    [GeneratedRegex(@"\$\{?([A-Za-z_][A-Za-z0-9_]*)")]
    private static partial Regex Reference();

    [GeneratedRegex(@"\$(?:\$|\{?LASTFOLDER)|\A(?:cd|exit|exec|eval|:|\.)(?:\s|\z)")]
    private static partial Regex LeftToShell();

    [GeneratedRegex(@"\A\s*(?:(?:test|\[)\s[^;&|`]*(?:\|\||&&)\s*)?(?:/usr)?(?:/bin/)?mkdir\s[^;&|`]*\z")]
    private static partial Regex MakingDirectories();

    [GeneratedRegex(@"\A(?:/[^\s]*/)?(?:cat|gzip|bzip2|xz|zstd)(?:\s+-\w*)*\s*>>")]
    private static partial Regex AppendingToMbox();

    [GeneratedRegex(@"\A(?:[^%]|%[YymbhBdaAFHMSjqVGT%])*\z")]
    private static partial Regex DateFormat();

    [GeneratedRegex(
        @"\A(?:LANG|LC_\w+|TZ|DISPLAY|XAUTHORITY|DBUS_\w+|XDG_\w+|PERL5LIB|PYTHONPATH"
        + @"|GNUPGHOME|MH|NOTMUCH_\w+|BOGOFILTER_DIR|LD_LIBRARY_PATH|TMPDIR)\z")]
    private static partial Regex ReadByPrograms();
}
