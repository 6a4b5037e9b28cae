using System.Globalization;
using Hato.Mail;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using MimeKit.Utils;

namespace Hato.Filtering.Language;

/// <summary>Dates as fields give them, and their parts (RFC 5260).</summary>
internal static class DatePrimitives
{
    private static readonly DateTime JulianEpoch = new(1858, 11, 17);

    public static Func<DateTime, TimeSpan, string> FormatOf(string part) => part.ToLowerInvariant() switch
    {
        "year" => Pattern("yyyy"),
        "month" => Pattern("MM"),
        "day" => Pattern("dd"),
        "date" => Pattern("yyyy-MM-dd"),
        "hour" => Pattern("HH"),
        "minute" => Pattern("mm"),
        "second" => Pattern("ss"),
        "time" => Pattern("HH:mm:ss"),
        "julian" => (time, _) => $"{(time.Date - JulianEpoch).Days}",
        "weekday" => (time, _) => $"{(int)time.DayOfWeek}",
        "zone" => (_, zone) => Offset(zone, ""),
        "iso8601" => (time, zone) => $"{time:s}{(zone == TimeSpan.Zero ? "Z" : Offset(zone, ":"))}",
        "std11" => (time, zone) => $"{Pattern("ddd, dd MMM yyyy HH:mm:ss")(time, zone)} {Offset(zone, "")}",
        _ => throw Errors.General(
            $"a date has no part \"{part}\"; it has year, month, day, date, julian, hour, minute, second, time, "
            + "iso8601, std11, zone and weekday"),
    };

    public static TimeSpan ParseZone(string zone) =>
        zone is ['+' or '-', _, _, <= '5', _] && int.TryParse(zone.AsSpan(1), NumberStyles.None, null, out var digits)
            ? new TimeSpan(digits / 100, digits % 100, 0) * (zone[0] == '-' ? -1 : 1)
            : throw Errors.General($"a time zone is written as in \"+0100\", not \"{zone}\"");

    /// <summary>The date in the first such field, or the one that the index picks. In Received it comes last.</summary>
    [Primitive("date-values")]
    public static Value DateValues(FilterRun run, string name, Value? index = null) => Texts.ToList(
        FieldPrimitives.Fields(run.Headers, name, index ?? 1)
            .Select(field => run.Message.Headers.Decode(field).Split(';')[^1].Trim()));

    /// <summary>The same all through one message.</summary>
    [Primitive("current-date-value")]
    public static string Now(FilterRun run) => DateUtils.FormatDate(run.Now);

    /// <summary>
    /// A part of each date that can be read: in local time, a zone such as "+0100", or its 'original.
    /// </summary>
    [Primitive("date-parts")]
    public static Value Parts(string part, Value dates, Value? zone = null)
    {
        var format = FormatOf(part);
        var keepsZone = zone?.Object is Symbol && Texts.Choice(zone.Value, "original") is not null;
        TimeSpan? chosen = zone is { } written && !keepsZone ? ParseZone(Argument.Text(written)) : null;
        return Texts.ToList(Texts.From(dates).Select(Parse).OfType<DateTimeOffset>().Select(date =>
        {
            var offset = chosen ?? (keepsZone ? date.Offset : TimeZoneInfo.Local.GetUtcOffset(date));
            return format(date.UtcDateTime + offset, offset);
        }));
    }

    /// <summary>Whole days since the message arrived, or with 'sent since its Date.</summary>
    [Primitive("age")]
    public static long Age(FilterRun run, Value? since = null) =>
        Math.Max((run.Now - DateOf(run, since, "arrived")).Days, 0);

    /// <summary>The message's Date, or when it 'arrived, or 'now: in local time, as strftime writes it.</summary>
    [Primitive("date-string")]
    public static string Format(FilterRun run, string template, Value? which = null) =>
        DateTemplate.Fill(template, DateOf(run, which, "sent").LocalDateTime);

    private static DateTimeOffset DateOf(FilterRun run, Value? which, string usual) =>
        (which is { } given ? Texts.Choice(given, "sent", "arrived", "now") : usual) switch
        {
            "sent" => Sent(run) ?? run.Original.Arrived,
            "arrived" => run.Original.Arrived ?? Sent(run),
            _ => null,
        } ?? run.Now;

    private static DateTimeOffset? Sent(FilterRun run) => Parse(run.Headers.Get("Date") ?? "");

    // The first and last years are left out, so that no zone can push a date out of range.
    private static DateTimeOffset? Parse(string text) =>
        text.Length <= MailLimits.ParsedFieldBytes && DateUtils.TryParse(text, out var date)
            && date.Year is > 1 and < 9999
            ? date
            : null;

    private static Func<DateTime, TimeSpan, string> Pattern(string pattern) =>
        (time, _) => time.ToString(pattern, CultureInfo.InvariantCulture);

    private static string Offset(TimeSpan zone, string separator) =>
        $"{(zone < TimeSpan.Zero ? '-' : '+')}"
        + $"{(int)zone.Duration().TotalHours:00}{separator}{zone.Duration().Minutes:00}";
}
