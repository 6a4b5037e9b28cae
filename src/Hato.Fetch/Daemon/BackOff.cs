namespace Hato.Fetch.Daemon;

/// <summary>A pause that doubles with each failure in a row, up to a quarter of an hour or its usual length.</summary>
internal sealed class BackOff(TimeSpan usual)
{
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(15);

    private TimeSpan? last;

    /// <summary>The pause after a success.</summary>
    public TimeSpan Reset()
    {
        last = null;
        return usual;
    }

    /// <summary>The pause after a failure.</summary>
    public TimeSpan Next()
    {
        last = last is not { } before || usual > Longest ? usual : before * 2 < Longest ? before * 2 : Longest;
        return last.Value;
    }
}
