using System.Text;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Configuration;
using Hato.Mta.Queueing;
using Hato.Scripting;

namespace Hato.Cli.Mta;

/// <summary>hato queue.</summary>
internal static class QueueCommand
{
    private const string Name = "hato queue";

    private const string Description = """
        Shows and changes the mail server's queue.

        Commands:
          list                        What is waiting, and why. This is the default.
          summary                     The same, summed up by domain and reason
          show ID                     One message, as it would be sent
          retry [ID...]               Try these now, or all
          remove ID...                Drop these, and tell nobody
        """;

    public static int Run(string[] words) => CommandLine.Run(
        Name,
        () => Describe(words),
        arguments => Run(arguments.ReadSettings(prefersSystem: true), arguments.Has("--json"), arguments.Operands));

    public static int Run(MtaSettings settings, bool isJson, params string[] words)
    {
        using var queue = new QueueDirectory(settings.Paths);
        switch (words)
        {
            case [] or ["list"]:
                return Report(queue, isJson ? QueueReport.ListAsJson : QueueReport.List);
            case ["summary"]:
                return Report(queue, isJson ? QueueReport.SumUpAsJson : QueueReport.SumUp);
            case ["show" or "remove" or "retry", ..] when isJson:
                throw new FormatException("--json is for list and summary");
            case ["show", var id]:
                return Show(queue, id);
            case ["remove", _, ..]:
                return Change(queue, words[1..], progress => progress with { Pending = [] });
            case ["retry", .. var ids]:
                var status = Change(queue, ids is [] ? queue.Ids : ids, progress =>
                    progress with { Due = DateTimeOffset.UtcNow }, ids is []);
                MtaCommand.RunQueue(settings);
                return status;
            default:
                throw new FormatException(words[0] switch
                {
                    "list" or "summary" => $"{words[0]} takes no ids",
                    "show" => "show needs one id",
                    "remove" => "remove needs the ids of some messages",
                    var other => Terminal.NoSuchCommand(other, ["list", "summary", "show", "retry", "remove"]),
                });
        }
    }

    private static MailException NotThere(string id) => new($"there is no message {id} in the queue");

    private static ServerArguments Describe(string[] words)
    {
        var arguments = new ServerArguments(Name, "[COMMAND]", Description);
        arguments.Flag("--json", "Print the list or the summary as JSON");
        arguments.WithSettings(isShown: false).Parse(words);
        return arguments;
    }

    // One that cannot be read is named, and does not hide the others.
    private static int Report(IMailQueue queue, Action<List<QueueEntry>> print)
    {
        var entries = new List<QueueEntry>();
        var status = queue.Ids.Select(id => Terminal.Run("hato", () =>
        {
            using var queued = queue.Read(id);
            if (queued is not null)
                entries.Add(QueueEntry.Of(queued));
            return ExitStatus.Success;
        })).DefaultIfEmpty().Max();
        print(entries);
        return status;
    }

    private static int Show(IMailQueue queue, string id)
    {
        using var file = queue.Read(id) ?? throw NotThere(id);
        using var received = file.ReadMessage();
        Console.Write(QueueReport.Describe(QueueEntry.Of(file)));
        Console.WriteLine();
        if (Console.IsOutputRedirected)
        {
            received.Content.CopyTo(OpenFile.StandardOutput);
            return ExitStatus.Success;
        }

        foreach (var line in Encoding.UTF8.GetString(received.Content.Start(int.MaxValue).Span).TrimEnd('\n').Split('\n'))
            Console.WriteLine(Printable.Line(line));
        return ExitStatus.Success;
    }

    private static int Change(IMailQueue queue, string[] ids, Func<Progress, Progress> change, bool skipsBusy = false) =>
        ids.Select(id => Terminal.Run("hato", () =>
        {
            using var file = queue.TryLock(id);
            if (file is null && !skipsBusy)
                throw queue.Ids.Contains(id) ? new MailException($"{id} is being delivered just now") : NotThere(id);
            file?.Update(change(file.Progress), isDurable: false);
            return ExitStatus.Success;
        })).DefaultIfEmpty().Max();
}
