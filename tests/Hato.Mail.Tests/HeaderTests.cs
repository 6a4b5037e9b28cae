using System.Text;
using Hato.Mail.Headers;

namespace Hato.Mail.Tests;

public class HeaderTests
{
    [Theory]
    [InlineData("SUBJECT:  plain \r\n\r\n", "plain")]
    [InlineData("Subject : one\n two\r\n\tthree\n", "one two\tthree")]
    [InlineData("Subject: =?utf-8?B?Y2Fmw6k=?= =?iso-8859-1?q?_cr=E8me?=\n", "café crème")]
    [InlineData("Subject: =?gb2312?B?xOO6ww==?=\n", "你好")]
    [InlineData("Subject: =?Shift_JIS?B?grGC8YLJgr+CzQ==?=\n", "こんにちは")]
    [InlineData("Subject: =?utf-8?q?one=0D=0ABcc:_two?=\n", "one Bcc: two")]
    [InlineData("Subject: caf\u00C3\u00A9\n", "café")]
    [InlineData("Subject: caf\u00E9\n", "café")]
    [InlineData("Subject: \u00C4\u00C1\nContent-Type: text/plain; charset=koi8-r\n", "да")]
    [InlineData("Subject-Like: no\nnot a field\nSubject: first\nSubject: second\n", "first")]
    [InlineData("From ann Thu Aug 22 12:36:23 2002\nSubject: after a From line\n", "after a From line")]
    [InlineData("Subject:", "")]
    [InlineData("To: a\n\nSubject: in the body\n", null)]
    [InlineData("no header at all\nSubject: text\n", null)]
    public void A_value_is_unfolded_and_decoded(string message, string subject) =>
        Assert.Equal(subject, Parse(message).Get("subject"));

    [Fact]
    public void A_raw_value_is_as_it_was_written() =>
        Assert.Equal("=?utf-8?q?a?=\r\n b", Parse("Subject: =?utf-8?q?a?=\r\n b\r\n\r\n").GetRaw("Subject"));

    [Theory]
    [InlineData("\"Doe, Jane\" <jane@example.org>, bob@example.net (Bob, too)", "jane@example.org bob@example.net")]
    [InlineData("team: a@example.org,\n b@example.org;, c@example.org", "a@example.org b@example.org c@example.org")]
    [InlineData("undisclosed-recipients:;", "")]
    [InlineData("\"boss@example.org\" <other@example.net>", "other@example.net")]
    [InlineData("=?utf-8?q?boss=40example.org=2C?= <other@example.net>", "other@example.net")]
    [InlineData("a@example.org\nTo: b@example.org", "a@example.org b@example.org")]
    [InlineData("<<<\"broken a@example.org", "a@example.org")]
    public void Addresses_are_parsed_and_not_split_at_commas(string value, string addresses) =>
        Assert.Equal(addresses, string.Join(' ', Parse($"To: {value}\n").GetAddresses("To")));

    [Fact]
    public void A_multipart_whose_boundary_never_comes_still_has_its_text()
    {
        var message = new Letter("Content-Type: multipart/mixed; boundary=b\n\nthe text\n").ToMessage();

        Assert.Contains("the text", Assert.Single(MessageText.Parts(message)));
    }

    [Theory]
    [InlineData(MailLimits.ParsedFieldBytes, "é")]
    [InlineData(MailLimits.ParsedFieldBytes + 1, "=?utf-8?q?=C3=A9?=")]
    public void A_field_is_decoded_up_to_its_limit(int length, string start) =>
        Assert.StartsWith(start, Parse($"Subject: {"=?utf-8?q?=C3=A9?= ".PadRight(length, 'x')}\n").Get("Subject"));

    [Theory]
    [InlineData(MailLimits.ParsedParts, true)]
    [InlineData(MailLimits.ParsedParts + 1, false)]
    public void Text_is_parsed_up_to_its_limit(int part, bool isSeen)
    {
        var parts = string.Concat(Enumerable.Repeat("--b\n\n", part));
        var message = new Letter($"Content-Type: multipart/mixed; boundary=b\n\n{parts}last\n").ToMessage();

        Assert.Equal(isSeen, MessageText.Parts(message)[^1].Contains("last"));
    }

    [Fact]
    public void No_header_makes_the_view_fail()
    {
        var values = Property.TextFrom(
            20, "=?", "utf-8", "x", "?q?", "?b?", "?=", "\"", "(", ")", "<", ">", "@", ":", ";", ",",
            "\\", "\n ", "\u00FF", "\0", "[", ".", "xn--");
        string[] nested = [new('(', 200_000), string.Concat(Enumerable.Repeat("g:", 200_000))];

        Assert.All(values.Examples(3000).Concat(nested), value =>
        {
            var message = new Letter($"To: {value}\nContent-Type: text/plain; charset={value}\n\n").ToMessage();
            Assert.DoesNotContain('\n', message.Headers.Get("To"));
            Assert.Null(Record.Exception(
                () => (message.Headers.GetAddresses("To"), message.Headers.GetDate("To"), MessageText.Parts(message))));
        });
    }

    private static HeaderBlock Parse(string message) => new(Encoding.Latin1.GetBytes(message));
}
