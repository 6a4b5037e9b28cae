using System.Text.RegularExpressions;

namespace Hato.Cli.Tests;

public class TreeTests : BinaryTest
{
    private static readonly string[] Names =
        ["INBOX", "Entw&APw-rfe", "Lists", "Lists/a b", "Lists/a b/2", "Old/&ZeVnLA-", "new", "Q&-A"];

    [Theory]
    [InlineData("maildir:tree", "tree/Old/日本/cur")]
    [InlineData("maildir++:tree", "tree/.Old.&ZeVnLA-/cur")]
    [InlineData("mh:tree", "tree/Old/日本/1")]
    [InlineData("mbox:tree", "tree/Lists.sbd/a b.sbd/2")]
    public void A_tree_comes_back_from_any_layout_with_its_names_flags_keywords_and_dates(string tree, string path)
    {
        using var dovecot = new Dovecot(Home);
        dovecot.Imap("u", [.. Names[1..].Append("Empty").Select(name => $"CREATE \"{name}\"")]);
        foreach (var (name, text) in Names.Zip(Letters(Names.Length)))
        {
            dovecot.Imap(
                "u",
                Dovecot.AppendCommand(name, text, "() \"22-Aug-2002 12:36:23 +0000\""),
                Dovecot.AppendCommand(
                    name, FromList, "(\\Seen \\Answered \\Flagged $Label1 work) \"01-Feb-2010 01:02:03 +0000\""));
        }

        Fetch("--recursive", dovecot.Url("u"), tree).Succeeded();
        Fetch("--recursive", "tree", dovecot.Url("v")).Succeeded();

        Assert.True(Home.Has(path));
        Assert.Equal(
            tree.StartsWith("mbox") ? Describe("u").Replace(" $Label1 work", "") : Describe("u"), Describe("v"));
        Assert.Contains(
            "0 messages delivered, 16 already there", Fetch("--recursive", dovecot.Url("u"), tree).Succeeded());
        Assert.Contains(
            "16 messages verified", Fetch("--recursive", "--verify", dovecot.Url("u"), dovecot.Url("v")).Succeeded());

        string Describe(string user)
        {
            const string fetch = "FETCH 1:* (FLAGS INTERNALDATE RFC822.SIZE)";
            var commands = Names.SelectMany(name => new[] { $"EXAMINE \"{name}\"", fetch });
            var said = dovecot.Imap(user, [.. commands, "EXAMINE Empty"]);
            return Regex.Replace(string.Concat(Regex.Matches(said, @"FETCH .*\n")), @" ?\\Recent", "");
        }
    }

    [Fact]
    public void Dovecot_serves_a_Maildir_plus_plus_tree_that_was_copied_from_one()
    {
        WriteMaildir("in", Personal);
        Home.Write("in/.Lists.Café/dovecot-keywords", "3 work\n");
        Home.Write("in/.Lists.Café/cur/1.message:2,PSd", FromList);

        Fetch("--recursive", "in", "mail/u").Succeeded();
        using var dovecot = new Dovecot(Home);

        Assert.Equal([Personal], dovecot.Messages("u"));
        Assert.Contains(@"FLAGS (\Seen \Recent work)", dovecot.Imap("u", "EXAMINE Lists/Caf&AOk-", "FETCH 1 FLAGS"));
        Assert.EndsWith(":2,PSa", Assert.Single(Directory.GetFiles(Home["mail/u/.Lists.Caf&AOk-/cur"])));
    }

    [Fact]
    public void A_mail_readers_directory_is_copied_without_its_indexes()
    {
        Home.Write("in/Inbox", Mailbox);
        Home.Write("in/Inbox.msf", "// <!-- <mdb:mork:z v=\"1.4\"/> -->\n");
        Home.Write("in/Inbox.sbd/2002.mbox", MboxOf([Personal]));
        Home.Write("in/years/2003", Mailbox);
        Home.Write("in/Apple.mbox/mbox", MboxOf([FromList]));
        Home.Write("in/loose/one.eml", Personal);
        Home.Write("in/notes.txt", "not mail\n");
        Directory.CreateSymbolicLink(Home["in/loose/loop"], Home["in"]);

        var outcome = Fetch("--recursive", "in", "out");

        Assert.StartsWith(
            "  1  out/Apple\n  2  out/Inbox\n  1  out/Inbox/2002\n  1  out/loose\n  2  out/years/2003\n",
            outcome.Succeeded());
        Assert.Equal("hato-fetch: in/notes.txt: skipped: not mail\n", outcome.Errors);
    }

    [Fact]
    public void A_part_of_an_account_moves_under_a_mailbox_of_a_server_with_other_habits()
    {
        using var other = new Scratch();
        using var dovecot = new Dovecot(Home, "mail_location = maildir:~:LAYOUT=fs");
        using var courier = new Dovecot(other, "namespace inbox {\nprefix = INBOX.\nseparator = .\n}");
        dovecot.Imap("u", "CREATE Lists/v1.0", "CREATE Listserv");
        dovecot.Append("u", "Lists/v1.0", Personal);
        dovecot.Append("u", "Listserv", FromList);

        Fetch("--recursive", "--delete", dovecot.Url("u", "Lists"), courier.Url("v", "INBOX/Old")).Succeeded();
        Fetch("--recursive", dovecot.Url("u"), courier.Url("v")).Succeeded();
        Fetch("--recursive", courier.Url("v"), "out").Succeeded();

        Assert.Equal(
            [[Personal], [FromList], []], [Stored("out/Old/v1_0"), Stored("out/Listserv"), Stored("out/Lists/v1_0")]);
    }

    [Fact]
    public void A_dot_that_the_server_refuses_in_a_name_becomes_an_underscore()
    {
        WriteMaildir("in/lists.debian", Personal);
        using var dovecot = new Dovecot(Home);

        for (var run = 0; run < 2; run++)
            Fetch("--recursive", "in", dovecot.Url("u")).Succeeded();

        Assert.Equal([Personal], dovecot.Messages("u", ".lists_debian"));
    }

    [Theory]
    [InlineData("maildir")]
    [InlineData("mh")]
    [InlineData("mbox")]
    public void No_name_leads_out_of_the_destination(string format)
    {
        // In Maildir++: "../..", then ".." inside ".."; and "cur".
        string[] names = [".&AC4ALgAvAC4ALg-", ".&AC4ALg-.&AC4ALg-", ".cur"];
        foreach (var name in names)
            WriteMaildir($"in/{name}", Personal);
        WriteMaildir("a/b/out/first");

        Fetch("--recursive", "in", $"{format}:a/b/out").Succeeded();
        Fetch("--recursive", "a/b/out", "maildir++:back").Succeeded();

        Assert.Equal(
            [Home["a/b"], Home["a/b/out"]],
            [.. Directory.GetFileSystemEntries(Home["a"]), .. Directory.GetFileSystemEntries(Home["a/b"])]);
        Assert.All(names, name => Assert.Equal([Personal], Stored($"back/{name}")));
    }
}
