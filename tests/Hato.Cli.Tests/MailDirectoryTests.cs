using System.Text.RegularExpressions;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests;

/// <summary>A filter's mail goes where its user's reader looks, as Dovecot, mutt and notmuch show.</summary>
public class MailDirectoryTests : BinaryTest
{
    /// <summary>Files each message into the folder that its subject names.</summary>
    private const string BySubject = "(if (equal? (subject) \"none\") #f (subject))";

    /// <summary>Dovecot's own default for a Maildir++.</summary>
    internal const string Dots = "namespace inbox {\nseparator = .\n}\n";

    private const string SpecialUses =
        Dots + "namespace inbox {\nmailbox Unwanted {\nspecial_use = \\Junk\nauto = create\n}\n"
        + "mailbox Sent {\nspecial_use = \\Sent\nauto = create\n}\n}\n";

    [Theory]
    [InlineData("Lists/Café", "Lists.Caf&AOk-")]
    [InlineData("Lists.scheme", "Lists.scheme")]
    [InlineData("INBOX.work", "work")]
    [InlineData("INBOX/work/", "work")]
    [InlineData("INBOX/nested", "INBOX.nested")]
    [InlineData(".Procmail/", "Procmail")]
    [InlineData("old.mbox", "old.mbox")]
    [InlineData("mh/.", "mh")]
    [InlineData("R&D", "R&-D")]
    public void Dovecot_shows_a_new_folder_of_a_maildir_plus_plus_as_subscribed(string name, string mailbox)
    {
        WriteMaildir("mail/u");
        WriteMaildir("mail/u/.INBOX.nested");
        Sort("mail/u", name, "none");

        using var dovecot = new Dovecot(Home, Dots);

        Assert.Equal([1, 1], [CountIn(dovecot, "INBOX"), CountIn(dovecot, mailbox)]);
        if (name != "INBOX/nested")
            Assert.Matches($" \"?{Regex.Escape(mailbox)}\"?\r?\n", dovecot.Imap("u", "LSUB \"\" *"));
    }

    [Theory]
    [InlineData("V\t2\n\nOld\tone\n")]
    [InlineData("Old.one")]
    public void The_subscriptions_that_are_there_stay_in_their_own_format(string before)
    {
        WriteMaildir("mail/u");
        Home.Write("mail/u/subscriptions", before);
        Sort("mail/u", "New/two");

        using var dovecot = new Dovecot(Home, Dots);

        Assert.All(["Old.one", "New.two"], name => Assert.Contains(name, dovecot.Imap("u", "LSUB \"\" *")));
    }

    [Fact]
    public void Mutt_and_notmuch_find_the_mail_in_a_new_maildir_plus_plus()
    {
        Shell.Need("mutt", "mutt");
        Shell.Need("notmuch", "notmuch");
        Sort("maildir++:New", "Lists/scheme", "none");
        Home.Write(".notmuch-config", $"[database]\npath={Home["New"]}\n");
        Home.Write("muttrc", "set confirmappend=no confirmcreate=no folder=New quit=yes move=no sleep_time=0\n");

        Run("notmuch", "new").Succeeded();
        OnTerminal("mutt -n -F muttrc -R -f +.Lists.scheme -e 'push <copy-message><kill-line>saved<enter><exit>'");

        Assert.Contains("Lists/scheme", Run("notmuch", "search", "folder:.Lists.scheme").Succeeded());
        Assert.Contains("none", Run("notmuch", "search", "folder:\"\"").Succeeded());
        Assert.Contains("Subject: Lists/scheme", Home.Read("saved"));
    }

    [Fact]
    public void A_plain_folder_in_a_maildir_plus_plus_gets_its_mail_until_the_command_in_the_notice_has_moved_it()
    {
        WriteMaildir("mail/u");
        WriteMaildir("mail/u/.Sent");
        WriteMaildir("mail/u/work", Personal);

        var notice = Sort("mail/u", "work").Errors;
        Assert.Equal(2, Stored("mail/u/work").Length);
        Fetch(Regex.Match(notice, "run: hato fetch (.*)").Groups[1].Value.Split(' ')).Succeeded();

        Assert.Equal("", Sort("mail/u", "work").Errors);
        using var dovecot = new Dovecot(Home, Dots);
        Assert.Equal(3, CountIn(dovecot, "work"));
    }

    [Fact]
    public void Junk_is_the_folder_that_a_maildir_plus_plus_has_for_spam()
    {
        WriteMaildir("mail/u/.Spam");

        Sort("mail/u", "Junk");

        Assert.Single(Stored("mail/u/.Spam"));
    }

    [Theory]
    [InlineData("mbox:Mail/inbox", "Mail/Lists/a")]
    [InlineData("mbox:Mail/Lists", "Mail/Lists.sbd/a")]
    [InlineData("mh:Mail/inbox", "Mail/Lists/a/1")]
    public void A_new_folder_has_the_format_of_those_that_are_there(string existing, string file)
    {
        Fetch("test:", existing).Succeeded();

        Sort("Mail", "Lists/a");

        Assert.Contains("Subject: Lists/a", Home.Read(file));
    }

