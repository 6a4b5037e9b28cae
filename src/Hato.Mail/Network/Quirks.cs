using System.Text.RegularExpressions;

namespace Hato.Mail.Network;

/// <summary>
/// How one server departs from the standards, and the words in which providers refuse things. No other code that
/// moves mail knows a provider by name. An unknown server is trusted least, which costs only time.
/// </summary>
internal sealed partial record Quirks
{
    /// <summary>Gmail's POP lists about 250 messages at a time, and does not say that there are more.</summary>
    public const int LeastPopWindow = 200;

    /// <summary>Exchange takes commands of 10,240 bytes, and RFC 7162 4 asks that none be over 8,192.</summary>
    public const int LongestUidSet = 7000;

    /// <summary>Whether SEARCH finds every match. Yahoo's cuts its answers short, and never matches List-Id.</summary>
    public bool SearchesReliably { get; private init; }

    /// <summary>Gmail's SEARCH matches whole words, and so finds no field by the empty text.</summary>
    public bool SearchesByWords { get; private init; }

    /// <summary>Exchange's RFC822.SIZE is an estimate, and Gmail's is sometimes wrong.</summary>
    public bool HasExactSizes { get; private init; }

    /// <summary>Gmail shows one message under each of its labels, and expunging it may take off only that one.</summary>
    public bool HasLabels { get; private init; }

    /// <summary>Exchange converts what is appended, and gives back other bytes.</summary>
    public bool RewritesMail { get; private init; }

    /// <summary>DavMail offers UID EXPUNGE, and never answers it.</summary>
    public bool IgnoresUidExpunge { get; private init; }

    /// <summary>The most messages that one command may name: MESSAGELIMIT (RFC 9738).</summary>
    public int MessageLimit { get; private init; } = int.MaxValue;

    /// <summary>Whether it can be asked to do without message numbers (RFC 9586).</summary>
    public bool OffersUidOnly { get; private init; }

    /// <summary>Yahoo and AOL show only a folder's newest messages, in EXISTS too, until UIDONLY is enabled.</summary>
    private bool CapsFolders { get; init; }

    /// <param name="host">The server's name.</param>
    /// <param name="introduction">Its greeting, and its answer to ID.</param>
    /// <param name="capabilities">Its last list of those.</param>
    public static Quirks OfImap(string host, string introduction, string capabilities)
    {
        var words = capabilities.ToUpperInvariant().Split([' ', ']'], StringSplitOptions.RemoveEmptyEntries);
        var limit = Array.Find(words, word => word.StartsWith("MESSAGELIMIT=", StringComparison.Ordinal))?.Split('=')[1];
        var isGmail = words.Contains("X-GM-EXT-1");
        var isDavMail = Says(introduction, "DavMail");
        var isExchange = Says(introduction, "Microsoft") || IsIn(host, "office365.com", "outlook.com");
        var isYahoo = words.Contains("XYMHIGHESTMODSEQ") || IsIn(host, "yahoo.com", "aol.com")
            || (limit is not null && words.Contains("UIDONLY") && !Says(introduction, "Cyrus"));
        var isPlain = Says(introduction, "Dovecot", "Cyrus", "Courier") && !isGmail && !isExchange && !isYahoo;
        return new Quirks
        {
            SearchesReliably = (isPlain || isGmail || isExchange) && !isDavMail && limit is null,
            SearchesByWords = isGmail || isExchange,
            HasExactSizes = isPlain,
            HasLabels = isGmail,
            RewritesMail = isExchange || isDavMail,
            IgnoresUidExpunge = isDavMail,
            MessageLimit = int.TryParse(limit, out var most) && most > 0 ? most : int.MaxValue,
            OffersUidOnly = words.Contains("UIDONLY"),
            CapsFolders = isYahoo,
        };
    }

