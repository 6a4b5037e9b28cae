using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Mbox;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;

namespace Hato.Scripting;

/// <summary><c>(hato archive)</c>: mbox, maildir and MH folders.</summary>
[PrimitiveGroup("mail/archive")]
internal static class ArchivePrimitives
{
    private const Capabilities Changing = Capabilities.FileRead | Capabilities.FileWrite;

    [Primitive("mail-archive-add", Needs = Capabilities.FileWrite)]
    public static string Add(Machine machine, string path, Value? source = null, Value? format = null)
    {
        var message = RawText.MessageOf(RawText.OrCurrentInput(machine, source));
        FolderFormat? demanded = format is { IsTrue: true } name
            ? Enum.Parse<FolderFormat>(Texts.Choice(name, "mbox", "maildir", "mh"), ignoreCase: true)
            : null;
        return HostCalls.OnDisk(cancel =>
        {
            var copy = new FolderCopy(message, LocalStores.OpenDestination(path, demanded: demanded));
            LocalDelivery.Deliver([copy], cancel);
            return copy.Failure is { } failure ? throw new MailException(failure) : copy.PublishedPath!;
        });
    }

    [Primitive("mail-archive-format", Needs = Capabilities.FileRead)]
    public static Value Format(string path)
    {
        try
        {
            return LocalStores.OpenSource(path) is LocalFolder folder
                ? Value.Symbol($"{folder.Format}".ToLowerInvariant())
                : Value.False;
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            return Value.False;
        }
    }

    [Primitive("mail-archive-cursor", Needs = Capabilities.FileRead)]
    public static MessageCursor Open(string path)
    {
        var idOf = Naming();
        var view = HostCalls.OnDisk(cancel => LocalStores.OpenSource(path).Open(cancel));
        return new MessageCursor(view, message => idOf(message), isLocal: true);
    }

    [Primitive("mail-archive-remove", Needs = Changing)]
    public static long Remove(string path, Value ids)
    {
        var (wanted, idOf) = (Texts.From(ids).ToHashSet(), Naming());
        return HostCalls.OnDisk(cancel =>
        {
            using var view = (LocalStores.OpenSource(path) as LocalFolder)?.Open(cancel)
                ?? throw new MailException($"{path}: it can be read, but is not a folder that can be changed");
            var removals = MessageCursor.Each(view, cancel)
                .Where(message => wanted.Contains(idOf(message)))
                .Select(message => new Removal(message))
                .ToList();
            if (removals is not [])
                view.Remove(removals, cancel);
            return removals.Find(removal => removal.Failure is not null) is { } failed
                ? throw new MailException($"{failed.Origin}: {failed.Failure}")
                : removals.Count(removal => removal.IsDone);
        });
    }

    [Primitive("create-maildir", Needs = Capabilities.FileWrite)]
    public static string CreateMaildir(string path) => HostCalls.OnDisk(_ =>
    {
        var folder = LocalStores.OpenDestination(path, demanded: FolderFormat.Maildir);
        folder.Create();
        return folder.Path;
    });

    [Primitive("generate-maildir-name", Needs = Capabilities.Environment)]
    public static string GenerateName() => MaildirName.Create(size: 0, letters: "").Split(',')[0];

    [Primitive("current-mbox-date-string")]
    public static string MboxDate() => FromLine.Format(DateTime.UtcNow);

    /// <summary>
    /// Names messages by content, so that no change to a folder makes an id mean other mail. Equal ones are counted.
    /// </summary>
    private static Func<Message, string> Naming()
    {
        var counts = new Dictionary<MessageDigest, int>();
        return message =>
        {
            // Scripts may have stored ids, so they keep the rule that they were released with.
            var digest = MessageDigest.FormerOf(message);
            return $"{digest.Value:x32}.{counts[digest] = counts.GetValueOrDefault(digest) + 1}";
        };
    }
}
