using Hato.Mail.Imap;
using Hato.Mail.Pop;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Opening;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery.Folders;

internal static class SourceFolder
{
    /// <summary>What a filter knows the folder by that its mail is read from, or null for a stream.</summary>
    public static string? NameOf(Branch? branch, MailDirectory directory) => branch?.Source switch
    {
        ImapMailbox mailbox => mailbox.Path,
        PopSource => Branch.Inbox,
        LocalFolder { Key: var key } when directory.IsUnderRoot(key) =>
            key == directory.Key ? Branch.Inbox : Join(key[(directory.Key.Length + 1)..].Split('/')),
        _ when branch?.Path is [_, ..] path => string.Join('/', path),
        LocalFolder when branch!.Layout is not null => Branch.Inbox,
        LocalFolder folder => Join([FolderNames.OfFile(Path.GetFileName(folder.Key)).Name]),
        _ => null,
    };

    private static string Join(string[] directories) => string.Join(
        '/', directories is [['.', _, ..] only] ? FolderNames.FromMaildirPlusPlus(only) : directories);
}
