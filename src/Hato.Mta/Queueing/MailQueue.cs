using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Configuration;
using Hato.Mta.Delivering;
using Hato.Mta.Routing;

namespace Hato.Mta.Queueing;

/// <summary>The messages that are waiting, a file each. Whoever works on one holds a lock on it.</summary>
internal sealed class MailQueue(MtaPaths paths)
{
    /// <summary>A message has been added, to be tried at that time.</summary>
    public event Action<string, DateTimeOffset>? Added;

    public string Directory { get; } = $"{paths.Queue}/messages";

    /// <summary>Oldest first.</summary>
    public string[] Ids => FileSystem.Status(Directory) is null
        ? []
        : [.. System.IO.Directory.EnumerateFiles(Directory).Select(path => Path.GetFileName(path)).Where(IsId).Order()];

    public static bool IsId(string text) => text is [_, ..] && text.All(char.IsAsciiHexDigitUpper);

    /// <summary>Null if it is gone.</summary>
    public QueueFile? Read(string id) => Open(id, path => new OpenFile(path, OpenFlags.Read));

    /// <summary>Null if it is gone, or someone else is at work on it.</summary>
    public QueueFile? TryLock(string id) =>
        Open(id, path => OpenFile.TryOpenLocked(path, OpenFlags.ReadWrite | OpenFlags.Append));

    public void Add(ReceivedMessage received, Progress progress)
    {
        QueueFile.Create($"{Directory}/{received.Id}", received, progress);
        Added?.Invoke(received.Id, progress.Due);
    }

    /// <summary>Adds a message that is yet to be routed.</summary>
    public void Add(ReceivedMessage received, IEnumerable<string> recipients) =>
        Add(received,
            new Progress([.. recipients.Select(each => new Pending(Target.For(each)))], 0, DateTimeOffset.UtcNow));

    /// <summary>Durably takes on all that a new message's first steps have left to do.</summary>
    public void TakeOver(QueueContext context, ReceivedMessage received, List<RoutingStep> steps)
    {
        if (steps.FindAll(step => step.IsPending) is [_, ..] pending)
        {
            var attempts = pending.Exists(step => step.Disposition.Fate == Fate.Queued) ? 0 : 1;
            var due =
                DateTimeOffset.UtcNow + (attempts == 0 ? TimeSpan.Zero : context.Settings.Sending.WaitAfter(attempts));
            Add(received,
                new Progress(
                    pending.ConvertAll(step => new Pending(step.Target, step.Disposition.Detail)), attempts, due));
        }

        AddAnswers(context, received, DateTimeOffset.UtcNow, steps);
    }

    /// <summary>Queues the automatic replies that some steps made, and a bounce for those that failed.</summary>
    public void AddAnswers(
        QueueContext context, ReceivedMessage received, DateTimeOffset arrived, List<RoutingStep> steps)
    {
        // Only to the sender, whatever a user's worker says.
        foreach (var reply in steps.Select(step => step.Disposition.Reply).Where(reply => reply?.To == received.Sender))
            Answer(reply!.Message.Content, "reply");

        // An empty sender is how a bounce says that it must not get one (RFC 5321 6.1).
        if (steps.FindAll(step => step.IsRejection) is [_, ..] failures && received.Sender != "")
            Answer(Bounce.Compose(context.Settings, received, arrived, failures), "bounce");

        void Answer(Mail.Content.MessageContent content, string kind)
        {
            var answer = new ReceivedMessage(
                ReceivedMessage.NewId(), new Envelope { Sender = "" }, content, IsOwn: true);
            Add(answer, [received.Sender]);
            context.Log.Info($"{received.Id} has the {kind} {answer.Id}");
        }
    }

    private QueueFile? Open(string id, Func<string, OpenFile?> open)
    {
        try
        {
            // Whoever had the lock may have finished with it since it was opened.
            var file = IsId(id) ? open($"{Directory}/{id}") : null;
            if (file?.Status.Links > 0)
                return new QueueFile(file);
            file?.Dispose();
            return null;
        }
        catch (FileException gone) when (gone.Error == Errno.NoSuchFile)
        {
            return null;
        }
    }
}
