using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using MimeKit.Utils;

namespace Hato.Mail.Stores.Mbox;

/// <summary>The line that starts each message of an mbox: <c>From sender date</c> (RFC 4155).</summary>
internal sealed partial record FromLine(string Sender, DateTimeOffset? Date, int Length = 0, bool EndsInCrLf = false)
{
    public const int LongestLine = 1024;
    private const int SniffedHeader = 8192;

    public const string NoSender = "MAILER-DAEMON";

    /// <summary>
    /// The sender for a message that would not read back the same by the usual guesses, as public-inbox writes it.
    /// It says: this is a separator, the text is quoted as mboxrd, and only Status and X-Status give the flags.
    /// </summary>
    public const string StrictSender = "mboxrd@z";

    /// <summary>As <see cref="StrictSender"/>, and the message's last line end was added to fit the format.</summary>
    public const string UnterminatedSender = "mboxrd-noeol@z";

    private const string Weekday = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?";
    private const string Month = "(?<month>jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)";
    private const string Time = "(?<time>[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?)";
    private const string Zone = "(?:(?:gmt|utc)?(?<zone>[-+][0-9]{4})|(?<zone>[a-z]{1,5})(?: dst)?)";

    // What git and old converters write in every line. Others write the first day of 1970, or of an earlier year.
    private static readonly DateTimeOffset[] Placeholders =
        [new(2001, 9, 17, 0, 0, 0, TimeSpan.Zero), new(2001, 1, 1, 0, 0, 0, TimeSpan.Zero)];

    /// <summary>The date, unless it only stands in for one.</summary>
    public DateTimeOffset? Arrival =>
        Date is { } date && date > DateTimeOffset.UnixEpoch.AddDays(1) && !Placeholders.Contains(date) ? date : null;

    public bool IsStrict => Sender is StrictSender or UnterminatedSender;

    /// <summary>The sender, unless it is one of the stand-ins that programs write for none.</summary>
    public string? EnvelopeSender =>
        IsStrict || Sender is "" or "-" or ['-', ' ', ..] or NoSender or "???@???"
        || Sender.EndsWith("@xxx", StringComparison.Ordinal)
            ? null
            : Sender.Replace(" at ", "@");

    /// <summary>
    /// The separator at the start of a line, or null if that line is only text. Many programs leave "From " unquoted
    /// in a body, so a separator must look like one and have a header after it.
    /// </summary>
    public static FromLine? ReadSeparator(ByteWindow mbox, long offset)
    {
        if (Read(mbox, offset) is not { } line)
            return null;

        var following = mbox.Peek(offset + line.Length, LongestLine).Span;
        var isBeforeHeader = HeaderBlock.StartsWithField(following) || following.StartsWith(">From "u8);
        var isAfterBlankLine = IsAfterBlankLine(mbox, offset);
        var isSeparator = line.Date is null
            ? isBeforeHeader && (isAfterBlankLine || (line.Sender == "-" && IsBeforeMail(mbox, offset + line.Length)))
            : isBeforeHeader || line.IsStrict || (isAfterBlankLine && line.Sender == NoSender);
        return isSeparator ? line : null;
    }

    /// <summary>Whether a whole message's header starts at a place, and not just a line with a colon.</summary>
    public static bool IsBeforeMail(ByteWindow mbox, long offset) =>
        HeaderBlock.StartsWithField(mbox.Peek(offset, LongestLine).Span)
        && new HeaderBlock(mbox.Peek(offset, SniffedHeader)) is { LooksLikeMail: true, Fields.Count: > 1 };

    public static bool IsAfterBlankLine(ByteWindow mbox, long offset) =>
        mbox.Matches(offset - 2, "\n\n"u8) || mbox.Matches(offset - 3, "\n\r\n"u8);

    /// <summary>A line of the right form, wherever it stands: with a date, or with nothing but a sender.</summary>
    public static FromLine? Read(ByteWindow mbox, long offset)
    {
        var bytes = mbox.Peek(offset, LongestLine).Span;
        if (!bytes.StartsWith("From "u8) || bytes.IndexOf((byte)'\n') is not (>= 0 and var newline))
            return null;

        var text = Encoding.UTF8.GetString(bytes[5..newline]).Replace('\t', ' ').Trim();
        var (sender, date) = Split(text);
        var line = new FromLine(sender, date, newline + 1, bytes[newline - 1] == '\r');
        if (date is not null || sender is "" or "-" or NoSender || (sender.Contains('@') && !sender.Contains(' ')))
            return line;

        // A bare word, or a date in no known form, could as well be prose. What follows must settle it.
        var isPlausible = !sender.Contains(' ') ? char.IsLetterOrDigit(sender[^1]) || sender is "<>" or "\"\""
            : AnyDate().IsMatch(sender);
        return isPlausible && IsBeforeMail(mbox, offset + line.Length)
            ? line with { Sender = sender.Split(' ')[0] }
            : null;
    }

