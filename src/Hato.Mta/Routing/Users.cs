using System.Text;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Resolving;
using Hato.Mta.Configuration;

namespace Hato.Mta.Routing;

/// <summary>Who can get mail here.</summary>
internal sealed class Users(MtaSettings settings)
{
    private const int LongestName = 64;
    private const int LongestFileName = 255;

    private readonly Account starter = settings.Request.Starter;
    private readonly Account server = Account.Current;

    /// <summary>Who gets the postmaster's mail when no alias or user has that name.</summary>
    public string Postmaster => settings.HasVirtualUsers ? "postmaster" : starter.Name;

    /// <summary>The user of a local address: one who is named by all of it, or else by its local part.</summary>
    public Account? At(string local, string domain) =>
        NamedByAddress(local, domain) ?? FindPlain(local) ?? FindPlain(local.Split('+')[0]);

    public Account? NamedByAddress(string local, string domain) => !settings.HasVirtualUsers
        ? null
        : Find($"{local}@{domain}") ?? (local.Split('+') is [var name, _, ..] ? Find($"{name}@{domain}") : null);

    /// <summary>A name becomes a part of paths, so only a plain one, or a plain address, can be anybody's.</summary>
    public Account? Find(string name)
    {
        var isPlain = name.Split('@') switch
        {
            [var only] => IsPlain(only),
            [var local, var domain] => settings.HasVirtualUsers && IsPlain(local) && DomainName.IsHostName(domain),
            _ => false,
        };
        if (!isPlain || name.EndsWith(".lock", StringComparison.Ordinal)
            || Encoding.UTF8.GetByteCount(name) > LongestFileName)
        {
            return null;
        }

        if (!settings.HasVirtualUsers)
            return name == starter.Name ? starter : Account.Find(name);
        var home = Path.Join(settings.Paths.Homes, name);
        return name == Postmaster || IsDirectory(home) ? server with { Name = name, Home = home } : null;
    }

    private static bool IsPlain(string name) => name is [not ('.' or '-'), ..] && name.Length <= LongestName
        && !name.Any(each => "/\\%!\"|:".Contains(each) || char.IsWhiteSpace(each) || Printable.IsUnsafe(each));

    // An @ inside quotes must not reach the user of another address.
    private Account? FindPlain(string local) => local.Contains('@') ? null : Find(local);

    // Throws where it cannot tell, so that mail is put off and not refused.
    private static bool IsDirectory(string path) => Mail.Files.FileSystem.Status(path) is { IsDirectory: true };
}
