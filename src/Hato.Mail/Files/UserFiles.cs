namespace Hato.Mail.Files;

/// <summary>Where the user's own files are.</summary>
internal static class UserFiles
{
    public static string Home =>
        Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);

    public static string HatoDirectory => Path.Join(Home, ".hato");

    /// <summary>
    /// Expands a leading <c>~</c>, which a shell leaves alone after <c>hato:</c> or in a config file.
    /// </summary>
    public static string Expand(string path, string home) => path is "~" or ['~', '/', ..] ? home + path[1..] : path;
}
