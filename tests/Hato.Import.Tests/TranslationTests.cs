using System.Text;
using Hato.Import.Reading;
using Hato.Mail;
using static Hato.Import.Tests.Samples;

namespace Hato.Import.Tests;

public class TranslationTests
{
    private const string Stores =
        "IMAPStore r\nHost h\nUser u\n\nMaildirStore l\nPath ~/Mail/\nInbox ~/Mail/INBOX\n\nChannel c\n";

    private const string Account = "[Account a]\nlocalrepository = l\nremoterepository = r\n[Repository l]\n"
        + "type = Maildir\nlocalfolders = ~/Mail\n[Repository r]\ntype = IMAP\nremotehost = h\n";

    private const string Retriever = "[destination]\ntype = Maildir\npath = ~/Maildir/\n[retriever]\n"
        + "type = SimpleIMAPSSLRetriever\nserver = h\nusername = u\n";

    [Theory]
    [MemberData(nameof(Kinds), MemberType = typeof(Samples))]
    public void A_file_is_recognised_and_read_however_it_was_saved(string kind)
    {
        var text = $"# Café\n{Text(kind)}";
        var clean = Translate(kind, text);
        byte[][] copies =
        [
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text.Replace("\n", "\r\n"))],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
            Encoding.Latin1.GetBytes(text),
        ];

        Assert.False(clean.Report.ChangesMail);
        Assert.Contains(";; Café", $"{clean}");
        Assert.DoesNotContain("hunter", $"{clean}{string.Concat(clean.Report.Remarks)}");
        Assert.All(copies.Select(bytes => new OldFile("rc", bytes)), file =>
            Assert.Equal($"{clean}", $"{Importer.Guess(file).Run(file, "/home/ann")}"));
    }

    [Theory]
    [InlineData(
        "Far :r:\nNear :l:", "(mailboxes \"INBOX\") (new-folders none) (folder-removals none) (keep-deleted both)")]
    [InlineData("Far :r:\nNear :l:\nExpunge Near", "(expunge? #t) (keep-deleted far)")]
    [InlineData("Far :l:\nNear :r:\nSync Push\nExpunge Far", "(direction pull)")]
    [InlineData("Far :r:\nNear :l:\nSync New Flags PullDelete", "(deletions pull)")]
    [InlineData("Far :r:[Gmail]/\nNear :l:g/\nPatterns % !Spam",
        "(sync \"~/Mail/g\") (mailboxes \"[Gmail]/%\" (except \"[Gmail]/Spam\")) (map \"[Gmail]=\")")]
    [InlineData("Far :r:\nNear :l:\nPatterns !a * !b", "(mailboxes \"*\" (except \"b\"))")]
    [InlineData(
        "Far :r:\nNear :l:\nPatterns * !b\n\nChannel d\nFar :r:b\nNear :l:c", "(sync \"~/Mail\") (map \"b=c\")")]
    [InlineData("Far :r:Entw&APw-rfe\nNear :l:drafts", "(map \"Entwürfe=drafts\")")]
    public void A_channel_becomes(string lines, string expected) => AssertSame("mbsync", Stores + lines, expected);

    [Theory]
    [InlineData("folderfilter = lambda f: f in ('INBOX', \"Sent\")", "(mailboxes \"INBOX\" \"Sent\")")]
    [InlineData("folderfilter = lambda f: re.match('(a|b)$', f)", "(mailboxes \"a\" \"b\")")]
    [InlineData("folderfilter = lambda f: not any(f.startswith(x) for x in ['a', 'b'])", "(except \"a*\" \"b*\")")]
    [InlineData("folderfilter = lambda f: f != 'a' and 'x' not in f", "(except \"a\" \"*x*\")")]
    [InlineData("nametrans = lambda f: re.sub('^INBOX\\.*', '.', f)", "(sync \"maildir++:~/Mail\") (folder")]
    [InlineData("nametrans = lambda f: re.sub('.*Trash$', 'bin', re.sub('INBOX', 'in', f))", "\"[Gmail]/Trash=bin\"")]
    [InlineData("nametrans = lambda f: f.lower()\nfolderfilter = lambda f: f in ['A B']", "(map \"A B=a b\")")]
    [InlineData("expunge = no\ncreatefolders = False", "(new-folders pull) (folder-removals none) (keep-deleted far)")]
    [InlineData("sync_deletes = no", "(deletions push)")]
    public void A_repository_becomes(string lines, string expected) =>
        AssertSame("offlineimap", Account + lines, expected);

    [Theory]
    [InlineData("fetchmail", "poll h proto imap user u ssl", "(filter unseen) (delete #t)")]
    [InlineData("fetchmail", "poll h proto imap user \"a\\x40b\" no keep fetchall", "(username \"a@b\")")]
    [InlineData(
        "fetchmail", "poll h port 995 user ann here is u there ssl mda 'x %T'", "\"u\") (destination \"pipe:x ann\")")]
    [InlineData(
        "fetchmail", "defaults user u keep\npoll h proto pop3 sslproto ''", "(allow-plaintext? #t) (username \"u\")")]
    [InlineData(
        "getmail", Retriever + "password_command = ('gpg', '-d', 'a b')", "(password-command \"gpg -d 'a b'\")")]
    [InlineData("getmail", Retriever + "imap_on_delete = \\Seen\n[options]\ndelete = true", "(delete #f)")]
    [InlineData("procmail", ":0\n* ^TO_a\na/\n:0\n! b@c.example", "(cond ((egrep \"^TO_a\") \"~/a/\") (else (redirect")]
    [InlineData("procmail", "MAILDIR=$HOME/Maildir/\nDEFAULT=$MAILDIR", "\"~/Maildir/\"")]
    [InlineData("procmail", ":0fw\n| cat\n:0e\n{ EXITCODE=$? }", "(pass-through \"cat\")")]
    [InlineData("procmail", ":0\n* x\n{ EXITCODE=77 HOST }", "(refuse)")]
    [InlineData(
        "procmail", ":0\n* ^Subject:\\/.*\n| echo $MATCH >x", "(string-append \"MATCH=\" $match) \"sh\" \"-c\"")]
    public void A_file_becomes(string kind, string text, string expected) => AssertSame(kind, text, expected);

    [Theory]
    [InlineData("mbsync", "IMAPStore r\nHost h\nTunnel \"ssh h imapd\"", 3, "Tunnel \"ssh h imapd\"")]
    [InlineData("mbsync", Stores + "Far :r:\nNear :l:\nSync New\nExpunge Both", 12, "(deletions none)")]
    [InlineData("offlineimap", Account + "nametrans = my_function", 10, "(new-folders none)")]
    [InlineData("offlineimap", Account + "nametrans = lambda f: f.lower()", 10, "(new-folders none)")]
    [InlineData("fetchmail", "poll h\nuser u to a b *", 2, "(delete #f)")]
    [InlineData("getmail", Retriever + "move_on_delete = Archive\n[options]\ndelete = 1", 8, "(delete #f)")]
    [InlineData("procmail", ":0 c\na/\n:0\n| mv $LASTFOLDER b", 4, "mv $LASTFOLDER b")]
    public void What_changes_the_mail_is_named_and_kept(string kind, string text, int line, string expected)
    {
        var translation = Translate(kind, text);

        Assert.Equal(line, Assert.Single(translation.Report.Remarks, each => each.ChangesMail).Place.Line);
        Assert.Contains(";; DIFFERS: ", $"{translation}");
        Assert.Contains(expected, $"{translation}");
        Assert.DoesNotContain("(expunge?", $"{translation}");
    }

    [Theory]
    [InlineData("mbsync", "IMAPStore r\nHost h\nPassCmd \"echo 'hunter2'\"\n# Pass \"hunter 3\"\nPasword hunter4")]
    [InlineData(
        "offlineimap", Account + "#remotepass = hunter2\noauth2_client_secret = hunter3\nremotepasseval = 'hunter4'")]
    [InlineData("fetchmail", "poll h esmtppassword hunter\n# password hunter ssl\n user u pass hunterx # was hunterx")]
    [InlineData("getmail", Retriever + "; password: hunter\npassword_command = ('echo', 'hunter2')")]
    public void No_password_is_shown(string kind, string text)
    {
        var translation = Translate(kind, text);

        Assert.DoesNotContain("hunter", $"{translation}{string.Concat(translation.Report.Remarks)}");
        Assert.StartsWith("hunter", translation.Sources[0].Password);
    }

    [Theory]
    [InlineData("mbsync", "Channel c\nFar :nowhere:\nNear :l:", "", 0, "rc:2: there is no IMAPStore")]
    [InlineData("offlineimap", "[Account a]\nnonsense", "", 0, "rc:2: expected key = value")]
    [InlineData("fetchmail", "poll h\nuser u kep", "", 0, "rc:2: a word here is not one of fetchmail's keywords; did")]
    [InlineData("getmail", Retriever + "mailboxes = ", "(", 100_000, "rc:8: mailboxes takes")]
    [InlineData("procmail", "\nA='", "", 0, "rc:2: a quote is not closed")]
    [InlineData("procmail", "", ":0\n{\n", 100_000, "rc:102: blocks may be 50 deep")]
    [InlineData("procmail", "A=x\n", "A=$A$A\n", 100, "rc:18: a value may have")]
    [InlineData("procmail", "A=", "${A:-", 100_000, "rc:1: quotes and variables may be 50 deep")]
    [InlineData("procmail", "", "#\n", 600_000, "rc:524289: a config may have 1 MB")]
    public void Bad_input_is_refused_with_its_line(
        string kind, string start, string repeated, int times, string error) =>
        Assert.StartsWith(
            error,
            Assert.Throws<MailException>(() =>
                Translate(kind, start + string.Concat(Enumerable.Repeat(repeated, times)))).Message);

    private static void AssertSame(string kind, string text, string expected)
    {
        var translation = Translate(kind, text);

        Assert.Contains(expected, translation.Code());
        Assert.DoesNotContain(translation.Report.Remarks, each => each.ChangesMail);
    }
}
