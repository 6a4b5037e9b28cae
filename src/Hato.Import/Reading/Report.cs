using System.Buffers;
using System.Text.RegularExpressions;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Import.Reading;

/// <summary>Something that the user should know about a line.</summary>
internal sealed record Remark(Place Place, string Text, bool ChangesMail)
{
    public override string ToString() => $"{Place}: {(ChangesMail ? "differs" : "note")}: {Text}";
}

/// <summary>What a translation has to tell, and the passwords that it must not.</summary>
internal sealed partial class Report(string home)
{
    private const string Hidden = "(hidden)";
    private const string SecretKey = @"(?<![a-z])(?:remote|esmtp|ssh)?(?:pass(?:word|wd|phrase)?|secret|token)";
    private const string Quoted = @"""(?:[^""\\]|\\.)*""?|'[^']*'?";
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    private readonly List<Remark> remarks = [];
    private readonly HashSet<string> secrets = [];
    private SearchValues<string>? anySecret;
    private long steps;

    public string Home => home;

    /// <summary>In the order of their lines, each once.</summary>
    public IEnumerable<Remark> Remarks => remarks.DistinctBy(each => each.ToString())
        .GroupBy(each => each.Place.File.Path)
        .SelectMany(file => file.OrderBy(each => each.Place.Line))
        .Select(each => each with { Text = HideSecrets(each.Text) });

    public bool ChangesMail => remarks.Exists(each => each.ChangesMail);

    public void Note(Place place, string text) => remarks.Add(new(place, text, ChangesMail: false));

    /// <summary>Reports a setting that has no counterpart, and gives the comment that keeps it.</summary>
    public string[] Keep(Setting setting, string why, bool changesMail) =>
    [
        .. setting.ClaimComments(),
        .. Keep(setting.Place, $"{setting.Key}: {why}", changesMail, setting.Spelling),
    ];

    public string[] Keep(Place place, string why, bool changesMail, string? spelling = null)
    {
        remarks.Add(new(place, why, changesMail));
        var lines = (spelling?.Split('\n') ?? place.Lines).Select(line => line.Trim()).ToList();
        Spend(place, lines.Sum(line => line.Length + 100));
        return changesMail
            ? [$"DIFFERS: {why}", .. lines.Select(line => $"  {line}")]
            : [.. lines.Select((line, index) => index == 0 ? $"Left out: {line}" : $"  {line}")];
    }

    /// <summary>Pays for work that a small file could otherwise multiply.</summary>
    public void Spend(Place place, long characters)
    {
        if ((steps += characters) > ImportLimits.Steps)
            throw place.Error("this is too intricate to translate");
    }

    /// <summary>
    /// A full path, from one that may start at <c>~</c> or hold variables, or is relative to a directory.
    /// </summary>
    public string FullPath(string path, string? directory = null) =>
        Path.Combine(directory ?? home, UserFiles.Expand(Reference().Replace(path, ValueOf), home));

    /// <summary>A full path as a person would write it.</summary>
    public string ShortPath(string path) =>
        path == home ? "~" : path.StartsWith($"{home}/", StringComparison.Ordinal) ? $"~{path[home.Length..]}" : path;

    public void AddSecret(string secret)
    {
        // A letter or two would be found in any text.
        if (secret.Length > 2 && secrets.Add(secret))
            anySecret = null;
    }

    /// <summary>Makes a comment fit to print. People keep an old password by putting a # before it.</summary>
    public string Redact(string comment) => HideSecrets(LikelySecret().Replace(comment, $"${{key}}{Hidden}"));

    private string HideSecrets(string text) =>
        text.AsSpan().ContainsAny(anySecret ??= SearchValues.Create([.. secrets], StringComparison.Ordinal))
            ? secrets.Aggregate(text, (rest, each) => rest.Replace(each, Hidden))
            : text;

    private string ValueOf(Match reference) => reference.Groups["name"].Value switch
    {
        "" => reference.Groups["user"].Value is var user && user == LocalUser.Name ? home : $"/home/{user}",
        "HOME" => home,
        var name when Environment.GetEnvironmentVariable(name) is [_, ..] value => value,
        "XDG_DATA_HOME" => $"{home}/.local/share",
        "XDG_CONFIG_HOME" => $"{home}/.config",
        _ => reference.Value,
    };

    [GeneratedRegex(@"\A~(?<user>[\w.-]+)|\$(?:(?<name>\w+)|\{(?<name>\w+)\})")]
    private static partial Regex Reference();

    // Prose about passwords is left alone: a word is hidden only where it stands as a setting's value would.
    [GeneratedRegex(
        $@"(?<key>{SecretKey}(_?eval)?(\s?=|:)\s*)\S.*"
        + $@"|(?<key>{SecretKey}\s+(-p\s*)?)({Quoted}|(?=\S*[^\s\p{{L}}.,:;)])\S+)"
        + @"|(?<key>\A[\s#]*(?-i:Pass)\s+)\S+\s*\z"
        + $@"|(?<key>(\A[\s#]*|\b(poll|skip|user|username)\s.{{0,200}}?){SecretKey}\s+)"
        + @"\S+(?=\s*\z|[,;]?\s+(ssl\w*|is|to|there|here|with|and|options|no|(no)?keep|fetchall|mda|folder)\b)"
        + @"|(?<key>(pass_?(word_?)?(cmd|command)).{0,20}?\b(echo|printf)\b\W*).*"
        + @"|(?<key>sshpass\s+-p\s*)\S+"
        + @"|(?<key>://[^\s/:@]{1,200}:)[^\s/@]{1,200}(?=@)",
        Options)]
    private static partial Regex LikelySecret();
}
