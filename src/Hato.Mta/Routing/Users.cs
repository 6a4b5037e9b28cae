using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Configuration;

namespace Hato.Mta.Routing;

/// <summary>Who can get mail here.</summary>
internal sealed class Users(MtaSettings settings)
{
    private const int LongestName = 64;

    private readonly Account starter = settings.Request.Starter;
    private readonly Account server = Account.Current;

    /// <summary>Who gets the postmaster's mail when no alias or user has that name.</summary>
    public string Postmaster => settings.HasVirtualUsers ? "postmaster" : starter.Name;

    /// <summary>A name becomes a part of paths, so only a plain one can be anybody's.</summary>
    public Account? Find(string name)
    {
        if (name is not [not ('.' or '-'), ..] || name.Length > LongestName
            || name.EndsWith(".lock", StringComparison.Ordinal)
            || name.Any(each => "/\\@%!\"|:".Contains(each) || char.IsWhiteSpace(each) || Printable.IsUnsafe(each)))
        {
            return null;
        }

        if (!settings.HasVirtualUsers)
            return name == starter.Name ? starter : Account.Find(name);
        var home = Path.Join(settings.Paths.Homes, name);
        return name == Postmaster || IsDirectory(home) ? server with { Name = name, Home = home } : null;
    }

    // Throws where it cannot tell, so that mail is put off and not refused.
    private static bool IsDirectory(string path) => Mail.Files.FileSystem.Status(path) is { IsDirectory: true };
}
