using Hato.Mail.Content;
using Hato.Mail.Files;
using Hato.Mail.Selection;
using Hato.Mail.Stores.MessageFiles;

namespace Hato.Mail.Stores.Opening;

/// <summary>
/// Mail in a file that cannot be added to: a single message, an mbox that must be unpacked first, or a named pipe.
/// </summary>
internal sealed class MailFile(string path) : MessageSource
{
    public override string Name => path;

    internal override string? Key =>
        FileSystem.Status(path) is { IsRegular: true } ? FileName.Spell(FileSystem.RealPath(path)) : null;

    internal override SourceView Open(CancellationToken cancel) =>
        new View(path, FileSystem.Status(path) ?? throw new FileException(path, Errno.NoSuchFile));

    private sealed class View(string path, FileStatus status) : SourceView
    {
        private int? count;

        public override string Stamp => status.Stamp;

        public override bool RemovesLast => true;

        public override bool IsIndivisible => true;

        public override IEnumerable<MessageBatch> Read(
            Func<string, bool> isWanted, Criterion hint, CancellationToken cancel)
        {
            var entry = FolderEntry.Loose(path, path);
            using var content = entry.Form == FileForm.Apple ? null : Unpack(cancel);
            var batches = content is null
                ? new LooseMessages(FileSystem.ParentOf(path), [Path.GetFullPath(path)]).Read(cancel)
                : PackedMail.Read(content, path, status.IsRegular ? status.Modified : null);
            var total = 0;
            foreach (var batch in batches)
            {
                cancel.ThrowIfCancellationRequested();
                foreach (var message in batch.Messages)
                    message.Location = new FileLocation(entry, status);
                total += batch.Messages.Count + batch.Failures.Count;
                yield return batch;
            }

            count = total;
        }

        public override void Remove(IReadOnlyList<Removal> removals, CancellationToken cancel)
        {
            if (!status.IsRegular)
                return;
            if (removals.Count != count)
                throw new MailException($"{path}: nothing was deleted, since a packed file can only be deleted whole");
            if (FileSystem.Status(path)?.IsUnchangedSince(status) != true)
                throw new MailException($"{path}: not deleted, since another program changed it after it was read");

            FileSystem.Delete(path);
            FileSystem.SyncDirectory(FileSystem.ParentOf(path));
            foreach (var removal in removals)
                removal.IsDone = true;
        }

        private MessageContent Unpack(CancellationToken cancel)
        {
            try
            {
                // A named pipe has to be opened in the way that waits for its writer.
                using var file = status.IsRegular
                    ? new OpenFile(path, OpenFlags.Read).ToStream()
                    : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
                return PackedMail.Unpack(file, path, cancel) ?? throw PackedMail.NotMail(path);
            }
            catch (Exception failure) when (MailException.IsExpected(failure) && !failure.Message.Contains(path))
            {
                throw new MailException($"{path}: {failure.Message}", failure);
            }
        }
    }
}
