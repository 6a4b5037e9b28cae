using Hato.Configuration.OAuth;
using Hato.Configuration.Secrets;
using Hato.Fetch.Accounts;
using Hato.Fetch.Discovery;
using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Cli.Accounts;

/// <summary>A secret from the user, which is stored only once the server has taken it.</summary>
internal sealed class NewLogin
{
    private readonly ServerAccount account;
    private readonly OAuthGrant? grant;
    private string password = "";

    /// <summary>Has the server show who it is, and only then asks.</summary>
    /// <param name="account">The server and user.</param>
    /// <param name="oauth">Null for a password.</param>
    /// <param name="earlier">The grant that this one replaces.</param>
    public NewLogin(ServerAccount account, OAuthDialogue? oauth, OAuthGrant? earlier = null)
    {
        TlsProbe.Try(account, default);
        grant = oauth?.Run(account, earlier);
        this.account = account with
        {
            Credential = grant is not null
                ? Credential.Renewable((_, _) => grant.AccessToken!, isToken: true, remedy: null)
                : PasswordFor(account),
        };
    }

    public AccountSurvey Try() => new(account, default);

    public StoredSecret KeepIn(SecretStore store, string name, string? kind) =>
        store.Keep(name, ToSecret(SecretStore.LeastCapacity), text => Terminal.Warn("hato", text), kind);

    /// <summary>Waits for any refresh that is under way, which would otherwise write the old login back.</summary>
    public StoredSecret Replace(StoredSecret place)
    {
        using var held = place.Lock(default);
        place.Write(ToSecret(place.Capacity), default);
        return place;
    }

    private string ToSecret(int capacity) => grant?.ToSecret(capacity) ?? password;

    private Credential PasswordFor(ServerAccount server)
    {
        if (MailProvider.OfServer(server)?.PasswordAdvice is { } advice)
            Questions.Say(advice);
        if (Environment.GetEnvironmentVariable("HATO_PASSWORD") is [_, ..] given)
            return Credential.Fixed(password = given);
        return Console.IsInputRedirected
            ? throw new MailException("no password: set HATO_PASSWORD, or run this at a terminal")
            : Credential.Typed(() => password = Passwords.Ask(server));
    }
}
