using System.Security.Cryptography;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Configuration;
using Hato.Mta.Logging;
using Hato.Mta.Routing;
using MimeKit.Utils;

namespace Hato.Mta.Queueing;

/// <summary>
/// Where any user of the machine may leave mail, whether or not the server is running. A file there must be readable
/// by the server's user, and so by all: what keeps it private is a name that nobody can list or guess.
/// </summary>
internal sealed class DropBox(MtaSettings settings)
{
    private const int ReadableByAll = 0b110_100_100;

    public string Directory { get; } = $"{settings.Paths.Queue}/drop";

    public void Leave(ReceivedMessage received, IEnumerable<string> recipients) => QueueFile.Create(
        $"{Directory}/{received.Id}{RandomNumberGenerator.GetHexString(32)}",
        received,
        Progress.For(recipients),
        ReadableByAll);

    /// <summary>Moves what has been left into the queue.</summary>
    public void Collect(IMailQueue queue, MtaLog log)
    {
        QueueDirectory.RemoveDrafts(Directory);
        var paths = System.IO.Directory.GetFiles(Directory);
        foreach (var path in paths.Where(path => QueueDirectory.IsId(Path.GetFileName(path))).Order())
        {
            try
            {
                if (Read(path) is not var (file, owner))
                    continue;
                using (file)
                {
                    Admit(file, owner, queue, log);
                    FileSystem.Delete(path);
                }
            }
            catch (Exception failure) when (MailException.IsExpected(failure))
            {
                log.Error($"cannot take in what a user left: {failure.Message}");
            }
        }
    }

    // Anyone can put anything there, so a link to a file that only the server can read must not pass.
    private static (QueueFile File, uint Owner)? Read(string path)
    {
        var file = OpenFile.WithoutFollowing(path, OpenFlags.Read);
        if (file.Status is { IsRegular: true, Links: 1 } status)
            return (new QueueFile(file), status.Owner);
        file.Dispose();
        return null;
    }

    private void Admit(QueueFile file, uint owner, IMailQueue queue, MtaLog log)
    {
        string[] recipients = [.. file.Progress.Pending.Select(each => each.Target.Name)];
        var sender = file.Envelope.Sender!;
        if (recipients is [] || !recipients.All(MailPath.IsValid) || (sender != "" && !MailPath.IsValid(sender))
            || file.Length > 2L * settings.Receiving.MessageBytes)
        {
            throw new MailException($"{file.Id}: it is too large, or has an address that is none");
        }

        var (id, user) = (ReceivedMessage.NewId(), Account.Find($"{owner}", mayBeNumber: true)!.Name);
        using var left = file.ReadMessage();
        var trace =
            $"Received: by {settings.HostName} (Hato, from user {user})\n"
            + $"\tid {id}; {DateUtils.FormatDate(DateTimeOffset.Now)}\n";
        using var received = new ReceivedMessage(
            id, new Envelope { Sender = sender }, left.Content.Under(trace), IsOwn: true);
        log.Arrival(received, $"user={user}");
        queue.Add(received, Progress.For(recipients));
    }
}
