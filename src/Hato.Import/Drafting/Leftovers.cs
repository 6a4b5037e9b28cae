using Hato.Import.Reading;

namespace Hato.Import.Drafting;

/// <summary>What to say of the settings that a translation has not used, by their keys.</summary>
internal sealed class Leftovers(string program)
{
    public const string Tuning = "Hato needs no such setting";
    public const string Tls = "Hato uses the versions and ciphers of TLS that the system allows";
    public const string ClientCertificate = "Hato cannot log in with a certificate";
    public const string Tunnel = "Hato cannot connect through a command or a proxy";
    public const string Logging = "Hato has its own output and log";

    private readonly Dictionary<string, (string Why, bool ChangesMail)> known = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Names keys, with spaces between, that have no effect on the mail.</summary>
    public Leftovers Harmless(string keys, string why) => Add(keys, why, changesMail: false);

    /// <summary>Names keys that have one, unless they are turned off.</summary>
    public Leftovers Harmful(string keys, string why) => Add(keys, why, changesMail: true);

    /// <summary>The comments of a section that are still unclaimed, with those that keep its unused settings.</summary>
    public List<string> Sweep(Section section, Report report)
    {
        List<string> comments = [.. section.Heading.ClaimComments()];
        foreach (var setting in section.Settings)
        {
            comments.AddRange(setting.ClaimComments());
            if (setting.IsUsed)
                continue;

            setting.IsUsed = true;
            comments.AddRange(known.TryGetValue(setting.Key, out var advice)
                ? Keep(setting, advice.Why, advice.ChangesMail, report)

                // It may be a misspelt password, so its value is not repeated.
                : report.Keep(
                    setting.Place, $"{program} has no such setting here", changesMail: false, Unknown(setting)));
        }

        return comments;
    }

    private static string[] Keep(Setting setting, string why, bool changesMail, Report report) =>
        changesMail && setting.Word is "no" or "false" or "off" or "0" or "none" or ""
            ? report.Keep(setting, "it is turned off", changesMail: false)
            : report.Keep(setting, why, changesMail);

    private static string Unknown(Setting setting) => setting.Value == "" ? "(a word by itself)" : $"{setting.Key} ...";

    private Leftovers Add(string keys, string why, bool changesMail)
    {
        foreach (var key in keys.Split(' '))
            known[key] = (why, changesMail);
        return this;
    }
}
