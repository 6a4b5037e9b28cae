using Hato.Mail.Content;
using Hato.Mail.Headers;
using MailKit;
using MailKit.Net.Imap;

namespace Hato.Mail.Imap;

/// <summary>
/// MailKit's client, made to receive messages into our own storage: with LF line ends, and on disk if large.
/// </summary>
internal sealed class RawImapClient : ImapClient
{
    private readonly List<ImapFolder> folders = [];
    private IReadOnlyList<IMailFolder>? listed;

    static RawImapClient() => Charsets.Register();

    /// <summary>The user's mailboxes, as the server listed them when they were first asked for.</summary>
    public IReadOnlyList<IMailFolder> Listed => listed ?? ListAgain();

    public IReadOnlyList<IMailFolder> ListAgain() =>
        listed = [.. PersonalNamespaces.SelectMany(space => GetFolders(space))];

    /// <summary>Leaves the mailbox that is open, if one is, and expunges nothing.</summary>
    public void CloseMailbox() => folders.Find(folder => folder.IsOpen)?.Close();

    protected override ImapFolder CreateImapFolder(ImapFolderConstructorArgs args)
    {
        folders.Add(new RawFolder(args));
        return folders[^1];
    }

    private sealed class RawFolder(ImapFolderConstructorArgs args) : ImapFolder(args)
    {
        protected override Stream CreateStream(UniqueId? uid, string section, int offset, int length) =>
            new Literal(length);
    }

    private sealed class Literal(int length) : ContentBuilder(length, convertsCrLf: true)
    {
        // MailKit rewinds a stream before it hands it over. This one is finished, never read.
        public override long Position { get; set; }
    }
}
