namespace Hato.Cli.Tests;

public sealed class SelectionTests : BinaryTest
{
    private static readonly (string Flags, string Arrived, string Text)[] Mail =
    [
        (
            "",
            "2020-03-01 23:59:59",
            "Subject: =?utf-8?b?R3LDvMOfZSBhdXMgS8O2bG4=?=\nDate: 1 Jan 2019 12:00 +0000\n\nplain\n"),
        ("S", "2020-03-02 00:00:00", "subject: K\u00F6ln,\n folded\nReceived: one\nReceived: two\n\nthird\n"),
        (
            "FRSa",
            "2020-03-03 12:00:00",
            "List-Id:\nContent-Transfer-Encoding: base64\nContent-Type: text/plain\n\naGlkZGVuIHdvcmQ=\n"),
        ("DT", "2020-03-04 12:00:00", $"Subject: plain\n\n{new string('\n', 1008)}"),
    ];

    [Theory]
    [InlineData("-f|SUBJECT=KÖLN", "01")]
    [InlineData("-f|Subject=, folded", "1")]
    [InlineData("-f|Subject=utf-8", "")]
    [InlineData("--filter=Received=TWO", "1")]
    [InlineData("-f|List-Id", "2")]
    [InlineData("-r|List-Id|--remove|Received", "03")]
    [InlineData("-f|Subject|-f|Subject=l|-r|Subject=aus", "13")]
    [InlineData("-f|larger=1023", "3")]
    [InlineData("-f|larger=1K", "")]
    [InlineData("-f|smaller=1024", "012")]
    [InlineData("-r|smaller=1025", "")]
    [InlineData("-f|since=2020-03-02", "123")]
    [InlineData("-f|before=2-Mar-2020", "0")]
    [InlineData("-f|on=1583236800", "2")]
    [InlineData("-f|sentbefore=2020-01-01", "0")]
    [InlineData("-f|body=HIDDEN word", "2")]
    [InlineData("-f|body=plain", "0")]
    [InlineData("-f|text=plain", "023")]
    [InlineData("-f|seen|-f|unflagged", "1")]
    [InlineData("-f|new", "03")]
    [InlineData("-f|answered|-f|keyword=work", "2")]
    [InlineData("-r|draft|-r|unseen", "12")]
    [InlineData("-f|deleted", "3")]
    public void A_local_source_and_IMAP_give_the_same_messages(string selection, string expected)
    {
        WriteMaildir("mail/u");
        Home.Write("mail/u/dovecot-keywords", "0 Work\n");
        foreach (var (index, (flags, arrived, text)) in Mail.Index())
        {
            File.SetLastWriteTimeUtc(
                Home.Write($"mail/u/cur/{index + 1}.message:2,{flags}", text), DateTime.Parse(arrived));
        }

        Fetch([.. selection.Split('|'), "mail/u", "local"]).Succeeded();
        using var dovecot = new Dovecot(Home);

        Fetch([.. selection.Split('|'), dovecot.Url("u"), "remote"]).Succeeded();

        string[] texts = [.. expected.Select(digit => Mail[digit - '0'].Text)];
        Assert.Equal([texts, texts], [Stored("local"), Stored("remote")]);
    }
}
