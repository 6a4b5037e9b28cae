using System.Text.RegularExpressions;
using Hato.Cli.Tests;

namespace Hato.Import.Tests;

/// <summary>The old program runs against Dovecot, its config is imported, and Hato goes on from there.</summary>
public class TakeOverTests : ImportTest
{
    private readonly Scratch site = new();
    private readonly Dovecot server;

    public TakeOverTests() => server = new Dovecot(site);

    [Theory]
    [InlineData("Path ~/Mail/\nInbox ~/Mail/Inbox\nSubFolders Verbatim", "Mail/Inbox", "Mail/Lists/talk")]
    [InlineData("Path ~/Mail/\nInbox ~/Mail/in\nFlatten .", "Mail/in", "Mail/Lists.talk")]
    [InlineData("Path ~/Mail/\nInbox ~/Mail/\nSubFolders Verbatim", "Mail", "Mail/Lists/talk")]
    [InlineData("Path ~/Mail/\nSubFolders Verbatim", "Maildir", "Mail/Lists/talk")]
    [InlineData("Inbox ~/Mail\nSubFolders Maildir++", "Mail", "Mail/.Lists.talk")]
    public void Sync_goes_on_from_mbsync(string store, string inbox, string list)
    {
        Shell.Need("mbsync", "isync");
        Home.Write("rc", $"Create Both\nExpunge Both\nSyncState *\n\nIMAPStore r\nHost 127.0.0.1\nPort {server.Port}\n"
            + $"User ann\nPass secret\nSSLType None\nAuthMechs LOGIN\n\nMaildirStore l\n{store}\n\n"
            + "Channel a\nFar :r:\nNear :l:\nPatterns * !Junk !Outgoing !out\n\nChannel b\nFar :r:Outgoing\nNear "
            + ":l:out\n");
        Directory.CreateDirectory(Home["Mail"]);

        CheckSync(() => Run("mbsync", "-c", "rc", "-a"), inbox, list);
    }

    [Fact]
    public void Sync_goes_on_from_offlineimap()
    {
        Shell.Need("offlineimap", "offlineimap3");
        Home.Write("rc.py", "def secret(): return 'secret'\n");
        Home.Write("rc", "[general]\naccounts = a\npythonfile = ~/rc.py\n[Account a]\nlocalrepository = l\n"
            + "remoterepository = r\n[Repository l]\ntype = Maildir\nlocalfolders = ~/Mail\n"
            + "nametrans = lambda f: {'out': 'Outgoing'}.get(f, f)\n[Repository r]\ntype = IMAP\nremotehost = "
            + "127.0.0.1\n"
            + $"remoteport = {server.Port}\nremoteuser = ann\nremotepasseval = secret()\nssl = no\nstarttls = no\n"
            + "nametrans = lambda f: {'Outgoing': 'out'}.get(f, f)\nfolderfilter = lambda f: f not in ['Junk']\n");

        CheckSync(() => Run("offlineimap", "-c", "rc", "-o"), "Mail/INBOX", "Mail/Lists.talk");
    }

    [Theory]
    [InlineData("imap", 0, "keep", 3)]
    [InlineData("pop3", 2, "keep", 3)]
    [InlineData("pop3", 2, "", 0)]
    public void Fetch_goes_on_from_fetchmail(string protocol, int offset, string keep, int left)
    {
        Shell.Need("fetchmail", "fetchmail");
        File.SetUnixFileMode(
            Home.Write(
                "rc", $"poll home via 127.0.0.1 proto {protocol} port {server.Port + offset} user ann pass secret "
                + $"sslproto '' {keep} mda \"cat >>{Home["got"]}\"\n"),
            UnixFileMode.UserRead | UnixFileMode.UserWrite);

        CheckFetch(() => Run("fetchmail", "-f", "rc", "--nosyslog", "--pidfile", Home["pid"]), left);
    }

    [Theory]
    [InlineData("IMAP", 0)]
    [InlineData("POP3", 2)]
    public void Fetch_goes_on_from_getmail(string protocol, int offset)
    {
        Shell.Need("getmail", "getmail6");
        Home.Write(
            "rc", $"[retriever]\ntype = Simple{protocol}Retriever\nserver = 127.0.0.1\nport = {server.Port + offset}\n"
            + "username = ann\npassword = secret\n[options]\nread_all = false\n[destination]\ntype = MDA_external\n"
            + $"path = /bin/sh\narguments = ('-c', 'cat >>{Home["got"]}', '%(sender)')\nallow_root_commands = true\n");

        CheckFetch(() => Run("getmail", "--getmaildir", Home.Root, "--rcfile", "rc"), left: 3);
    }

    protected override void Release()
    {
        server.Dispose();
        site.Dispose();
    }

    private static string[] Subjects(IEnumerable<string> texts) =>
        [.. Regex.Matches(string.Join('\n', texts), @"(?m)^Subject: ([^\r\n]*)").Select(each => each.Groups[1].Value)
            .Order()];

    private void CheckSync(Func<Outcome> runOld, string inbox, string list)
    {
        var separator = Regex.Match(server.Imap("ann", "LIST \"\" \"\""), "\\) \"(.)\"").Groups[1].Value;
        string[] mailboxes = ["INBOX", $"Lists{separator}talk", "Outgoing", "Junk"];
        server.Imap("ann", [.. mailboxes[1..].Select(name => $"CREATE {name}")]);
        Array.ForEach(mailboxes, name => server.Append("ann", name, Letters(2, name: name)));
        runOld().Succeeded();
        var (folders, onServer) = (Directories(Home.Root), server.Imap("ann", "LIST \"\" *"));
        server.Append("ann", "INBOX", Letters(1, name: "later"));
        Home.Write($"{list}/new/1.mine", Letters(1, name: "mine")[0]);

        Hato("import", "--write", "rc").Succeeded();
        Hato("sync").Succeeded();
        Hato("sync").Succeeded();

        Assert.Equal(folders, Directories(Home.Root));
        Assert.Equal(onServer.Split("* LIST").Length, server.Imap("ann", "LIST \"\" *").Split("* LIST").Length);
        Assert.Equal(["INBOX 1", "INBOX 2", "later 1"], Subjects(Stored(inbox)));
        Assert.Equal(3, Stored(list).Length);
        Assert.Equal([3, 3, 2, 2], mailboxes.Select(name =>
            int.Parse(
                Regex.Match(server.Imap("ann", $"STATUS {name} (MESSAGES)"), @"MESSAGES (\d+)").Groups[1].Value)));

        static string[] Directories(string root) =>
            [.. Directory.GetDirectories(root, "cur", SearchOption.AllDirectories).Order()];
    }

    private void CheckFetch(Func<Outcome> runOld, int left)
    {
        server.Append("ann", "INBOX", Letters(2));
        runOld().Succeeded();
        server.Append("ann", "INBOX", Letters(1, name: "later"));

        Hato("import", "--write", "rc").Succeeded();
        Hato("fetch").Succeeded();
        Hato("fetch").Succeeded();

        Assert.Equal(["later 1", "letter 1", "letter 2"], Subjects([Home.Read("got")]));
        Assert.Equal(left, server.Messages("ann").Length);
    }
}
