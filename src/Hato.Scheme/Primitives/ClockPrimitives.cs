namespace Hato.Scheme.Primitives;

/// <summary>The clocks and the time zone, for SRFI 19 and <c>(chibi time)</c>.</summary>
[PrimitiveGroup("clocks")]
internal static class ClockPrimitives
{
    [Primitive("unix-nanoseconds")]
    public static long Now() => (DateTime.UtcNow - DateTime.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick;

    /// <summary>The local zone at some Unix time: seconds east of UTC, whether it is summer time, and a name.</summary>
    [Primitive("local-zone")]
    public static Value Zone(long seconds)
    {
        var (zone, last) = (TimeZoneInfo.Local, DateTimeOffset.MaxValue.ToUnixTimeSeconds());
        var time = DateTimeOffset.FromUnixTimeSeconds(
            Math.Clamp(seconds, DateTimeOffset.MinValue.ToUnixTimeSeconds(), last));
        var isSummer = zone.IsDaylightSavingTime(time);
        return Lists.Of(
            (long)zone.GetUtcOffset(time).TotalSeconds, isSummer, isSummer ? zone.DaylightName : zone.StandardName);
    }

    /// <summary>Those that the process has spent in its own code, and in the kernel.</summary>
    [Primitive("processor-nanoseconds", Needs = Capabilities.Environment)]
    public static Value ProcessorTime()
    {
        var usage = Environment.CpuUsage;
        return Lists.Of((long)usage.UserTime.TotalNanoseconds, (long)usage.PrivilegedTime.TotalNanoseconds);
    }
}