    [Fact]
    public void The_inbox_that_is_there_is_the_default_folder_and_takes_what_is_named_as_an_index()
    {
        WriteMaildir("Mail/Inbox");

        Sort("Mail", "none", "INBOX", "Lists.msf");

        Assert.Equal(3, Stored("Mail/Inbox").Length);
    }

    [Fact]
    public void One_hidden_folder_does_not_make_nested_folders_a_maildir_plus_plus()
    {
        WriteMaildir("Mail/inbox");
        WriteMaildir("Mail/.spam");

        Assert.Equal("", Sort("Mail", "work", "none").Errors);

        Assert.Equal([1, 1], [Stored("Mail/work").Length, Stored("Mail/inbox").Length]);
    }

    [Fact]
    public void A_maildir_with_plain_folders_that_no_server_keeps_stays_nested()
    {
        WriteMaildir("Mail");
        WriteMaildir("Mail/work");

        Sort("Mail", "play", "none");

        Assert.Equal([1, 1], [Stored("Mail/play").Length, Stored("Mail").Length]);
    }

    [Fact]
    public void An_imap_account_serves_as_the_mail_directory_of_any_source()
    {
        using var dovecot = new Dovecot(Home, SpecialUses);

        Sort(dovecot.Url("u"), "Lists/Café", "INBOX.work", "Junk", "none", "no*way");
        Directory.Delete(Home[".hato"], recursive: true);
        var again = Fetch("--mail-dir", dovecot.Url("u"), "in0", "hato:filter.scm").Succeeded();

        Assert.Contains("5 already there", again);
        string[] mailboxes = ["Lists.Caf&AOk-", "work", "Unwanted", "INBOX"];
        Assert.Equal([1, 1, 1, 2], mailboxes.Select(mailbox => CountIn(dovecot, mailbox)));
        Assert.Contains("work", dovecot.Imap("u", "LSUB \"\" *"));
    }

    [Fact]
    public void A_server_with_slashes_finds_the_names_of_scripts_that_were_written_for_dots()
    {
        using var dovecot = new Dovecot(Home);

        Sort(dovecot.Url("u"), "INBOX.Lists.scheme", "example.org").Succeeded();

        Assert.Equal([1, 1], [CountIn(dovecot, "Lists/scheme"), CountIn(dovecot, "example_org")]);
    }

    [Fact]
    public void A_servers_trash_is_found_by_its_use()
    {
        using var dovecot = new Dovecot(Home, SpecialUses.Replace("Junk", "Trash"));
        dovecot.Append("u", "INBOX", Personal);

        Fetch("--delete", "--server-trash", dovecot.Url("u"), "out").Succeeded();

        Assert.Equal(1, CountIn(dovecot, "Unwanted"));
    }

    [Fact]
    public void An_accounts_pop_is_not_filed_into_its_own_imap()
    {
        Home.Write("filter.scm", "#f");

        var outcome = Fetch("--mail-dir", "imap://u@127.0.0.1", "pop3://u@127.0.0.1", "hato:filter.scm");

        AssertRefused(outcome, "both a source and the destination");
    }

    [Fact]
    public void A_copy_of_a_tree_follows_its_maps_and_the_special_uses()
    {
        string[] folders = ["Sent Items", "Junk E-mail", "Old", "Old/2020", "Other"];
        Array.ForEach(folders, name => WriteMaildir($"in/{name}", Letters(1, name: name.Replace(' ', '-'))));
        using var dovecot = new Dovecot(Home, SpecialUses);
        string[] command = ["--recursive", "--map", "Old=Archive/Mine", "in", dovecot.Url("u")];

        Fetch(command).Succeeded();

        string[] mailboxes = ["Sent", "Unwanted", "Archive.Mine", "Archive.Mine.2020", "Other"];
        Assert.All(mailboxes, mailbox => Assert.Equal(1, CountIn(dovecot, mailbox)));
        Assert.Contains("0 missing", Fetch(["--verify", .. command]).Succeeded());
        AssertRefused(Fetch(["--map", "Odl=x", .. command]), "no folder \"Odl\"");
        AssertRefused(Fetch("--map", "a=b", "in", "out"), "needs --recursive", 2);
    }

    private static int CountIn(Dovecot dovecot, string mailbox) =>
        int.Parse(Regex.Match(dovecot.Imap("u", $"STATUS \"{mailbox}\" (MESSAGES)"), @"MESSAGES (\d+)").Groups[1].Value);

    private Outcome Sort(string mailDirectory, params string[] subjects)
    {
        var source = $"in{Directory.GetFiles(Home.Root, "in*").Length}";
        Home.WriteUtf8(source, MboxOf(subjects.Select(text => $"From: ann@example.org\nSubject: {text}\n\n{source}\n")));
        Home.Write("filter.scm", BySubject);
        return Fetch("--mail-dir", mailDirectory, source, "hato:filter.scm");
    }
}
