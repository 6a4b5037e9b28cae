using System.Text;
using Hato.Configuration;
using Hato.Delivery;

namespace Hato.Filtering.Tests;

public class VacationTests : FilterTest
{
    private const string Letter = $"Return-Path: <ann@example.org>\nDelivered-To: me@example.net\n{Plain}";
    private const string Away = "(vacation \"Away.\" 'addresses '(\"old@example.net\"))";

    [Theory]
    [InlineData("\nTo: me@", "\nCc: OLD@", true)]
    [InlineData("Subject:", "Auto-Submitted: No (really)\nSubject:", true)]
    [InlineData("\nTo: me@", "\nTo: everyone@", false)]
    [InlineData("<ann@example.org>\nD", "<>\nD", false)]
    [InlineData("Return-Path", "X-Path", false)]
    [InlineData("<ann@example.org>\nD", "<old@example.net>\nD", false)]
    [InlineData("<ann@", "<MAILER-DAEMON@", false)]
    [InlineData("<ann@", "<owner-talk@", false)]
    [InlineData("<ann@", "<talk-request@", false)]
    [InlineData("<ann@", "<no-reply@", false)]
    [InlineData("Subject:", "Auto-Submitted: auto-replied\nSubject:", false)]
    [InlineData("Subject:", "Precedence: Bulk\nSubject:", false)]
    [InlineData("Subject:", "List-Unsubscribe: <mailto:x@example.org>\nSubject:", false)]
    [InlineData("Subject:", "X-Auto-Response-Suppress: DR, OOF\nSubject:", false)]
    public void Only_a_person_who_wrote_to_me_is_answered(string old, string changed, bool isAnswered) =>
        Assert.Equal(isAnswered, Replies(Away, Letter.Replace(old, changed))[0] is not null);

    [Fact]
    public void A_sender_is_answered_once_whatever_the_variables_hold()
    {
        const string script = """
            # Sieve
            require ["vacation", "variables"];
            if header :matches "subject" "*" { vacation :subject "Re: ${1}" "Away."; }
            """;

        var replies = Replies(script, Letter, Letter.Replace("hello", "again"), Letter.Replace("<ann@", "<bob@"));

        Assert.Equal([true, false, true], replies.Select(reply => reply is not null));
    }

    [Fact]
    public void A_reply_says_that_it_is_automatic_and_what_it_answers() => Assert.Matches(
        @"\AMessage-Id: <\w+@example.net>\nDate: .*\nFrom: me@example.net\nTo: ann@example.org\nSubject: Auto: hello\n"
        + @"Auto-Submitted: auto-replied\n(.*\n)*In-Reply-To: <1@example.org>\nReferences: <1@example.org>\n"
        + @"Content-Type: text/plain; charset=utf-8\n\nAway.\n\z",
        Replies(Away, Letter)[0]);

    [Fact]
    public void No_text_can_add_a_field_to_a_reply()
    {
        var reply = Replies(
            """
            (vacation "Content-Type: text/html\nBcc: x@example.org\n\n<p>Away" 'mime #t
                      'subject "é\nBcc: y@example.org" 'from "Zoë <z@example.net>")
            """,
            Letter)[0];

        Assert.DoesNotContain("\nBcc", reply);
        Assert.Matches(@"\nFrom: =\?utf-8\?\S+ <z@example.net>\n(.*\n)*Content-Type: text/html\n\n<p>Away\n\z", reply);
    }

    private string[] Replies(string filter, params string[] messages)
    {
        using var trial =
            new FilterTrial(Home.WriteUtf8("filter", filter), new MailSettings { Home = Home.Root }, explains: false);
        return Array.ConvertAll(messages, text => trial.Try(ToMessage(text)) is { Error: null } prospect
            ? prospect.Verdict.Reply is { } reply
                ? Encoding.UTF8.GetString(reply.Message.Content.Start(9999).Span)
                : null
            : throw new InvalidOperationException("the filter failed"));
    }
}
