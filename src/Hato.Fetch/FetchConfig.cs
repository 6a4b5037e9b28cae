using Hato.Filtering;
using Hato.Filtering.Configuration;
using Hato.Mail.Stores;

namespace Hato.Fetch;

/// <summary>~/.hato/fetch/config.</summary>
public static class FetchConfig
{
    private const string MailDirectory = "mail-dir";
    private const string DefaultFolder = "default-folder";
    private const string DefaultFormat = "default-format";

    public static string DefaultPath(MailSettings settings) => Path.Join(settings.HatoDirectory, "fetch", "config");

    /// <summary>Fills in what the command line left open.</summary>
    public static MailSettings Apply(string path, MailSettings settings)
    {
        var config = new ConfigFile(path, [MailDirectory, DefaultFolder, DefaultFormat]);
        var configured = config.GetString(MailDirectory);
        return settings with
        {
            // A relative directory starts at home, since a config is used from anywhere.
            MailDirectory = settings.MailDirectory
                ?? (configured is null ? null : Path.Combine(settings.Home, settings.ExpandHome(configured))),
            DefaultFolder = settings.DefaultFolder ?? config.GetString(DefaultFolder),
            DefaultFormat = config.GetChoice<FolderFormat>(DefaultFormat) ?? settings.DefaultFormat,
        };
    }
}
