using System.Globalization;
using Hato.Mail.Resolving;

namespace Hato.Mta.Sending;

internal enum StsMode
{
    None,
    Testing,
    Enforce,
}

/// <summary>An MTA-STS policy (RFC 8461 3.2).</summary>
/// <param name="Mode">What is to be done when it fails.</param>
/// <param name="Patterns">The names of the domain's servers. One that starts with "*." stands for any one label.</param>
/// <param name="Lifetime">How long it holds after it was fetched.</param>
internal sealed record StsPolicy(StsMode Mode, string[] Patterns, TimeSpan Lifetime)
{
    private const long LongestSeconds = 31_557_600;

    /// <summary>Null if it is not one. Of a field that stands twice, the first counts.</summary>
    public static StsPolicy? Parse(string text)
    {
        var fields = text.TrimStart('\uFEFF').Split('\n')
            .Select(line => line.Split(':', 2, StringSplitOptions.TrimEntries))
            .Where(parts => parts is [_, _])
            .ToLookup(parts => parts[0], parts => parts[1]);
        StsMode? mode = fields["mode"].FirstOrDefault() switch
        {
            "none" => StsMode.None,
            "testing" => StsMode.Testing,
            "enforce" => StsMode.Enforce,
            _ => null,
        };
        return fields["version"].FirstOrDefault() == "STSv1" && mode is not null
            && (mode == StsMode.None || fields.Contains("mx"))
            && long.TryParse(fields["max_age"].FirstOrDefault(), NumberStyles.None, null, out var seconds)
                ? new(mode.Value, [.. fields["mx"].Select(DomainName.Normalize)],
                    TimeSpan.FromSeconds(Math.Min(seconds, LongestSeconds)))
                : null;
    }

    public bool Names(string host) =>
        Patterns.Contains(host) || (host.Split('.', 2) is [_, var parent] && Patterns.Contains($"*.{parent}"));
}
