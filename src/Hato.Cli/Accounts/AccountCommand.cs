using Hato.Configuration;
using Hato.Fetch.Accounts;
using Hato.Fetch.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Mail;

namespace Hato.Cli.Accounts;

/// <summary>hato account.</summary>
internal static class AccountCommand
{
    private const string NoAccounts = "the config has no accounts; hato account add makes one";

    private const string Usage = """
        Sets up and looks after accounts: the sources in the config that are servers.

        Usage:
          hato account add ADDRESS      Find its server, log in, and add it
          hato account list             Show each account
          hato account check [NAME...]  Say what works, and what to do
          hato account login NAME       Store a new password, or log in by OAuth 2
          hato account remove NAME      Take it out of the config, with its secret
          hato account token NAME       Print an OAuth 2 token, for mutt or msmtp

        Each command has its own --help.
        """;

    public static int Run(string[] words) => words switch
    {
        ["add", .. var rest] => Run(
            "add", "ADDRESS", "Finds an address's server, logs in, and adds the account to the config.", rest,
            arguments => new AddCommand(arguments).Run()),
        ["list", .. var rest] => Run("list", "", "Shows each account, and where its secret is.", rest, List),
        ["check", .. var rest] => Run(
            "check", "[NAME...]", "Tries accounts, those named or else all, and changes no mail.", rest, Check),
        ["login", .. var rest] => Run(
            "login", "NAME", "Stores a new password for an account, or logs it in by OAuth 2.", rest, LoginCommand.Run),
        ["remove", .. var rest] => Run(
            "remove", "NAME", "Takes an account out of the config, with its secret. Its mail stays.", rest, Remove),
        ["token", .. var rest] => Run(
            "token", "NAME", "Prints an account's OAuth 2 access token, refreshed if need be.", rest, Token),
        _ => Terminal.Dispatch("hato account", words, Usage, "add", "list", "check", "login", "remove", "token"),
    };

    /// <summary>An account, with its login.</summary>
    public static Endpoint.Server Find(FetchConfig config, string name)
    {
        var server = Named(config, name);
        var access = server.Access.Or(new Access { CaFile = config.CaFile });
        var keychain = new Keychain(config.Settings.Home, Passwords.Ask);
        return server with { Account = keychain.Complete(server.Account, access) };
    }

    private static int Run(
        string verb, string operands, string description, string[] words, Func<AccountArguments, int> work) =>
        CommandLine.Run($"hato account {verb}", () => new AccountArguments(verb, operands, description, words), work);

    private static string[] NamesIn(FetchConfig config) =>
        [.. config.Sources.Where(each => each.Value.Endpoint is Endpoint.Server).Select(each => each.Key)];

    private static Endpoint.Server Named(FetchConfig config, string name)
    {
        if (config.Sources.GetValueOrDefault(name)?.Endpoint is Endpoint.Server server)
            return server;
        var hint = NamesIn(config) is [_, ..] known ? Spelling.Suggest(name, known, "there are") : NoAccounts;
        throw new MailException($"there is no account \"{name}\"; {hint}");
    }

    private static int List(AccountArguments arguments)
    {
        if (arguments.Operands is [var stray, ..])
            throw new FormatException($"list takes no \"{stray}\"");

        var config = arguments.ReadConfig();
        string[][] rows =
        [
            .. from name in NamesIn(config)
               let server = Named(config, name)
               select new[] { name, $"{server.Account}", PurposeOf(config, name), LoginOf(server) },
        ];
        var widths = Enumerable.Range(0, rows.FirstOrDefault()?.Length ?? 0)
            .Select(column => rows.Max(row => row[column].Length))
            .ToList();
        foreach (var row in rows)
            Questions.Say(string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd());
        if (rows is [])
            Terminal.Warn("hato", NoAccounts);
        return ExitStatus.Success;
    }

    private static string PurposeOf(FetchConfig config, string name) => config.Sources[name] switch
    {
        { Endpoint: Endpoint.Smtp } => "send",
        { Options.Sync.Near: not null } => "sync",
        var entry => entry.Options.Or(config.Defaults).Retention is { Deletes: true } ? "move" : "copy",
    };

    private static string LoginOf(Endpoint.Server server) => server.Access switch
    {
        { Stored.Secret: null } => "OAuth 2, not logged in",
        { Stored: { } stored } => $"{(stored.Client is null ? "password" : "OAuth 2")} in {stored.Secret}",
        { Password: not null } => "password in the config",
        { PasswordCommand: not null } => "password-command",
        { TokenCommand: not null } => "token-command",
        _ => "no secret stored",
    };

    private static int Check(AccountArguments arguments)
    {
        var config = arguments.ReadConfig();
        var names = arguments.Operands is [] ? NamesIn(config) : arguments.Operands;
        if (names is [])
            throw new MailException(NoAccounts);

        var status = ExitStatus.Success;
        foreach (var (name, server) in Array.ConvertAll(names, name => (name, Named(config, name))))
        {
            Questions.Say($"{name}: {server.Account}");
            try
            {
                new AccountCheck(Find(config, name), arguments.Resolver, Report).Run();
            }
            catch (Exception failure) when (KnownFailures.IsExpected(failure))
            {
                Report(new("Config", Health.Failed, failure.Message));
            }
        }

        return status;

        void Report(CheckResult result)
        {
            status = result.Health == Health.Failed ? ExitStatus.Failure : status;
            Questions.Say($"  {$"{result.Health}".ToLowerInvariant(),-8}{result.Step,-10}{result.Text}");
            if (result.Advice is { } advice)
                Questions.Say($"{"",20}{advice}");
        }
    }

    private static int Remove(AccountArguments arguments)
    {
        var (name, config) = (arguments.OnlyOperand("account"), arguments.ReadConfig());
        var server = Named(config, name);
        if (!new Questions(arguments.Has("--yes")).Confirm($"Remove \"{name}\", {server.Account}?", usual: false))
            throw new MailException("nothing was changed");

        var secret = server.Access.Stored?.Secret;
        var path = ConfigEditor.Change(
            config.Settings, arguments.ConfigPath, added: null, dropped: secret, editor => editor.RemoveSource(name));
        Questions.Say($"Removed \"{name}\" from {path}. Its mail stays, here and on the server.");
        if (server.Access.Stored?.Client is not null)
            Questions.Say("To withdraw your consent too, go to the account's settings at its provider.");
        return ExitStatus.Success;
    }

    private static int Token(AccountArguments arguments)
    {
        var name = arguments.OnlyOperand("account");
        var account = Find(arguments.ReadConfig(), name).Account;
        Console.WriteLine(account.Credential is { IsToken: true } credential
            ? credential.Obtain(account, default)
            : throw new MailException($"\"{name}\" does not log in by OAuth 2"));
        return ExitStatus.Success;
    }
}
