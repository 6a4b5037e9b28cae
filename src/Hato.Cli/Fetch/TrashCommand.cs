using System.Globalization;
using Hato.Configuration;
using Hato.Delivery;
using Hato.Delivery.Folders;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Planning;
using Hato.Fetch.Transfers;
using Hato.Mail;

namespace Hato.Cli.Fetch;

/// <summary>hato trash.</summary>
internal static class TrashCommand
{
    private const string Usage = """
        Looks after the mail that filters discarded, or that hato sync deleted.
        It is kept for 30 days, in the maildir ~/.hato/trash.

        Usage:
          hato trash list             Show each message, with its id
          hato trash restore [ID...]  Move those messages, or all, to the default folder
          hato trash empty            Delete them all for good

        Each command has its own --help.
        """;

    public static int Run(string[] words) => words switch
    {
        ["list", .. var rest] => Run("list", "", "Shows the messages in the trash, oldest first.", rest, List),
        ["restore", .. var rest] => Run(
            "restore", "[ID...]", "Moves messages from the trash to a folder: those named, or else all.", rest, Restore),
        ["empty", .. var rest] => Run("empty", "", "Deletes every message in the trash for good.", rest, Empty),
        _ => Terminal.Dispatch("hato trash", words, Usage, "list", "restore", "empty"),
    };

    private static int Run(
        string verb, string operands, string description, string[] words, Action<Arguments, MailSettings, Trash> work) =>
        CommandLine.Run($"hato trash {verb}", () => new Arguments(verb, operands, description, words), arguments =>
        {
            if (operands == "" && arguments.Operands is [var stray, ..])
                throw new FormatException($"{verb} takes no \"{stray}\"");

            var settings = FetchCommand.ReadConfig(arguments.ToRequest()).Settings;
            work(arguments, settings, new Trash(settings));
            return ExitStatus.Success;
        });

    private static void List(Arguments arguments, MailSettings settings, Trash trash)
    {
        trash.Prune(hasGrown: false);
        var entries = trash.List();
        foreach (var entry in entries)
        {
            using var message = entry.Load();
            var day = entry.Discarded.ToLocalTime().ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
            var sender = message?.Headers.GetAddresses("From").FirstOrDefault();
            Console.WriteLine(Printable.Line($"{entry.Id}  {day}  {sender,-30}  {message?.Headers.Get("Subject")}"));
        }

        Console.WriteLine($"{FetchSummary.Messages(entries.Count)} in the trash");
    }

    private static void Restore(Arguments arguments, MailSettings settings, Trash trash)
    {
        var all = trash.List();
        if (arguments.Operands.Except(all.Select(entry => entry.Id)).FirstOrDefault() is { } unknown)
            throw new MailException($"the trash has no message {unknown}; hato trash list shows the ids");

        var request = arguments.ToRequest();
        var planner = new Planner(request, FetchCommand.ReadConfig(request), new Keychain(settings.Home, Passwords.Ask));
        using var directory = new MailDirectory(planner.Settings());
        var folder = arguments.Text("--folder") is { } name ? directory.Open(name, _ => true) : directory.OpenDefault();
        var chosen = all.FindAll(entry => arguments.Operands is [] || arguments.Operands.Contains(entry.Id));
        trash.MoveTo(folder, chosen);
        Console.WriteLine(Printable.Line($"{FetchSummary.Messages(chosen.Count)} restored to {folder.Name}"));
    }

    private static void Empty(Arguments arguments, MailSettings settings, Trash trash)
    {
        var entries = trash.List();
        trash.Remove(entries);
        Console.WriteLine($"{FetchSummary.Messages(entries.Count)} deleted");
    }

    private sealed class Arguments : CommandLine
    {
        private readonly bool restores;

        public Arguments(string verb, string operands, string description, string[] words)
            : base($"hato trash {verb}", operands, description)
        {
            restores = verb == "restore";
            if (restores)
            {
                Valued("--folder", "NAME", "The folder, as a filter would name it [default: the default folder]");
                Valued("--mail-dir", "DIR", "Where the folders are [default: ~/Mail]");
            }

            Valued("--config -c", "FILE", "The config file [default: ~/.hato/fetch/config]");
            Flag("--no-config", "Read no config file");
            Parse(words);
        }

        public FetchRequest ToRequest() => new()
        {
            MailDirectory = restores ? Text("--mail-dir") : null,
            ConfigPath = Text("--config"),
            ReadsConfig = !Has("--no-config"),
        };
    }
}
