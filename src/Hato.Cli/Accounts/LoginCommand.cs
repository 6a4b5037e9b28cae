using Hato.Configuration.OAuth;
using Hato.Configuration.Secrets;
using Hato.Fetch.Accounts;
using Hato.Fetch.Configuration;
using Hato.Fetch.Discovery;
using Hato.Mail;

namespace Hato.Cli.Accounts;

/// <summary>hato account login. The old secret stays until the server has taken the new one.</summary>
internal static class LoginCommand
{
    public static int Run(AccountArguments arguments)
    {
        var (name, config) = (arguments.OnlyOperand("account"), arguments.ReadConfig());
        var server = AccountCommand.Find(config, name);
        var (stored, kind) = (server.Access.Stored, arguments.Choice("--store"));
        if (!arguments.WantsOAuth && (server.Access.PasswordCommand ?? server.Access.TokenCommand) is not null)
        {
            throw new MailException(
                $"a command gives \"{name}\" its secret; take that out of the config, or give --client-id");
        }

        if (server.Account.Credential is null)
            throw new MailException($"\"{name}\" has no username, and so no login");

        var account = AccountCheck.Locate(server.Account, arguments.Resolver);
        var oauth = arguments.WantsOAuth || stored?.Client is not null
            || MailProvider.OfServer(account) is { NeedsOAuth: true }
            ? new OAuthDialogue(arguments, new Questions(takesDefaults: false), account, stored?.Client)
            : null;
        var old = stored?.Secret;
        var login = new NewLogin(account, oauth, oauth is null ? null : ReadIfPossible(old));
        login.Try().Dispose();

        // A password's place is not reused for a grant, since other sources may share the password.
        var isInPlace = old is not null && (kind ?? old.Kind) == old.Kind
            && (oauth is null) == (stored!.Client is null);
        var secret = isInPlace ? login.Replace(old!) : login.KeepIn(config.Secrets, name, kind ?? old?.Kind);
        if (!isInPlace || oauth?.Client != stored?.Client)
        {
            ConfigEditor.Change(config.Settings, arguments.ConfigPath, isInPlace ? null : secret, old, editor =>
            {
                Array.ForEach(LoginEntries.OtherSecrets, key => editor.SetInSource(name, key, null));
                if (oauth is not null && oauth.Client != stored?.Client)
                    editor.SetInSource(name, "oauth", oauth.Client.Entries);
                editor.SetInSource(name, "secret", secret.Reference);
            });
        }

        Questions.Say($"Logged in to \"{name}\"; its secret is in {secret}");
        return ExitStatus.Success;
    }

    /// <summary>A store that has stopped working is one reason to log in again, with --store.</summary>
    private static OAuthGrant? ReadIfPossible(StoredSecret? place)
    {
        try
        {
            return place is null ? null : OAuthGrant.Read(place, default);
        }
        catch (MailException failure)
        {
            Terminal.Warn("hato", failure.Message);
            return null;
        }
    }
}
