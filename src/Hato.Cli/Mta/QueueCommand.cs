using System.Text;
using Hato.Fetch.Transfers;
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
          show ID                     One message, as it would be sent
          retry [ID...]               Try these now, or all
          remove ID...                Drop these, and tell nobody
        """;

    public static int Run(string[] words) => CommandLine.Run(
        Name,
        () => (ServerArguments)new ServerArguments(Name, "[COMMAND]", Description)
            .WithSettings(isShown: false).Parse(words),
        arguments => Run(arguments.ReadSettings(prefersSystem: true), arguments.Operands));

    public static int Run(MtaSettings settings, params string[] words)
    {
        var queue = new MailQueue(settings.Paths);
        switch (words)
        {
            case [] or ["list"]:
                return List(queue);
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
                    "list" => "list takes no ids",
                    "show" => "show needs one id",
                    "remove" => "remove needs the ids of some messages",
                    var other => Terminal.NoSuchCommand(other, ["list", "show", "retry", "remove"]),
                });
        }
    }

    private static MailException NotThere(string id) => new($"there is no message {id} in the queue");

    private static int List(MailQueue queue)
    {
        var count = 0;
        var status = queue.Ids.Select(id => Terminal.Run("hato", () =>
        {
            using var file = queue.Read(id);
            if (file is not null)
                Describe(file);
            count += file is null ? 0 : 1;
            return ExitStatus.Success;
        })).DefaultIfEmpty().Max();
        Console.WriteLine(count == 0 ? "the queue is empty" : $"{FetchSummary.Messages(count)} in the queue");
        return status;
    }

    private static void Describe(QueueFile file)
    {
        var progress = file.Progress;
        Console.WriteLine(Printable.Line(
            $"{file.Id}  {file.Arrived.ToLocalTime():yyyy-MM-dd HH:mm}  {file.Length} bytes"
            + $"  from <{file.Envelope.Sender}>"
            + $"  tries: {progress.Attempts}, next at {progress.Due.ToLocalTime():yyyy-MM-dd HH:mm}"));
        foreach (var (target, trouble) in progress.Pending)
            Console.WriteLine(Printable.Line($"    to {target}{(trouble == "" ? "" : $": {trouble}")}"));
    }

    private static int Show(MailQueue queue, string id)
    {
        using var file = queue.Read(id) ?? throw NotThere(id);
        using var received = file.ReadMessage();
        Describe(file);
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

    private static int Change(MailQueue queue, string[] ids, Func<Progress, Progress> change, bool skipsBusy = false) =>
        ids.Select(id => Terminal.Run("hato", () =>
        {
            using var file = queue.TryLock(id);
            if (file is null && !skipsBusy)
                throw queue.Ids.Contains(id) ? new MailException($"{id} is being delivered just now") : NotThere(id);
            file?.Update(change(file.Progress));
            return ExitStatus.Success;
        })).DefaultIfEmpty().Max();
}
