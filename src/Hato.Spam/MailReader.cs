using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Files;
using Hato.Mail.Selection;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Mbox;
using Hato.Mail.Stores.MessageFiles;
using Hato.Spam.Tokens;

namespace Hato.Spam;

/// <summary>Works through the messages that a path names, on every processor, and gives the results in order.</summary>
/// <param name="complain">Is told of each message that cannot be read.</param>
internal sealed class MailReader(Action<string> complain)
{
    public const string StandardInput = "-";

    private const int FewMessages = 8;
    private const int EnoughToShare = 32;

    [ThreadStatic]
    private static Tokenizer? tokenizer;

    /// <summary>Standard input or a file as one message, whatever its bytes.</summary>
    public static Message ReadWhole(string path)
    {
        if (path is not StandardInput
            && (FileSystem.Status(path) ?? throw new FileException(path, Errno.NoSuchFile)).IsDirectory)
        {
            throw new MailException($"{path}: a directory, where one message is needed");
        }

        using var input = path is StandardInput
            ? new FileStream(new(0, ownsHandle: false), FileAccess.Read, bufferSize: 0)
            : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        return new Message(PackedMail.Collect(input, hasMacLineEnds: false, CancellationToken.None)) { Origin = path };
    }

    /// <summary>Whether it is gzipped, in UTF-16, or has classic Mac line ends.</summary>
    public static bool IsPacked(MessageContent content) =>
        PackedMail.IsPacked(content.Start(PackedMail.SniffedBytes).Span);

    public IEnumerable<T> Select<T>(IEnumerable<string> paths, Func<Message, Tokenizer, T> work)
    {
        // One batch is worked on while the next is read, and the reader then helps with what is left.
        Batch<T>? last = null;
        foreach (var messages in Gathered(paths))
        {
            var done = last?.Finish() ?? [];
            last = new Batch<T>(messages, work);
            foreach (var result in done)
                yield return result;
        }

        foreach (var result in last?.Finish() ?? [])
            yield return result;
    }

    private static IEnumerable<MessageBatch> Read(string path)
    {
        if (path is StandardInput)
            return [MessageBatch.Of(Unpacked(ReadWhole(path)))];
        return FileSystem.Status(path) is { IsRegular: true } && ReadPlainMessage(path) is { } message
            ? [MessageBatch.Of(message)]
            : Skim(LocalStores.OpenSource(path));
    }

    // In small batches, so that the work starts at once and the same memory serves again.
    private static IEnumerable<MessageBatch> Skim(MessageSource source)
    {
        using var view = source.Open(CancellationToken.None);
        view.IsSkimmed = true;
        foreach (var batch in view.Read(_ => true, Criterion.Everything, CancellationToken.None))
            yield return batch;
    }

    private static Message Unpacked(Message raw)
    {
        if (!IsPacked(raw.Content) || PackedMail.Unpack(raw.Content.OpenStream(), raw.Origin, default) is not { } plain)
            return raw;
        raw.Dispose();
        return new Message(plain) { Origin = raw.Origin };
    }

    /// <summary>
    /// As much of a file as will be looked at, if it is one message. Any text is, however odd its header.
    /// </summary>
    private static Message? ReadPlainMessage(string path)
    {
        using var file = new OpenFile(path, OpenFlags.Read);
        var status = file.Status;
        var start = file.ReadStart(Math.Min(status.Length, MailLimits.HeaderBytes + Tokenizer.MostBytes));
        var content = new MessageContent(start);
        var isOther = IsPacked(content) || MboxReader.FindStart(content.OpenWindow()) is not null
            || (start.Contains((byte)0) && !PackedMail.IsMessage(start, path));
        return isOther ? null : new Message(content) { Origin = path, Arrived = status.Modified };
    }

    /// <summary>A directory that is no mail folder stands for the files in it.</summary>
    private static IEnumerable<string> Expand(string path) =>
        path is not StandardInput && Directory.Exists(path) && LocalStores.DetectDirectory(path) is null
        && Directory.GetFiles(path).Where(file => !Path.GetFileName(file).StartsWith('.')).ToList() is [_, ..] files
            ? files.Order(StringComparer.Ordinal)
            : [path];

    private IEnumerable<List<MessageBatch>> Gathered(IEnumerable<string> paths)
    {
        var gathered = new List<MessageBatch>();
        foreach (var path in paths.SelectMany(Expand))
        {
            IEnumerator<MessageBatch>? batches = null;
            while (Next(path, ref batches) is { } batch)
            {
                batch.Failures.ForEach(failure => complain($"{failure.Origin}: {failure.Reason}"));
                gathered.Add(batch);
                if (gathered.Sum(each => each.Messages.Count) < EnoughToShare)
                    continue;
                yield return gathered;
                gathered = [];
            }

            batches?.Dispose();
        }

        yield return gathered;
    }

    private MessageBatch? Next(string path, ref IEnumerator<MessageBatch>? batches)
    {
        try
        {
            return (batches ??= Read(path).GetEnumerator()).MoveNext() ? batches.Current : null;
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            complain(failure.Message);
            return null;
        }
    }

    private sealed class Batch<T>
    {
        private readonly List<MessageBatch> batches;
        private readonly Message[] messages;
        private readonly Func<Message, Tokenizer, T> work;
        private readonly T[] results;
        private readonly Task[] helpers;
        private int taken;

        public Batch(List<MessageBatch> batches, Func<Message, Tokenizer, T> work)
        {
            messages = [.. batches.SelectMany(batch => batch.Messages)];
            (this.batches, this.work, results) = (batches, work, new T[messages.Length]);
            var count = results.Length <= FewMessages ? 0 : Environment.ProcessorCount - 1;
            helpers = [.. Enumerable.Range(0, count).Select(_ => Task.Run(Work))];
        }

        public T[] Finish()
        {
            try
            {
                Work();
                Array.ForEach(helpers, helper => helper.GetAwaiter().GetResult());
                return results;
            }
            finally
            {
                batches.ForEach(batch => batch.Dispose());
            }
        }

        private void Work()
        {
            while (Interlocked.Increment(ref taken) - 1 is var index && index < results.Length)
                results[index] = work(messages[index], tokenizer ??= new());
        }
    }
}
