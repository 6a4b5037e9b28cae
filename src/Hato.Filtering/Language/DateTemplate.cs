using System.Globalization;
using System.Text.RegularExpressions;
using Hato.Scheme.Data;

namespace Hato.Filtering.Language;

/// <summary>The directives of strftime(3) that make sense in a folder's name.</summary>
internal static partial class DateTemplate
{
    public static string Fill(string template, DateTime time) =>
        Directive().Replace(template, found => Expand(found.Value, time));

    private static string Expand(string directive, DateTime time) => directive switch
    {
        "%Y" => Write(time, "yyyy"),
        "%y" => Write(time, "yy"),
        "%m" => Write(time, "MM"),
        "%b" => Write(time, "MMM"),
        "%B" => Write(time, "MMMM"),
        "%d" => Write(time, "dd"),
        "%a" => Write(time, "ddd"),
        "%A" => Write(time, "dddd"),
        "%F" => Write(time, "yyyy-MM-dd"),
        "%H" => Write(time, "HH"),
        "%M" => Write(time, "mm"),
        "%S" => Write(time, "ss"),
        "%j" => $"{time.DayOfYear:000}",
        "%q" => $"{(time.Month + 2) / 3}",
        "%V" => $"{ISOWeek.GetWeekOfYear(time):00}",
        "%G" => $"{ISOWeek.GetYear(time)}",
        "%%" => "%",
        var other => throw Errors.General(
            $"a date has no {other}; it has %Y %y %q %m %b %B %G %V %j %d %a %A %F %H %M %S and %%"),
    };

    private static string Write(DateTime time, string pattern) => time.ToString(pattern, CultureInfo.InvariantCulture);

    [GeneratedRegex("%.?")]
    private static partial Regex Directive();
}
