using System.Globalization;
using System.Text.RegularExpressions;
using Hato.Scheme;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;
using Hato.Spam.Learning;

namespace Hato.Filtering.Language;

/// <summary>What scanners have found, on the scales of RFC 5235. Each is false if none has looked.</summary>
internal static partial class ScannerPrimitives
{
    private const decimal UsualThreshold = 5;
    private const double Untrained = 0.5;

    /// <summary>From 1 to 10, or with 'percent from 0 to 100. The top is what counts as spam.</summary>
    [Primitive("spam-level")]
    public static Value SpamLevel(Machine machine, FilterRun run, Value? scale = null)
    {
        // The higher counts, so that a sender gains nothing by writing a low score.
        var probability = SpamPrimitives.Probability(machine, run);
        decimal? learnt = probability == Untrained ? null : (decimal)(probability / Scorer.DefaultThreshold);
        if (new[] { Recorded(run), learnt }.Max() is not { } share)
            return Value.False;
        share = Math.Clamp(share, 0, 1);
        return Value.From(
            (long)(scale is { } given && Texts.Choice(given, "percent") is not null ? share * 100 : 1 + (share * 9)));
    }

    /// <summary>1 for a clean message, and 5 for one with a virus.</summary>
    [Primitive("virus-level")]
    public static Value VirusLevel(FilterRun run)
    {
        string[] findings = [.. run.Headers.GetAll("X-Virus-Status"), .. run.Headers.GetAll("X-Amavis-Alert")];
        return findings.Any(Infected().IsMatch) ? Value.From(5)
            : findings.Any(Clean().IsMatch) ? Value.From(1)
            : Value.False;
    }

    /// <summary>The share of its threshold that SpamAssassin, Amavis or Rspamd has scored.</summary>
    private static decimal? Recorded(FilterRun run) =>
        new[] { "X-Spam-Status", "X-Spamd-Result", "X-Spam-Score", "X-Rspamd-Score" }
            .Select(name => Score().Match(run.Headers.Get(name) ?? ""))
            .Where(found => found.Success)
            .Select(found => NumberIn(found.Groups["score"])
                / (NumberIn(found.Groups["most"]) is > 0 and var most ? most : UsualThreshold))
            .FirstOrDefault();

    private static decimal? NumberIn(Group group) =>
        group.Success ? decimal.Parse(group.Value, CultureInfo.InvariantCulture) : null;

    [GeneratedRegex(
        @"(?:\A|\b(?:score|hits)=|\[)(?<score>-?[0-9]{1,9}(?:\.[0-9]{1,9})?)"
        + @"(?:(?:\s*/\s*|.{0,80}?\brequired=)(?<most>[0-9]{1,9}(?:\.[0-9]{1,9})?))?")]
    private static partial Regex Score();

    [GeneratedRegex(@"\A(?:infected|yes)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Infected();

    [GeneratedRegex(@"\A(?:clean|no)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Clean();
}
