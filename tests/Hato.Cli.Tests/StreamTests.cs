namespace Hato.Cli.Tests;

/// <summary>Standard input and output, commands, and the made-up sources.</summary>
public class StreamTests : BinaryTest
{
    [Theory]
    [InlineData(Personal, Personal)]
    [InlineData("X-Only: this\n\nbody", "X-Only: this\n\nbody")]
    [InlineData(Mailbox, Personal, FromList)]
    [InlineData("")]
    public void Standard_input_is_one_message_or_an_mbox(string input, params string[] messages)
    {
        Shell.Run(AtHome(Binary, "fetch", "-", "out"), input).Succeeded();

        Assert.Equal(messages, Stored("out"));
    }

    [Theory]
    [InlineData("just words\n", "text/plain\n")]
    [InlineData("error: disk full\nwarning: late\n", "text/plain\n")]
    [InlineData("From here on\rgrüße", "text/plain; charset=utf-8\nContent-Transfer-Encoding: 8bit\n")]
    public void Other_input_is_wrapped_as_it_is(string input, string type)
    {
        var output = Shell.Run(AtHome(Binary, "fetch", "-", "-"), input).Succeeded();

        Assert.Contains("\nSubject: enclosed message\n", output);
        Assert.EndsWith($"\nContent-Type: {type}\n{input}", output);
    }

    [Fact]
    public void Many_messages_pass_through_a_pipeline_as_an_mbox_and_the_summary_stays_out_of_it()
    {
        Home.Write("in", Mailbox);

        Run("sh", "-c", $"{Binary} fetch --json in - | gzip | {Binary} fetch - out").Succeeded();

        Assert.Equal([Personal, FromList], Stored("out"));
    }

    [Fact]
    public void A_lone_match_among_many_batches_is_written_bare()
    {
        var letters = Letters(5000);
        Home.Write("in", MboxOf(letters));

        Assert.Equal(letters[6], Fetch("-f", "Message-Id=<letter7@", "in", "-").Succeeded());
        Assert.Equal(MboxOf([letters[499], letters[4999]]), Fetch("-f", "Subject=letter 500", "in", "-").Succeeded());
    }

    [Fact]
    public void A_message_cannot_give_orders_to_a_terminal() => Assert.Contains(
        @"Subject: \x1b;[2Jé",
        OnTerminal($"{Binary} fetch {Home.WriteUtf8("in.eml", "Subject: \u001b[2Jé\n\n")} -"));

    [Theory]
    [InlineData("|cat in | tr % %")]
    [InlineData("pipe:cat%20in")]
    public void A_commands_output_is_mail_if_it_looks_like_mail(string source)
    {
        Home.Write("in", Mailbox);

        Fetch(source, "out").Succeeded();

        Assert.Equal([Personal, FromList], Stored("out"));
    }

    [Fact]
    public void The_output_of_a_command_that_fails_is_not_delivered()
    {
        var outcome = Fetch("|echo half; exit 3", "out");

        Assert.Equal((1, "hato-fetch: |echo half; exit 3: exited with status 3\n"), (outcome.Status, outcome.Errors));
        Assert.Empty(Stored("out"));
    }

    [Fact]
    public void A_command_gets_each_message_once_and_not_the_password()
    {
        Home.Write("in", Mailbox);

        for (var run = 0; run < 2; run++)
            Fetch("in", "|cat >>got; echo \"[$HATO_PASSWORD]\" >>got").Succeeded();

        Assert.Equal($"{Personal}[]\n{FromList}[]\n", Home.Read("got"));
    }

    [Fact]
    public void A_bare_pipe_is_procmail()
    {
        // The real one would read the real user's home.
        Run("chmod", "+x", Home.Write("bin/procmail", "#!/bin/sh\ncat >got\n")).Succeeded();

        Run("env", $"PATH={Home["bin"]}:/usr/bin:/bin", Binary, "fetch", Home.Write("in.eml", Personal), "pipe:")
            .Succeeded();

        Assert.Equal(Personal, Home.Read("got"));
    }

    [Fact]
    public void Test_makes_a_new_message_each_time_and_null_makes_none()
    {
        Fetch("test:a%0Ab", "null:", "test:", "out").Succeeded();
        Fetch("test:", "out").Succeeded();

        Assert.Collection(
            Stored("out"),
            text => Assert.Contains("\nSubject: a\\xa;b\n", text),
            text => Assert.Matches(@"(?s)\nSubject: test message \d+\n.*\n\ntesting\n\z", text),
            text => Assert.NotEqual(Stored("out")[1], text));
    }
}
