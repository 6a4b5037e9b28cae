using Hato.Configuration.OAuth;
using Hato.Configuration.Secrets;
using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Fetch.Endpoints;

/// <summary>A login that <c>hato account</c> looks after: a password or an OAuth 2 grant in the secret store.</summary>
/// <param name="Source">The name of its source, if that has one.</param>
/// <param name="Secret">Null for an OAuth 2 client that has yet to log in.</param>
/// <param name="Client">Null for a password.</param>
internal sealed record StoredLogin(string? Source, StoredSecret? Secret, OAuthClient? Client)
{
    /// <summary>What to do when it does not work.</summary>
    public string Remedy => $"run hato account login {Printable.ShellWord(Source ?? "NAME")}";

    public Credential ToCredential(TlsPolicy tls) => Client is not null && Secret is not null
        ? AccessTokens.CredentialFor(Secret, tls.Authorities, Remedy)
        : Credential.Renewable((_, cancel) => ReadPassword(cancel), isToken: Client is not null, Remedy);

    private string ReadPassword(CancellationToken cancel) => Secret?.Read(cancel) switch
    {
        null when Secret is null => throw new MailException($"it has not logged in yet; {Remedy}"),
        null => throw new MailException($"{Secret} has no password for it; {Remedy}"),

        // Sent as a password, it would give the refresh token away.
        var secret when OAuthGrant.IsGrant(secret) => throw new MailException($"its secret is for OAuth 2; {Remedy}"),
        var password => password,
    };
}
