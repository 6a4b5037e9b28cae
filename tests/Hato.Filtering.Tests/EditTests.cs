using System.Text;
using CsCheck;
using Hato.Filtering.Editing;
using Hato.Mail.Headers;

namespace Hato.Filtering.Tests;

public class EditTests : FilterTest
{
    [Theory]
    [InlineData("(add-header \"X\" 1)", "A:  1 \nB: 2\n\nbody", "X: 1\nA:  1 \nB: 2\n\nbody")]
    [InlineData("(add-header 'x #f 'last #t)", "A: 1\r\n\r\nb\r\n", "A: 1\r\nx: \r\n\r\nb\r\n")]
    [InlineData("(add-header \"X\" \"y\" 'last #t)", "A: 1", "A: 1\nX: y\n")]
    [InlineData("(add-header \"X\" \"y\")", "  no header\n", "X: y\n\n  no header\n")]
    [InlineData("(add-header \"X\" \"y\")", "\nbody\n", "X: y\n\nbody\n")]
    [InlineData("(add-header \"X\" \"y\")", "From a b\nA: 1\n\n", "From a b\nX: y\nA: 1\n\n")]
    [InlineData(
        "(set-header \"b\" \"z\")", "A: 1\nB: 2\n 3\nstray\nC: 4\nb: 5\n\nB: 6\n", "A: 1\nb: z\nstray\nC: 4\n\nB: 6\n")]
    [InlineData("(set-header \"A\" \"1 2\")", "a:\t1\n 2\n\n", "a:\t1\n 2\n\n")]
    [InlineData("(remove-header \"a\")", "A: 1\n\t2\nB: 3\nA: 4\n\nA: 5\n", "B: 3\n\nA: 5\n")]
    [InlineData("(remove-header \"a\" -1)", "A: 1\nA: 2\n\n", "A: 1\n\n")]
    [InlineData("(remove-header-if 'a (lambda (text) (equal? text \"1\")))", "A: 1\nA: 2\nA: 1\n\n", "A: 2\n\n")]
    [InlineData(
        "(add-header \"X\" (Subject))",
        "Subject: =?utf-8?q?a=0ABcc:_b?=\n\n",
        "X: a Bcc: b\nSubject: =?utf-8?q?a=0ABcc:_b?=\n\n")]
    [InlineData(
        "(set-header \"To\" \"Zoë <z@example.org>\")", "To: a\n\n", "To: =?utf-8?b?Wm/Dqw==?= <z@example.org>\n\n")]
    public void An_edit_leaves_every_other_byte(string filter, string before, string after) =>
        Assert.Equal(after, Filed(filter, before));

    [Fact]
    public void Any_value_is_one_field_of_short_ASCII_lines_that_reads_back()
    {
        var values = Property.TextFrom(
            12, "a", " ", "\t", "é", "日本語😀", "=?utf-8?q?x?=", "\n", "\r", "\0", "Bcc: x", new('w', 70), new('l', 1000),
            new(' ', 999));

        foreach (var value in values.Examples(1000))
        {
            var field = FieldText.Format("Subject", value);
            var read = Assert.Single(new HeaderBlock(Encoding.UTF8.GetBytes($"{field}\n")).All).Value;

            Assert.True(Ascii.IsValid(field) && field.Split('\n').All(line => line.Length <= 998), field);
            Assert.Equal(
                value.Split([' ', '\t', '\n', '\r', '\0'], StringSplitOptions.RemoveEmptyEntries),
                read.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries));
        }
    }

    [Fact]
    public void Later_tests_and_actions_see_an_edit_and_earlier_ones_do_not()
    {
        const string filter = """
            (when (To? "me") (fileinto "before"))
            (set-header "To" "you@example.net")
            (and (To? "you") (string-contains (mail-text (current-mail)) "you@") "after")
            """;

        Assert.True(Assert.Single(Deliver(filter, Plain)).IsEdited);
        Assert.Equal(
            [Plain, Plain.Replace("me@", "you@")], [.. Home.Maildir("Mail/before"), .. Home.Maildir("Mail/after")]);
    }

    [Theory]
    [InlineData("(car 1)", "car")]
    [InlineData("(add-header (string-append \"A: b\\n\" \"C\") 1)", "a header's name is printable")]
    [InlineData("\"../out\"", "cannot hold")]
    [InlineData("(let loop () (add-header \"A\" (make-string 60000 #\\a)) (loop))", "cannot be edited")]
    public void A_filter_that_fails_delivers_the_message_unedited(string ending, string logged)
    {
        Assert.Equal(Plain, Filed($"(set-header \"Subject\" \"changed\") {ending}"));
        Assert.Contains(logged, Log);
    }

    [Fact]
    public void An_edit_that_differs_each_time_does_not_make_a_message_its_own_duplicate()
    {
        foreach (var stamp in new[] { 1, 2 })
        {
            Assert.Equal(["inbox"], Sort($"(add-header \"X\" {stamp}) (and (is-duplicate?) \"again\")", Plain));
            Directory.Delete(Home["Mail"], recursive: true);
        }
    }
}
