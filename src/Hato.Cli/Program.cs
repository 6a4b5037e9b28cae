using Hato.Cli;
using Hato.Cli.Accounts;
using Hato.Cli.Classify;
using Hato.Cli.Fetch;
using Hato.Cli.Filters;
using Hato.Cli.Import;
using Hato.Cli.Modules;
using Hato.Cli.Mta;
using Hato.Cli.Scheme;
using Hato.Cli.Senders;
using Hato.Cli.Sync;
using Hato.Filtering;
using Hato.Scripting;

const string usage = """
    Hato: programmable mail.

    Usage:
      hato account add|check|login ...   Set up an account, and look after it
      hato fetch SOURCE... DESTINATION   Copy or move mail, or filter it
      hato sync [ACCOUNT DIR]            Keep an account and maildirs alike
      hato import [FILE]                 Take over another program's config
      hato deliver [FILTER]              File one message, as procmail does
      hato trash list|restore|empty      Look after discarded and deleted mail
      hato filter check|test|diff ...    Try a filter, and change nothing
      hato verify [MESSAGE...]           Check who sent it: DKIM, SPF, DMARC
      hato dkim-keygen DOMAIN            Make a signing key
      hato dkim-sign [MESSAGE]           Sign a message
      hato mta                           Run the mail server
      hato queue [COMMAND]               Look after its queue
      hato sendmail [RECIPIENT...]       Send a message through it
      hato classify [MAIL...]            Tell spam from ham, or learn to
      hato scheme [FILE ARGUMENT...]     Run an R7RS Scheme program, or a REPL
      hato modules COMMAND ...           Run, build, install and share modules
      hato --version

    Each command has its own --help.
    """;

FilterImports.FindCatalog = () => MailLibraries.Catalog;

// Started through a link, such as hato-fetch, it is that one tool.
var invokedAs = Path.GetFileName(Environment.GetCommandLineArgs()[0]);
string[] arguments = invokedAs switch
{
    "hato-fetch" or "hato-mta" or "hato-classify" or "hato-scheme" => [invokedAs["hato-".Length..], .. args],
    "common-scheme" => ["modules", .. args],
    "sendmail" or "rmail" => ["sendmail", .. args],
    "mailq" => ["sendmail", "-bp", .. args],
    "newaliases" => ["sendmail", "-bi", .. args],
    "runq" => ["mta", "--run-queue", .. args],
    _ when args is ["help", [not '-', ..] topic] => [topic, "--help"],
    _ => args,
};

return arguments switch
{
    ["account", .. var rest] => AccountCommand.Run(rest),
    ["fetch", .. var rest] => FetchCommand.Run(rest),
    ["sync", .. var rest] => SyncCommand.Run(rest),
    ["deliver", .. var rest] => DeliverCommand.Run(rest),
    ["trash", .. var rest] => TrashCommand.Run(rest),
    ["filter", .. var rest] => FilterCommand.Run(rest),
    ["import", .. var rest] => ImportCommand.Run(rest),
    ["verify", .. var rest] => VerifyCommand.Run(rest),
    ["dkim-keygen", .. var rest] => KeyCommands.Generate(rest),
    ["dkim-sign", .. var rest] => KeyCommands.Sign(rest),
    ["mta", .. var rest] => MtaCommand.Run(rest),
    ["queue", .. var rest] => QueueCommand.Run(rest),
    ["sendmail", .. var rest] => SendmailCommand.Run(rest),
    ["classify", .. var rest] => ClassifyCommand.Run(rest),
    ["scheme", .. var rest] => Terminal.Run(SchemeCommand.Tool, () => SchemeCommand.Run(rest)),
    ["modules", .. var rest] => Terminal.Run(ModulesCommand.Tool, () => ModulesCommand.Run(rest)),
    ["-V" or "--version", ..] => Terminal.PrintVersion("hato"),
    _ => Terminal.Dispatch(
        "hato", arguments, usage, "fetch", "sync", "deliver", "trash", "filter", "verify", "dkim-keygen", "dkim-sign",
        "mta", "queue", "sendmail", "classify", "scheme", "modules", "account", "--version"),
};
