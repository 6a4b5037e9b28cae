using Hato.Delivery.Destinations;

namespace Hato.Filtering.Tests;

public class ProgramTests : FilterTest
{
    [Theory]
    [InlineData("sed s/hello/bye/", true, null)]
    [InlineData("echo 'From ann Thu Aug 22 12:36:23 2002'; sed s/hello/bye/", true, null)]
    [InlineData("sed s/hello/bye/; echo oh >&2; exit 3", false, "exited with status 3: oh")]
    [InlineData("true", false, "it printed nothing")]
    [InlineData("echo hello there", false, "is not a message")]
    [InlineData("printf 'error: no daemon\\n\\nsorry\\n'", false, "is not a message")]
    [InlineData("head -2", false, "is not a message")]
    [InlineData("kill -9 $$", false, "exited with status 137")]
    [InlineData("cat; exec yes", false, "it printed more than")]
    public void A_pass_through_replaces_the_message_only_with_a_message(string script, bool isTaken, string logged)
    {
        WriteProgram("p", script);

        var folder = Assert.Single(Sort("(if (pass-through \"./p\") (Subject) \"kept\")", Plain));

        Assert.Equal(isTaken ? "bye" : "kept", folder);
        Assert.Equal([isTaken ? Plain.Replace("hello", "bye") : Plain], Home.Maildir($"Mail/{folder}"));
        Assert.Contains(logged ?? "", Log);
    }

    [Fact]
    public void A_program_that_hangs_is_killed_and_after_three_times_is_not_waited_for()
    {
        WriteProgram("p", "sleep 600");

        var results = Load("(pass-through \"./p\") \"a\"", programSeconds: 0.1)
            .Deliver([.. Enumerable.Repeat(Plain, 5).Select(ToMessage)], DeliveryJournal.None);

        Assert.All(results, result => Assert.Equal(["a"], result.Folders));
        Assert.Equal((4, 3), (Log.Split("still running after").Length, Log.Split("was not tried").Length));
    }

    [Theory]
    [InlineData("(if (succeeds? \"grep\" \"-q\" \"^body\") \"yes\" \"no\")", "yes")]
    [InlineData("(if (succeeds? \"grep\" \"-q\" \"^body\" 'input \"other\") \"yes\" \"no\")", "no")]
    [InlineData("(number->string (program-status \"sh\" \"-c\" \"exit 2\"))", "2")]
    [InlineData("(program-output \"printf\" \"%s-\" '(1 #f) 2.5)", "1--2.5-")]
    [InlineData("(define name \"tail\") (program-output name \"-1\")", "body")]
    [InlineData("(or (program-output \"sh\" \"-c\" \"echo a; false\") \"failed\")", "failed")]
    public void A_program_answers(string filter, string folder) => Assert.Equal([folder], Sort(filter, Plain));

    [Theory]
    [InlineData("(unless (succeeds? \"no-such-scanner\") (discard))", "no-such-scanner: there is no such program")]
    [InlineData("(program-output \"yes\")", "it printed more than 1,048,576 bytes")]
    [InlineData("\"true\" (pipe-to (Subject))", "must be spelled out")]
    [InlineData("(pipe-to (string-append \"tr\" \"ue\"))", "must be spelled out")]
    [InlineData("(pipe-to \"sh\" \"-c\" \"echo full; exit 1\")", "sh: exited with status 1: full")]
    [InlineData("(pipe-to \"sh\" \"-c\" \"exit 75\") (keep)", "exited with status 75")]
    [InlineData("(let loop () (after-delivery \"true\") (loop))", "may run 100 programs")]
    public void When_a_program_cannot_serve_the_message_goes_to_the_default_folder(string filter, string logged)
    {
        Assert.Equal(["inbox"], Sort(filter, Plain.Replace("hello", "true")));
        Assert.Contains(logged, Log);
    }

    [Fact]
    public void A_path_that_is_only_an_argument_is_no_place_for_mail()
    {
        Assert.Equal(
            ["inbox"], Sort($"(succeeds? \"true\" \"{Home["out"]}\") (Subject)", $"Subject: {Home["out"]}\n\n"));
        Assert.Contains("must be spelled out", Log);
    }

    [Fact]
    public void Text_from_a_message_stays_text_in_arguments_and_variables()
    {
        const string subject = "$(touch x) `touch x`; 'a' \"b\" * $HOME";
        WriteProgram("p", "{ printf '%s\\n' \"$@\" \"$SENDER\" \"$RECIPIENT\"; cat; } > \"$(dirname \"$0\")/got\"");
        var message = $"Return-Path: <a;b@example.org>\nDelivered-To: me+x@example.net\nSubject: {subject}\n\n";

        Assert.Equal([$"|{Home["p"]}"], Sort("(pipe-to \"~/p\" (Subject))", message));
        Assert.Equal($"{subject}\na_b@example.org\nme+x@example.net\n{message}", Home.Read("got"));
    }

    [Fact]
    public void Status_75_fails_a_delivery_that_has_no_other_copy()
    {
        Assert.Contains("75", Assert.Single(Deliver("(pipe-to \"sh\" \"-c\" \"exit 75\")", Plain)).Failure);
        Assert.False(Home.Has("Mail/inbox"));
    }

    [Fact]
    public void After_delivery_runs_once_the_copy_is_there_and_never_for_a_failure()
    {
        WriteProgram("p", "cd \"$(dirname \"$0\")\"; cat Mail/a/new/* - >> got; exit 1");

        Assert.Equal(["a"], Sort("(after-delivery \"./p\") (add-header \"X\" 1) \"a\"", Plain));
        Sort("(after-delivery \"./p\") (car 1)", Plain);

        Assert.Equal($"X: 1\n{Plain}X: 1\n{Plain}", Home.Read("got"));
        Assert.Contains("after-delivery: ", Log);
    }

    [Theory]
    [InlineData("(pipe-to \"true\")", "|/bin/true")]
    [InlineData("(pipe-to \"/bin/true\")", "|/bin/true")]
    [InlineData("(pipe-to \"~/true\")", "inbox")]
    [InlineData("(pipe-to \"sh\" \"-c\" \"true\")", "inbox")]
    [InlineData("(pipe-to (sieve-program \"true\"))", "inbox")]
    public void A_list_of_programs_allows_no_other(string filter, string place)
    {
        Array.ForEach(["true", ".hato/bin/true"], path => WriteProgram(path, ""));
        Settings = Settings with { AllowedPrograms = ["/bin/true"] };

        Assert.Equal([place], Sort(filter, Plain));
    }
}
