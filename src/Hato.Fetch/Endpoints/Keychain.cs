using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Network;

namespace Hato.Fetch.Endpoints;

/// <summary>
/// Finds each account's secret: in its config, then $HATO_PASSWORD, then ~/.netrc, and else by asking.
/// </summary>
/// <param name="home">The user's home directory.</param>
/// <param name="ask">Asks the user for a password, or throws if there is nobody to ask.</param>
/// <param name="typed">What <see cref="AskAll"/> gave earlier.</param>
internal sealed class Keychain(string home, Func<ServerAccount, string> ask, Dictionary<string, string>? typed = null)
{
    private readonly Dictionary<string, ServerAccount> toBeTyped = [];
    private readonly Dictionary<string, string> users = [];

    private Netrc Netrc => field ??= Netrc.Read(Path.Join(home, ".netrc"));

    public ServerAccount Complete(ServerAccount account, Access access)
    {
        var tls = new TlsPolicy
        {
            Authorities = access.CaFile is { } path ? Authorities.Read(UserFiles.Expand(path, home)) : null,
            Fingerprints = access.Fingerprints,
            AllowsPlaintext = access.AllowsPlaintext == true,
        };
        if (account.User is null && access.UserCommand is { } command)
            account = account with { User = UserPrintedBy(command) };
        if (account is { Protocol: Protocol.Smtp or Protocol.Lmtp or Protocol.Nntp, User: null })
            return account with { Tls = tls };

        var user = account.User ?? Netrc.Find(account.Host, null)?.Login ?? LocalUser.Name;
        account = account with { Tls = tls, User = user };
        return account with { Credential = CredentialFor(account, access) };
    }

    /// <summary>Asks now for every password that would be asked for later. They are given by account key.</summary>
    public Dictionary<string, string> AskAll() =>
        toBeTyped.ToDictionary(each => each.Key, each => each.Value.Credential!.Obtain(each.Value, default));

    private string UserPrintedBy(string command) => users.TryGetValue(command, out var known)
        ? known
        : users[command] = Credential.FirstLine(new(command, "username-command", MailLimits.SecretCommand), default);

    private Credential CredentialFor(ServerAccount account, Access access)
    {
        if (access.Stored is { } stored)
            return stored.ToCredential(account.Tls);
        if ((access.TokenCommand ?? access.PasswordCommand) is { } command)
            return Credential.FromCommand(command, isToken: access.TokenCommand is not null);

        var given = Environment.GetEnvironmentVariable("HATO_PASSWORD") is [_, ..] variable ? variable : null;
        var password = access.Password ?? given
            ?? Netrc.Find(account.Host, account.User)?.Password ?? typed?.GetValueOrDefault(account.Key);
        if (password is not null)
            return Credential.Fixed(password);

        toBeTyped.TryAdd(account.Key, account with { Credential = Credential.Typed(() => ask(account)) });
        return toBeTyped[account.Key].Credential!;
    }
}
