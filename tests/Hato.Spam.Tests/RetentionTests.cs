using Hato.Spam.Learning;

namespace Hato.Spam.Tests;

public class RetentionTests
{
    private const int RoomForAHundred = 100 * 270;

    [Fact]
    public void The_recent_stay_in_whatever_order_they_come()
    {
        var (inbox, archive) = (Mail("/m/inbox/cur/", 40, 2024), Mail("/m/archive.mbox, message ", 400, 2010));

        var (one, other) = (Filled([.. inbox, .. archive]), Filled([.. archive.Reverse(), .. inbox]));

        Assert.Equal(Held(one), Held(other));
        Assert.Equal([.. archive[one.Dropped.Count..].Concat(inbox).Select(each => each.Identity)], Held(one));
        Assert.InRange(one.Fullness, 0.98, 1);
        Assert.Matches(
            @"dropped 3\d\d ham from /m/archive.mbox, dated 2010-01-01 to 2010-1\d-\d\d$", one.Dropped.Notice);
    }

    [Fact]
    public void A_flood_from_one_sender_does_not_push_out_older_mail_from_many()
    {
        var (friends, flood) = (Mail("a/", 30, 2023), Mail("b/", 150, 2024, sender: "robot"));

        Assert.Empty(friends.Select(each => each.Identity).Except(Held(Filled([.. friends, .. flood]))));
    }

    [Fact]
    public void A_flood_of_one_class_does_not_push_out_the_other()
    {
        var spam = Mail("junk/", 150, 2024).Select(lesson => lesson with { IsSpam = true });

        Assert.Equal(30, Filled([.. Mail("a/", 30, 2001), .. spam]).HamCount);
    }

    [Theory]
    [InlineData("Received: by a; 2 Jan 2020 00:00:00 +0000\nDate: 1 Jan 2005 00:00:00 +0000", 2020)]
    [InlineData("Received: by a\nDate: 1 Jun 2005 00:00:00 +0000", 2005)]
    [InlineData("Received: by a; 1 Jan 2999 00:00:00 +0000\nDate: 1 Jun 2005 00:00:00 +0000", 2005)]
    public void A_message_is_dated_by_its_last_server_if_that_can_be_believed(string header, int year) =>
        Assert.Equal(year, DateTimeOffset.FromUnixTimeSeconds(Provenance.Of(Samples.Of($"{header}\n\n")).Time).Year);

    private static Lesson[] Mail(string place, int count, int year, string sender = null) =>
    [
        .. Enumerable.Range(0, count).Select(n =>
        {
            var date = new DateTime(year, 1, 1).AddDays(n).ToString("r");
            var from = sender ?? $"{place}{n}";
            var lesson = Samples.Taught($"From: {from}@example.org\nDate: {date}\n\n{place}{n}", false);
            return lesson with { Provenance = lesson.Provenance with { Name = $"{place}{n}\t" } };
        }),
    ];

    private static Examples Filled(Lesson[] lessons)
    {
        var examples = new Examples(RoomForAHundred);
        Array.ForEach(lessons, lesson => examples.Apply(lesson));
        examples.Trim();
        return examples;
    }

    private static Hato.Mail.MessageDigest[] Held(Examples examples) => [.. examples.All.Select(each => each.Identity)];
}
