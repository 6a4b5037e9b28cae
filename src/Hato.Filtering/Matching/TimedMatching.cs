using System.Text.RegularExpressions;
using Hato.Scheme;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Matching;

internal static class TimedMatching
{
    /// <summary>A match whose time counts against the filter's.</summary>
    public static Match MatchInTime(this Regex regex, string text, int start = 0)
    {
        try
        {
            var match = regex.Match(text, start);
            Budget.CheckClock();
            return match;
        }
        catch (RegexMatchTimeoutException)
        {
            throw new TimeLimitException(regex.MatchTimeout);
        }
    }
}
