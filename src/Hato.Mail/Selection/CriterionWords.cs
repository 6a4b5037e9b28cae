using System.Globalization;
using MimeKit.Utils;

namespace Hato.Mail.Selection;

/// <summary>Makes criteria from the words that users write, which are IMAP's search keys or else field names.</summary>
internal static class CriterionWords
{
    private static readonly Dictionary<string, MessageFlags> Flags = new()
    {
        ["seen"] = MessageFlags.Seen,
        ["answered"] = MessageFlags.Answered,
        ["flagged"] = MessageFlags.Flagged,
        ["draft"] = MessageFlags.Draft,
        ["deleted"] = MessageFlags.Deleted,
    };

    /// <exception cref="FormatException">The value is not one that the key takes.</exception>
    public static Criterion Parse(string key, string? value)
    {
        var word = key.ToLowerInvariant();
        if (FlagWord(word) is { } flag)
            return value is null ? flag : throw new FormatException($"{word} takes no value");

        var isBySending = word.StartsWith("sent", StringComparison.Ordinal);
        return word switch
        {
            "larger" => new Criterion.Larger(Size(word, value)),
            "smaller" => new Criterion.Not(new Criterion.Larger(Size(word, value) - 1)),
            "since" or "sentsince" => new Criterion.Dated(Day(word, value), DateOnly.MaxValue, isBySending),
            "before" or "sentbefore" =>
                new Criterion.Dated(DateOnly.MinValue, Day(word, value).AddDays(-1), isBySending),
            "on" or "senton" => new Criterion.Dated(Day(word, value), Day(word, value), isBySending),
            "older" => new Criterion.Older(Days(word, value)),
            "newer" or "younger" => new Criterion.Not(new Criterion.Older(Days(word, value))),
            "body" or "text" => new Criterion.Body(Text(word, value), IncludesHeader: word == "text"),
            "keyword" => new Criterion.Keyword(Text(word, value)),
            "unkeyword" => new Criterion.Not(new Criterion.Keyword(Text(word, value))),
            _ => Header(key, value),
        };
    }

    public static Criterion Header(string name, string? text) =>
        name is [_, ..] && name.All(character => character is > ' ' and <= '~' and not ':')
            ? new Criterion.Header(name, text ?? "")
            : throw new FormatException($"\"{name}\" is not a header's name; write one as in Subject=hello");

    // IMAP's \Recent belongs to one session, so these stand for what other stores know too.
    private static Criterion? FlagWord(string word) => word switch
    {
        "all" => Criterion.Everything,
        "new" or "recent" or "unread" => FlagWord("unseen"),
        "old" or "read" => FlagWord("seen"),
        ['u', 'n', .. var rest] when Flags.TryGetValue(rest, out var flag) =>
            new Criterion.Not(new Criterion.Flag(flag)),
        _ => Flags.TryGetValue(word, out var flag) ? new Criterion.Flag(flag) : null,
    };

    private static string Text(string word, string? value) =>
        value is [_, ..] ? value : throw new FormatException($"{word} takes some text to look for");

    /// <exception cref="FormatException">It is not a size.</exception>
    public static long Size(string word, string? value)
    {
        var text = (value ?? "").ToUpperInvariant().TrimEnd('B');
        var power = text is [.., var unit] ? "KMG".IndexOf(unit) + 1 : 0;
        return uint.TryParse(power == 0 ? text : text[..^1], NumberStyles.None, null, out var count)
            ? (long)count << (10 * power)
            : throw new FormatException($"{word} takes a size in bytes, such as 5000, 20K or 3M");
    }

    private static int Days(string word, string? value) =>
        ushort.TryParse(value?.TrimEnd('d'), NumberStyles.None, null, out var days)
            ? days
            : throw new FormatException($"{word} takes a number of days, such as 30");

    private static DateOnly Day(string word, string? value)
    {
        string[] forms = ["yyyy-M-d", "yyyy/M/d", "yyyyMMdd", "d-MMM-yyyy", "d MMM yyyy"];
        if (DateOnly.TryParseExact(value, forms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
            && day.Year is > 1000 and < 9000)
        {
            return day;
        }

        if (value is { Length: > 8 } && uint.TryParse(value, NumberStyles.None, null, out var seconds))
            return DateOnly.FromDateTime(DateTimeOffset.FromUnixTimeSeconds(seconds).LocalDateTime);
        return value?.Any(char.IsLetter) == true && DateUtils.TryParse(value, out var time)
            ? DateOnly.FromDateTime(time.LocalDateTime)
            : throw new FormatException($"{word} takes a date, such as 2024-03-31");
    }
}
