using System.Text.RegularExpressions;
using Hato.Configuration.Editing;
using Hato.Import.Reading;
using Hato.Mail.Network;

namespace Hato.Import.Drafting;

/// <summary>
/// A source of the fetch config, in the making. An entry takes the comments of the setting that it is from.
/// </summary>
internal sealed partial class SourceDraft(string name, Place place, Report report)
{
    // Of a path or command that is worth comparing with those that are well known.
    private const int LongestKnown = 2000;

    private readonly List<Form> entries = [];
    private int passwordAt;

    public string Name { get; set; } = name;

    /// <summary>Whether it is fetched when the command line names no source.</summary>
    public bool IsAuto { get; set; }

    public List<string> Comments { get; } = [];

    /// <summary>For the secret store. It is in no form.</summary>
    public string? Password { get; private set; }

    /// <summary>The source that it syncs with, if that is an account too.</summary>
    public SourceDraft? Partner { get; set; }

    /// <summary>Whether the system's own authorities are in a file or directory. Hato trusts those anyway.</summary>
    public static bool IsSystemTrust(string path) => path.Length < LongestKnown && SystemTrust().IsMatch(path);

    public void Add(Form entry, Setting? from = null)
    {
        report.Spend(place, entry.Width);
        entries.Add(entry.After(from?.ClaimComments() ?? []));
    }

    public void Add(string key, Setting? from, params IEnumerable<Form> values) => Add(Form.Call(key, values), from);

    /// <summary>Adds a setting's value as a string, if it has one.</summary>
    public void Copy(string key, Setting? from)
    {
        if (from is { Value: not "" })
            Add(key, from, from.Value);
    }

    public void SetServer(string protocol, Setting host, int? port, Setting? portSetting, string? hostName = null)
    {
        Add("protocol", null, Form.Word(protocol));
        Add("host", host,
            (hostName ?? host.Value) is [_, ..] given ? given : throw host.Place.Error("a host is needed"));
        var usual = ServerAccount.StandardPort(protocol[0] == 'i' ? Protocol.Imap : Protocol.Pop3, protocol[^1] == 's');
        if (port is { } number && number != usual)
            Add("port", portSetting, number);
    }

    public void SetPassword(Setting from, string password)
    {
        report.AddSecret(password);
        if (password.Any(char.IsControl))
        {
            report.Note(from.Place, "the secret store cannot hold this password; give it with hato account login");
            return;
        }

        Comments.AddRange(from.ClaimComments());
        (Password, passwordAt) = (password == "" ? null : password, entries.Count);
    }

    /// <summary>A command that does no more than print a password is that password, and as secret.</summary>
    public void SetPasswordCommand(Setting from, string command, bool givesToken)
    {
        if (command.Length < LongestKnown && Echo().Match(command) is { Success: true } echo)
            SetPassword(from, echo.Groups["secret"].Value);
        else if (command != "")
            Add(givesToken ? "token-command" : "password-command", from, command);
    }

    public void Trust(Setting? authorities)
    {
        if (authorities is { Value: not "" } && !IsSystemTrust(authorities.Value))
            Add("ca-file", authorities, report.ShortPath(report.FullPath(authorities.Value)));
    }

    public void Pin(Setting from, IEnumerable<string> fingerprints)
    {
        var usable = fingerprints.Select(each => each.Trim()).Where(each => Sha256().IsMatch(each)).ToList();
        if (usable is [])
            Leave(from, "Hato checks the certificate against the system's authorities, or a SHA-256 fingerprint");
        else
            Add("fingerprint", from, usable.Select(each => (Form)each));
    }

    /// <summary>Keeps as a comment what has no counterpart, and no effect on the mail.</summary>
    public void Leave(Setting setting, string why) =>
        entries.Add(Form.Comment(report.Keep(setting, why, changesMail: false)));

    /// <summary>Keeps as a comment what has no counterpart, and has an effect on the mail.</summary>
    public void Differ(Setting setting, string why) =>
        entries.Add(Form.Comment(report.Keep(setting, why, changesMail: true)));

    /// <param name="secret">The entry for the password, once that is stored.</param>
    public Form ToForm(string? secret = null)
    {
        List<Form> all = [.. entries, .. Partner is null ? [] : new[] { Form.Call("sync", $":{Partner.Name}") }];
        if (Password is not null)
        {
            all.Insert(passwordAt, secret is null
                ? Form.Comment(
                    [$"The secret is not shown. hato import --write stores it, as does: hato account login {Name}"])
                : Form.Word(secret));
        }

        // Comments that came last would leave the closing parentheses on a line of their own.
        var closing = all.Count - 1 - all.FindLastIndex(entry => !entry.IsComment);
        return Form.Call(ConfigText.Name(Name), all[..^closing])
            .After([.. Comments, .. all[^closing..].SelectMany(each => each.Comments)]) with
        { IsBlock = true };
    }

    [GeneratedRegex("""
        \A\s*(?:/bin/|/usr/bin/)?(?:echo(?:\s+-n)?|printf(?:\s+['"]?%s(?:\\n)?['"]?)?)\s+
        (?:'(?<secret>[^']*)'|"(?<secret>[^"$`\\]*)"|(?<secret>[^'"$`\\|;&<>()]*[^\s'"$`\\|;&<>()]))\s*\z
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Echo();

    [GeneratedRegex(@"\A(?:[0-9A-Fa-f]{2}:?){32}\z")]
    private static partial Regex Sha256();

    [GeneratedRegex("""
        \A(?:OS-DEFAULT|/(?:etc|usr|opt|var|nix|run|private|System|data|home/linuxbrew)/(?:.*/)?
        (?:(?:ca-certificates|ca-bundle(?:\.trust)?|tls-ca-bundle|ca-root-nss|curl-ca-bundle)\.(?:crt|pem)
        |(?:(?:open|libre)?ssl[^/]*|tls|ca-certificates)/(?:cert\.pem|certs/?)|share/certs/?))\z
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex SystemTrust();
}
