using System.Text.RegularExpressions;

namespace Hato.Cli.Tests;

/// <summary>Other mail programs read what we write, and we read what they write.</summary>
public class OtherProgramsTests : BinaryTest
{
    // Prints each message's subject and whether it is seen, answered and flagged.
    private const string PythonReader = """
        import mailbox, sys
        box = getattr(mailbox, sys.argv[1])(sys.argv[2], create=False)
        for key in sorted(box.keys()):
            message = mailbox.MaildirMessage(box[key])
            print(message["Subject"], message.get_flags())
        """;

    public OtherProgramsTests() => Home.Write("in.mbox", Mailbox);

    [Theory]
    [InlineData("maildir", "Maildir")]
    [InlineData("mbox", "mbox")]
    [InlineData("mh", "MH")]
    public void Pythons_mailbox_module_reads_each_format(string format, string reader)
    {
        Shell.Need("python3", "python3");
        Fetch("in.mbox", $"{format}:out").Succeeded();

        Assert.Equal("hello \nnews FRS\n", Run("python3", "-c", PythonReader, reader, "out").Succeeded());
    }

    [Fact]
    public void Mblaze_reads_our_maildir_and_mbox_and_we_read_its_own()
    {
        Shell.Need("mlist", "mblaze");
        Fetch("in.mbox", "maildir:ours").Succeeded();
        Fetch("ours", "mbox:ours.mbox").Succeeded();

        var flagged = Run("sh", "-c", "mlist -S -F -R ours | mhdr -h subject").Succeeded();
        Run("sh", "-c", "mmkdir theirs && mdeliver -M theirs <ours.mbox && mlist theirs | mexport >theirs.mbox")
            .Succeeded();

        Assert.Equal("news\n", flagged);
        Assert.Contains(Home.Maildir("theirs"), text => text.StartsWith(Personal));
        Assert.Contains("\n4 messages delivered", Fetch("theirs", "theirs.mbox", "back/").Succeeded());
    }

    [Fact]
    public void Nmh_reads_our_folder_and_mbox_and_we_read_its_sequences()
    {
        const string nmh = "/usr/bin/mh";
        Shell.Need($"{nmh}/scan", "nmh");
        Home.Write(".mh_profile", "Path: Mail\nUnseen-Sequence: unseen\nWelcome: disable\n");
        Fetch("in.mbox", "mh:Mail/ours").Succeeded();
        Fetch("in.mbox", "mbox:ours.mbox").Succeeded();

        Assert.Equal("1 hello\n", Run($"{nmh}/scan", "+ours", "unseen", "-format", "%(msg) %{subject}").Succeeded());
        Run($"{nmh}/inc", "+ours", "-file", "ours.mbox", "-notruncate").Succeeded();
        Run($"{nmh}/mark", "+ours", "1", "-sequence", "unseen", "-delete").Succeeded();
        Fetch("Mail/ours", "back/").Succeeded();

        Assert.Equal(
            (2, 2), (Directory.GetFiles(Home["back/cur"]).Length, Directory.GetFiles(Home["back/new"]).Length));
    }

    [Fact]
    public void Mutt_reads_our_mbox_and_we_read_the_one_that_it_saves()
    {
        Shell.Need("mutt", "mutt");
        var forwarded = $"Subject: forwarded\n\n{Separator}Subject: inner\n\nend\n";
        Home.Write("forwarded.eml", forwarded);
        Fetch("in.mbox", "mbox:ours.mbox").Succeeded();
        Fetch("forwarded.eml", "ours/").Succeeded();
        Home.Write(
            "muttrc",
            "set confirmappend=no confirmcreate=no folder=. quit=yes move=no mark_old=no wait_key=no sleep_time=0\n");

        const string copyAll = "<tag-pattern>~A<enter><tag-prefix><copy-message><kill-line>saved<enter><exit>";
        foreach (var folder in new[] { "ours.mbox", "ours" })
            OnTerminal($"mutt -n -F muttrc -R -f {folder} -e 'push {copyAll}'");
        Fetch("saved", "back/").Succeeded();

        Assert.Contains("Content-Length", Home.Read("saved"));
        Assert.Equal(
            ["hello", "news", "forwarded"],
            Home.Maildir("back").Select(text => Regex.Match(text, "Subject: (.*)").Groups[1].Value));
    }

    [Theory]
    [InlineData("maildir:mail/u", "u")]
    [InlineData("mbox:mail/mbox-u/inbox", "mbox-u")]
    public void Dovecot_serves_what_we_write_with_its_flags(string destination, string user)
    {
        Fetch("in.mbox", destination).Succeeded();
        using var dovecot = new Dovecot(Home);

        Run("env", "HATO_PASSWORD=secret", Binary, "fetch", dovecot.Url(user), "back/").Succeeded();

        Assert.Contains("Subject: hello", Scratch.ReadFile(Assert.Single(Directory.GetFiles(Home["back/new"]))));
        Assert.EndsWith(":2,FRS", Assert.Single(Directory.GetFiles(Home["back/cur"])));
    }
}
