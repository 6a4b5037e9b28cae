using Hato.Configuration;
using Hato.Import.Reading;

namespace Hato.Import.Fetchmail;

/// <summary>A poll, skip or defaults entry: the server's options, and those of each of its users.</summary>
internal sealed record ServerEntry(Section Server, List<Section> Users);

/// <summary>Reads fetchmail(1)'s run control file. A switch gets the value yes or no.</summary>
internal sealed class FetchmailParser
{
    private static readonly HashSet<string> Noise = Words("and with has wants options option");
    private static readonly HashSet<string> Openers = Words("poll skip server defaults set user username");
    private static readonly HashSet<string> GlobalValues = Words("daemon postmaster logfile pidfile idfile properties");
    private static readonly HashSet<string> GlobalSwitches =
        Words("bouncemail spambounce softbounce syslog invisible showdots");

    private static readonly HashSet<string> ServerKeys = Words(
        "via protocol localdomains port service authenticate timeout idletimeout envelope qvirtual aka interface "
            + "monitor "
        + "plugin plugout dns checkalias uidl interval tracepolls principal esmtpname esmtppassword bad-header "
        + "retrieve-error netsec");

    private static readonly HashSet<string> Switches = Words(
        "dns checkalias uidl tracepolls ssl sslcertck keep flush limitflush fetchall rewrite stripcr forcecr pass8bits "
        + "dropstatus dropdelivered mimedecode idle forceidle lmtp");

    private static readonly HashSet<string> Lists = Words("localdomains aka folder smtphost fetchdomains antispam is");

    private static readonly HashSet<string> Keys =
    [
        .. ServerKeys, .. Switches, .. Lists,
        .. Words("password passwordfile passwordfd passwordeval sslcert sslcertfile sslcertpath sslcommonname "
            + "sslfingerprint sslkey sslproto sslmode smtpaddress smtpname mda bsmtp preconnect postconnect limit "
            + "warnings batchlimit fetchlimit fetchsizelimit fastuidl expunge properties"),
    ];

    private readonly OldFile file;
    private readonly List<FetchmailToken> tokens;
    private readonly List<string> comments = [];
    private int position;

    public FetchmailParser(OldFile file)
    {
        (this.file, tokens) = (file, FetchmailLexer.Split(file));
        Global = new Section(new Setting("set", [], file.At(1), []));
        while (!IsAtEnd)
            ReadStatement();
        Global.Add(new Setting("#", [], file.At(file.Lines.Length), [.. comments, .. Next.Comments]) { IsUsed = true });
    }

    public Section Global { get; }

    public List<ServerEntry> Entries { get; } = [];

    private FetchmailToken Next => tokens[position];

    private bool IsAtEnd => position == tokens.Count - 1;

    private static HashSet<string> Words(string text) => [.. text.Split(' ')];

    private static string Canonical(string word) => word switch
    {
        "proto" => "protocol",
        "local" => "localdomains",
        "auth" or "preauth" or "preauthenticate" => "authenticate",
        "pass" => "password",
        "smtp" => "smtphost",
        "folders" => "folder",
        "to" => "is",
        "all" => "fetchall",
        _ => word,
    };

    private static bool IsKeyword(string word) => Keys.Contains(Canonical(word)) || Openers.Contains(word)
        || Noise.Contains(word) || word is "no" or "here" or "there"
        || (word is ['n', 'o', .. var rest] && Keys.Contains(rest));

    private FetchmailToken Take()
    {
        comments.AddRange(Next.Comments);
        return tokens[position++];
    }

    private bool TakeIf(string word) => Next.Word == word && Take() is not null;

    private string TakeValue(FetchmailToken key)
    {
        TakeIf("=");
        return IsAtEnd ? throw file.At(key.Line).Error($"{key.Word} needs a value") : Take().Text;
    }

    private Setting ToSetting(string key, FetchmailToken first, params string[] values)
    {
        var setting = new Setting(key, values, file.At(first.Line), comments)
        {
            Spelling = Switches.Contains(key) || GlobalSwitches.Contains(key) || values is ["no"]
                ? (values is ["no"] ? "no " : "") + key
                : $"{key} {string.Join(' ', values.Select(Spell))}",
        };
        comments.Clear();
        return setting;

        // A password is hidden whole only if it is quoted.
        string Spell(string value) => value.Contains(' ') || key.Contains("password") ? $"\"{value}\"" : value;
    }

    private void ReadStatement()
    {
        var token = Take();
        switch (token.Word)
        {
            case var noise when Noise.Contains(noise):
                break;
            case "set":
                ReadGlobal(token);
                break;
            case "poll" or "server" or "skip" or "defaults":
                var heading = ToSetting(token.Word, token, token.Word == "defaults" ? [] : [TakeValue(token)]);
                Entries.Add(new ServerEntry(new Section(heading), []));
                break;
            case var _ when Entries is []:
                throw file.At(token.Line).Error("expected poll, skip, defaults or set");
            case "user" or "username":
                ReadUser(token);
                break;
            default:
                ReadOption(token);
                break;
        }
    }

    /// <summary>A switch's key, and whether "no" comes before it, as a word or as a part of it.</summary>
    private (string Key, bool IsOff) ReadKey(FetchmailToken token) =>
        token.Word == "no" && !IsAtEnd ? (Canonical(Take().Word), true)
        : token.Word is ['n', 'o', .. var rest] ? (Canonical(rest), true)
        : (Canonical(token.Word), false);

    private void ReadGlobal(FetchmailToken set)
    {
        var (key, isOff) = IsAtEnd ? ("", false) : ReadKey(Take());
        Global.Add(GlobalSwitches.Contains(key) ? ToSetting(key, set, isOff ? "no" : "yes")
            : GlobalValues.Contains(key) ? ToSetting(key, set, isOff ? "" : TakeValue(set))
            : throw file.At(set.Line)
            .Error($"set takes one of {string.Join(", ", GlobalValues.Concat(GlobalSwitches))}"));
    }

    private void ReadUser(FetchmailToken token)
    {
        var name = TakeValue(token);
        var isLocal = TakeIf("here");
        TakeIf("there");

        // Options before the first user are that user's.
        if (Entries[^1].Users is not [var only] || only.Settings.Any(each => each.Key is "user" or "is"))
            Entries[^1].Users.Add(new Section(ToSetting("user", token)));
        Entries[^1].Users[^1].Add(ToSetting(isLocal ? "is" : "user", token, name));
    }

    private void ReadOption(FetchmailToken token)
    {
        var (key, isOff) = ReadKey(token);
        if (!Keys.Contains(key))
        {
            // It may be the rest of a password that lacks its quotes, so it is not repeated.
            var hint = Spelling.Nearest(token.Word, Keys) is { } nearest ? $"; did you mean {nearest}?" : "";
            throw file.At(token.Line).Error($"a word here is not one of fetchmail's keywords{hint}");
        }

        List<string> values = [isOff ? "no" : Switches.Contains(key) ? "yes" : TakeValue(token)];
        while (!isOff && !IsAtEnd && !IsKeyword(Next.Word)
            && (Lists.Contains(key) || (key == "envelope" && values is [var skip] && skip.All(char.IsAsciiDigit))))
        {
            values.Add(Take().Text);
        }

        if (key == "is")
            key = TakeIf("there") ? "user" : key;
        TakeIf("here");
        var (server, users) = Entries[^1];
        if (!ServerKeys.Contains(key) && users is [])
            users.Add(new Section(ToSetting("user", token)));
        (ServerKeys.Contains(key) ? server : users[^1]).Add(ToSetting(key, token, [.. values]));
    }
}