    public static string Format(DateTime date) =>
        string.Create(CultureInfo.InvariantCulture, $"{date:ddd MMM} {date.Day,2} {date:HH:mm:ss yyyy}");

    public byte[] ToBytes() =>
        Encoding.ASCII.GetBytes($"From {Sender} {Format((Date ?? DateTimeOffset.UtcNow).UtcDateTime)}\n");

    private static (string Sender, DateTimeOffset? Date) Split(string text)
    {
        // Nearly every line ends in asctime's 24 characters, which need no regular expression.
        const DateTimeStyles padded = DateTimeStyles.AllowInnerWhite | DateTimeStyles.AssumeUniversal;
        if (text.Length > 24 && text[^25] == ' ' && DateTimeOffset.TryParseExact(
            text.AsSpan(^24), "ddd MMM d HH:mm:ss yyyy", CultureInfo.InvariantCulture, padded, out var usual))
        {
            return (text[..^25].Trim(), usual);
        }

        if (UnixDate().Match(text) is { Success: true } unix)
            return (text[..unix.Index].Trim(), DateOf(unix));
        if (ScriptDate().Match(text) is { Success: true } script)
            return (text[..script.Index].Trim(), DateOf(script));
        if (MailDate().Match(text) is { Success: true } mail)
            return (text[..mail.Index].Trim(), DateOf(mail));
        return IsoDate().Match(text) is { Success: true } iso
            && DateTimeOffset.TryParse(
                iso.Value, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
                ? (text[..iso.Index].Trim(), date)
                : (text, null);
    }

    // A date with no zone is in UTC. One that does not exist, such as the 31st of June, still marks a separator.
    private static DateTimeOffset DateOf(Match match)
    {
        var parts = match.Groups;
        var zone = parts["zone"].Success ? parts["zone"].Value : "+0000";
        return DateUtils.TryParse(
            $"{parts["day"]} {parts["month"]} {parts["year"]} {parts["time"]} {zone}", out var date)
            ? date
            : DateTimeOffset.UnixEpoch;
    }

    // Thu Aug 22 12:36:23 2002, with a zone before the year (Google Takeout) or after it.
    [GeneratedRegex(
        $@"(?<=^| ){Weekday}{Month} +(?<day>[0-9]{{1,2}}) +{Time}(?: +{Zone})?"
        + $@" +(?<year>[0-9]{{4}}|[0-9]{{2}})(?: +{Zone})?(?: +remote from \S+| +\(.*\))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex UnixDate();

    // Thu Aug 22 2002 12:36:23 GMT+0100 (Central European Time), as JavaScript writes it in Thunderbird's add-ons.
    [GeneratedRegex(
        $@"(?<=^| ){Weekday}{Month} +(?<day>[0-9]{{1,2}}),? +(?<year>[0-9]{{4}}) +{Time}(?: +{Zone})?(?: +\(.*\))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ScriptDate();

    // A sender, and then a few words with a time to the second and a year: a date in another language, perhaps.
    [GeneratedRegex(@"^\S+ (?=.*[0-9]:[0-9]{2}:[0-9]{2})(?=.*\b(?:19|20)[0-9]{2}\b).{0,70}[^:]$")]
    private static partial Regex AnyDate();

    // Thu, 22 Aug 2002 12:36:23 +0100
    [GeneratedRegex(
        $@"(?<=^\S* +){Weekday}(?<day>[0-9]{{1,2}}) +{Month} +(?<year>[0-9]{{4}}) +{Time}(?: +{Zone})?(?: +\(.*\))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex MailDate();

    // 2002-08-22 12:36:23
    [GeneratedRegex(@"(?<=^\S* +)[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9:.]{5,}(?: ?[-+][0-9:]{4,5}|Z)?$")]
    private static partial Regex IsoDate();
}
