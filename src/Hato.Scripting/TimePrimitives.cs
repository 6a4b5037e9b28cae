using System.Globalization;
using Hato.Mail;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using MimeKit.Utils;

namespace Hato.Scripting;

/// <summary><c>(hato date)</c>. A time vector has the fields of C's <c>struct tm</c>, and then an offset.</summary>
[PrimitiveGroup("mail/time")]
internal static class TimePrimitives
{
    private const int YearZero = 1900;

    /// <summary>The instant that a time vector, a date's text, or seconds since 1970 stand for.</summary>
    public static DateTimeOffset Read(Value date)
    {
        try
        {
            return date switch
            {
                { AsString: { } text } when Parse(text) is { } parsed => parsed,
                { AsReal: { } seconds } when double.IsFinite(seconds) =>
                    DateTimeOffset.FromUnixTimeSeconds((long)Math.Floor(seconds)),
                { AsVector: [var second, var minute, var hour, var day, var month, var year, ..] } => new(
                    Field(year) + YearZero, Field(month) + 1, Field(day), Field(hour), Field(minute), Field(second),
                    TimeSpan.Zero),
                _ => throw Errors.WrongType("a date", date),
            };
        }
        catch (ArgumentOutOfRangeException)
        {
            throw Errors.WrongType("a date", date);
        }

        static int Field(Value field) => (int)Math.Clamp(Argument.Fixnum(field), short.MinValue, short.MaxValue);
    }

    [Primitive("parse-date")]
    public static Value ParseDate(string text) => Parse(text)?.UtcDateTime is { } time
        ? Value.Vector(
            time.Second, time.Minute, time.Hour, time.Day, time.Month - 1, time.Year - YearZero, (int)time.DayOfWeek,
            time.DayOfYear - 1, false, 0)
        : Value.False;

    [Primitive("date->seconds")]
    public static long ToSeconds(Value date) => Read(date).ToUnixTimeSeconds();

    [Primitive("format-date")]
    public static string Format(Value date) => DateUtils.FormatDate(Read(date).ToUniversalTime());

    [Primitive("wday->number")]
    public static Value Weekday(Value name) => Find(name, DateTimeFormatInfo.InvariantInfo.DayNames, first: 0);

    [Primitive("mon->number")]
    public static Value Month(Value name) => Find(name, DateTimeFormatInfo.InvariantInfo.MonthNames, first: 1);

    private static Value Find(Value name, string[] names, int first)
    {
        if (name.IsFixnum)
            return name;
        var text = name.AsSymbol ?? Argument.Text(name);
        var index = Array.FindIndex(names, each => each.StartsWith(text, StringComparison.OrdinalIgnoreCase));
        return text.Length >= 3 && index >= 0 ? index + first : Value.False;
    }

    private static DateTimeOffset? Parse(string text)
    {
        text = text.Trim();
        if (text.Length > MailLimits.ParsedFieldBytes)
            return null;
        if (text is [_, _, _, _, '-' or '/', ..] && text[..4].All(char.IsAsciiDigit))
        {
            const DateTimeStyles inUtc = DateTimeStyles.AssumeUniversal;
            return DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, inUtc, out var iso) ? iso : null;
        }

        return DateUtils.TryParse(text, out var date) ? date : null;
    }
}
