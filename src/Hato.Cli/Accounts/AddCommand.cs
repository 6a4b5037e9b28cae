using Hato.Configuration.Editing;
using Hato.Configuration.Secrets;
using Hato.Fetch.Accounts;
using Hato.Fetch.Configuration;
using Hato.Fetch.Discovery;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Transfers;
using Hato.Mail;
using Hato.Mail.Network;
using Hato.Mail.Resolving;

namespace Hato.Cli.Accounts;

/// <summary>hato account add. Nothing is stored until the login has worked and every question is answered.</summary>
internal sealed class AddCommand(AccountArguments arguments)
{
    private const int MostFoldersShown = 40;

    private readonly Questions questions = new(arguments.Has("--yes"));
    private readonly string address = arguments.OnlyOperand("address");
    private readonly FetchConfig config = arguments.ReadConfig(mayBeNew: true);

    private string Home => config.Settings.Home;

    public int Run()
    {
        var (access, kind) = (arguments.ReadAccess(Home), arguments.Choice("--store"));
        var trust = access.Or(new Access { CaFile = config.CaFile });
        var choice = new ServerChoice(arguments, questions, address);
        var server = choice.Choose(
            arguments.Resolver ?? new Resolver(config.Settings.DnsServer),
            trust.CaFile is { } path ? config.Settings.ExpandHome(path) : null);
        var provider = MailProvider.OfServer(server);
        if (arguments.Has("--no-run"))
        {
            if (provider?.PasswordAdvice is { } advice)
                Questions.Say(advice);
            return ExitStatus.Success;
        }

        var name = NameFor(server);

        // A store that cannot be had is named before the login, and not after it.
        if (kind is not null)
            config.Secrets.Find(kind, StoredSecret.NameLike(name));
        var purpose = new PurposeChoice(arguments, questions, config, name, server.Protocol);
        choice.Confirm(server);

        var account =
            AccountCheck.Locate(new Keychain(Home, Passwords.Ask).Complete(server, trust), arguments.Resolver);
        var oauth = arguments.WantsOAuth || (provider is { NeedsOAuth: true } && !access.HasSecret)
            ? new OAuthDialogue(arguments, questions, account, configured: null)
            : null;
        var login = access.HasSecret ? null : new NewLogin(account, oauth);
        var folders = Show(login?.Try() ?? new AccountSurvey(account, default));

        var source = purpose.Complete(server, access, folders, provider);
        var secret = login?.KeepIn(config.Secrets, name, kind);
        Write(source with { Access = access with { Stored = new StoredLogin(name, secret, oauth?.Client) } });
        foreach (var limit in provider?.LimitsOf(server.Protocol) ?? [])
            Questions.Say($"{provider!.Name}: {limit}");
        Questions.Say(NextStep(source));
        return ExitStatus.Success;
    }

    /// <summary>Lists what is there and logs out, since the questions that follow may take any time.</summary>
    private static string[] Show(AccountSurvey survey)
    {
        using (survey)
        {
            var folders = survey.ListFolders();
            var inbox = survey.CountInbox() is { } count ? $" The inbox has {FetchSummary.Messages(count)}." : "";
            Questions.Say($"Logged in.{inbox}");
            foreach (var folder in folders.Take(MostFoldersShown))
                Questions.Say($"  {folder}");
            if (folders.Length > MostFoldersShown)
                Questions.Say($"  and {folders.Length - MostFoldersShown:N0} more");
            return folders;
        }
    }

    private string NextStep(NewSource source)
    {
        var options = arguments.ConfigPath is { } path ? $" --config {Printable.ShellWord(path)}" : "";
        return source.Mode switch
        {
            AccountMode.Sync => $"Next, run: hato sync{options}",
            AccountMode.Send => $"To send through it, put (smtp-host {source.Name}) at the top of the config.",
            _ => $"Next, run: hato fetch{options}",
        };
    }

    private string NameFor(ServerAccount server)
    {
        if (arguments.Text("--name") is { } given)
        {
            return !ConfigText.IsPlainName(given)
                ? throw new FormatException("a name starts with a letter, and has letters, digits and ._@+-")
                : config.Sources.ContainsKey(given) ? throw new MailException($"there is a source \"{given}\" already")
                : given;
        }

        var twins = config.Sources.Where(each => (each.Value.Endpoint as Endpoint.Server)?.Account.Key == server.Key);
        if (twins.FirstOrDefault().Key is { } same)
        {
            throw new MailException(
                $"that account is the source \"{same}\" already; "
                + "hato account login logs in again, and --name adds it twice");
        }

        var label = (DomainName.Of(address) is [_, ..] domain ? domain : server.Host).Split('.')[0];
        var usual = (ConfigText.IsPlainName(label) ? label : "mail")
            + (server.Protocol == Protocol.Smtp ? "-smtp" : "");
        return Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? usual : $"{usual}-{number}")
            .First(name => !config.Sources.ContainsKey(name));
    }

    private void Write(NewSource source)
    {
        var secret = source.Access.Stored?.Secret;
        var path = ConfigEditor.Change(config.Settings, arguments.ConfigPath, added: secret, dropped: null, editor =>
        {
            if (source.Mode is AccountMode.Copy or AccountMode.Move)
                editor.AddToAuto(source.Name);
            editor.AddSource(source.ToEntry());
        });
        Questions.Say($"Added \"{source.Name}\" to {path}{(secret is null ? "" : $", with its secret in {secret}")}");
    }
}
