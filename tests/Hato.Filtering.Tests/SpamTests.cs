namespace Hato.Filtering.Tests;

public class SpamTests : FilterTest
{
    private const string Pills = "Subject: cheap pills\n\nbuy cheap pills now\n";
    private const string TrainBySubject = "(if (string-contains (Subject) \"pills\") (train-spam) (train-ham))";
    private const string SortSpam =
        "(cond ((is-spam?) \"spam\") ((is-spam? 0.5) \"doubt\") ((< (spam-probability) 0.5) \"ham\"))";

    [Fact]
    public void What_a_filter_trains_is_used_from_the_next_batch_until_it_is_untrained()
    {
        Assert.Equal(["0.5", "0.5"], Sort($"{TrainBySubject} (number->string (spam-probability))", Pills, Plain));
        Assert.Equal(["spam", "ham"], Sort(SortSpam, Pills, Plain));

        Sort("(train-ham) (untrain)", Pills);
        Assert.Equal(["0.5"], Sort("(number->string (spam-probability))", Pills));
    }

    [Fact]
    public void A_filter_that_fails_trains_nothing()
    {
        Sort("(train-spam) (car '())", Pills);

        Assert.False(Home.Has(".hato/spam.db"));
    }

    [Fact]
    public void Mail_is_still_sorted_when_the_model_does_not_open()
    {
        Home.Write(".hato/spam.db", "something else");

        Assert.Equal(["0.5"], Sort("(train-spam) (number->string (spam-probability))", Pills));
        Assert.Contains("spam-probability: ", Log);
        Assert.Contains("not saved", Log);
        Assert.Equal("something else", Home.Read(".hato/spam.db"));
    }

    [Fact]
    public void A_database_cannot_take_the_models_name()
    {
        Sort("(db-set! (open-db \"spam\") \"a\" 1)", Plain);

        Assert.Contains("is the spam model", Log);
        Assert.False(Home.Has(".hato/spam.db"));
    }
}
