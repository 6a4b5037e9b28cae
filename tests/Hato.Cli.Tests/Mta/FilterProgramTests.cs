using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Mta;

/// <summary>Filters that edit mail and run programs, under the server.</summary>
public class FilterProgramTests : ServerTest
{
    [Fact]
    public void A_user_gets_the_system_filters_edit_with_the_envelope_recorded_once()
    {
        Home.Write("etc/filter", """
            (pass-through "sed" "s/^Subject: /&[seen] /")
            (when (succeeds? "grep" "-q" "virus") (reject "it has a virus"))
            """);
        Home.Write("home/ann/.hato/filter", "(and (string-prefix? \"[seen]\" (Subject)) \"seen\")");
        Start();

        Deliver("ann@example.org bob@example.org");

        string[] copies = [.. Stored("home/ann/Mail/seen"), .. Inbox("bob")];
        Assert.Equal(Enumerable.Repeat(Letter.Replace("hello", "[seen] hello"), 2), copies.Select(Untraced));
        Assert.All(
            copies,
            copy => Assert.Equal((2, 2), (copy.Split("Return-Path:").Length, copy.Split("Delivered-To:").Length)));
        Assert.Matches("^550 .*it has a virus", Send("ann@example.org", "Subject: virus\n\n"));
    }

    [Fact]
    public void A_virtual_user_runs_only_the_programs_that_are_listed()
    {
        Configure("(filter-programs \"tee\" \"printenv\")");
        Home.Write("home/ann/.hato/filter", """
            (pipe-to "tee" "piped")
            (after-delivery "tee" (program-output "printenv" "USER"))
            """);
        Home.Write("home/bob/.hato/filter", "(pipe-to \"touch\" \"ran\")");
        Start();

        Deliver("ann@example.org bob@example.org");

        WaitUntil(
            () => Home.Has("home/ann/ann") && Untraced(Home.Read("home/ann/ann")) == Letter && Inbox("bob") is [_]);
        Assert.Equal(Letter, Untraced(Home.Read("home/ann/piped")));
        Assert.Contains("does not let your filter run touch", Home.Read("home/bob/.hato/filter.log"));
        Assert.False(Home.Has("home/bob/ran"));
    }

    [Fact]
    public void An_edit_is_relayed_and_a_notification_sent_before_the_last_program_runs()
    {
        using var outside = new SmtpSink();
        Configure($"(smart-host \"127.0.0.1:{outside.Port}\") (filter-programs \"tee\")");
        Home.Write("home/ann/.hato/filter", """
            (add-header "X-Via" "ann" 'last #t)
            (notify "mailto:phone@far.test")
            (after-delivery "tee" "after")
            "ann@far.test"
            """);
        Start();

        Deliver("ann@example.org");

        var edited = Letter.Replace("hello\n", "hello\nX-Via: ann\n");
        WaitUntil(() => outside.Received.Length == 2 && Home.Has("home/ann/after")
            && Untraced(Home.Read("home/ann/after")) == edited);
        Assert.Equal(edited, Untraced(outside.Received.Single(each => each.To == "ann@far.test").Text));
        Assert.Contains("auto-notified", outside.Received.Single(each => each.To == "phone@far.test").Text);
    }

    [Fact]
    public void A_script_is_read_again_when_one_that_it_includes_changes()
    {
        Home.Write("home/ann/.hato/filter", "# Sieve\nrequire \"include\"; include \"rules\";");
        Start();

        foreach (var folder in new[] { "one", "other" })
        {
            Home.Write("home/ann/sieve/rules.sieve", $"require \"fileinto\"; fileinto \"{folder}\";");
            Deliver("ann@example.org");
            Assert.Single(Stored($"home/ann/Mail/{folder}"));
        }
    }
}
