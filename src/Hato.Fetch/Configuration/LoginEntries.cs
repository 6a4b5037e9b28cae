using Hato.Configuration;
using Hato.Configuration.Secrets;
using Hato.Fetch.Endpoints;

namespace Hato.Fetch.Configuration;

/// <summary>A source's <c>secret</c> and <c>oauth</c>.</summary>
internal static class LoginEntries
{
    /// <summary>The keys that give a secret in other ways.</summary>
    public static readonly string[] OtherSecrets = ["password", "password-command", "token-command"];

    /// <param name="section">The source's entries.</param>
    /// <param name="name">Its name, if it has one.</param>
    /// <param name="store">Where secrets can be.</param>
    public static StoredLogin? Read(ConfigSection section, string? name, SecretStore store)
    {
        var secret = section.GetAll("secret") switch
        {
            null => null,
            [{ Word: { } kind } first, { Word: { } stored }] => first.Parse(() => store.Find(kind, stored)),
            _ => throw section.Error("secret", "secret takes a store and a name, as in (secret keyring \"work\")"),
        };
        var client = ReadClient(section);
        if (client is not null && Array.Find(OtherSecrets, section.Has) is { } other)
            throw section.Error(other, $"choose between oauth and {other}");
        if (client is not null && name is null)
            throw section.Error("oauth", "oauth is for a source with a name; put this under sources, and name it here");
        return secret is null && client is null ? null : new StoredLogin(name, secret, client);
    }

    private static OAuthClient? ReadClient(ConfigSection section)
    {
        if (section.GetAll("oauth") is not { } written)
            return null;

        var entries = new ConfigSection(SourceEntry.UnwrapEntries(written), OAuthClient.Keys, " in oauth");
        try
        {
            return OAuthClient.Read(entries.GetParsed);
        }
        catch (FormatException mistake)
        {
            throw section.Error("oauth", mistake.Message);
        }
    }
}