    /// <summary>
    /// Whether a POP server stops listing what was retrieved in a session that ends with QUIT. Gmail does outside its
    /// recent mode, and so does any that announces EXPIRE 0 (RFC 2449 6.7).
    /// </summary>
    public static bool HidesRetrievedMail(ServerAccount account, string greeting, string? expiry, string? anyUniqueId) =>
        expiry == "0" || (account.User?.StartsWith("recent:", StringComparison.OrdinalIgnoreCase) != true
            && (Says(greeting, "Gpop") || Says(anyUniqueId ?? "", "GmailId")
                || IsIn(account.Host, "gmail.com", "googlemail.com")));

    /// <summary>Why a message is only Exchange's note about an item that it cannot convert, or null.</summary>
    public static string? FindStandIn(Message message) =>
        message.Headers.GetAscii("From") is { } from && Says(from, "Microsoft Exchange")
        && StandInSubject().IsMatch(message.Headers.Get("Subject") ?? "")
            ? "Exchange cannot convert it, and sent a note in its place; it may be a contact, a task or an appointment"
            : null;

    /// <summary>How long a server wants to be left alone, if that is what its refusal says.</summary>
    public static TimeSpan? FindBackOff(string reply) =>
        BackOffTime().Match(reply) is { Success: true } told
            ? TimeSpan.FromMilliseconds(long.Parse(told.Groups[1].Value))
        : Says(reply, "exceeded command or bandwidth limits") ? TimeSpan.FromHours(1)
        : Says(reply, "Request is throttled") ? TimeSpan.FromMinutes(5)
        : null;

    public static bool MeansTooManyConnections(string reply) => TooManyConnections().IsMatch(reply);

    /// <summary>Whether a refused login may be the fault of the name or the secret, and not of something else.</summary>
    public static bool MayMeanWrongSecret(string reply) => !OtherThanSecret().IsMatch(reply);

    /// <summary>A server's words, and what they mean where they do not say.</summary>
    public static string Explain(string reply) =>
        Says(reply, "authenticated but not connected")
            ? $"{reply} (IMAP is turned off for this mailbox, or the user name is another mailbox's)"
        : Says(reply, "exceeded command or bandwidth limits") ? $"{reply} (Gmail allows 2,500 MB of downloads a day)"
        : reply;

    /// <summary>Why a folder that shows so many messages may hold more, or null.</summary>
    public string? FindCap(int shown) => CapsFolders && shown is (10_000 or 100_000)
        ? $"the server shows only the newest {shown:N0} messages; export.imap.mail.yahoo.com and export.imap.aol.com "
            + "show more, and so does moving some to another folder"
        : null;

    private static bool Says(string text, params string[] anyOf) =>
        Array.Exists(anyOf, words => text.Contains(words, StringComparison.OrdinalIgnoreCase));

    private static bool IsIn(string host, params string[] domains) =>
        Array.Exists(domains, domain => host.EndsWith($".{domain}", StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex(@"^Retrieval using the (?:IMAP4|POP3) protocol failed", RegexOptions.IgnoreCase)]
    private static partial Regex StandInSubject();

    [GeneratedRegex(@"Suggested Backoff Time: *([0-9]{1,9}) *milliseconds", RegexOptions.IgnoreCase)]
    private static partial Regex BackOffTime();

    [GeneratedRegex(
        @"\[LIMIT\]|(?:too many|maximum|limit)\b.*\b(?:connections|sessions)|(?:connection|session) limit",
        RegexOptions.IgnoreCase)]
    private static partial Regex TooManyConnections();

    // The response codes of RFC 5530 and RFC 3206, SMTP's passing failures, and Gmail's and Exchange's own.
    [GeneratedRegex(
        @"\[(?:UNAVAILABLE|INUSE|LIMIT|ALERT|WEBALERT|CONTACTADMIN|PRIVACYREQUIRED|SERVERBUG|OVERQUOTA|SYS/|LOGIN-DELAY)"
        + @"|^4[2-5][0-9]\b|but not connected|throttled|too many|not enabled|disabled",
        RegexOptions.IgnoreCase)]
    private static partial Regex OtherThanSecret();
}
