using System.Text.Json;
using System.Text.RegularExpressions;

namespace Hato.Cli.Tests.Mta;

/// <summary>Whose turn it is, and what is said about mail that waits.</summary>
public class QueueTests : ServerTest
{
    [Fact]
    public void Silent_hosts_hold_up_no_other_mail_nor_the_rest_of_their_own_messages()
    {
        SmtpSink[] silent = [.. Enumerable.Range(0, 12).Select(number => Site($"silent{number}.test"))];
        Array.ForEach(silent, site => site.Reply = (_, _) => SmtpSink.Silence);
        var well = Site("well.test");
        Start(Relaying);

        for (var count = 0; count < 12; count++)
            Deliver(string.Join(' ', Enumerable.Range(0, 12).Select(number => $"x@silent{number}.test")), from: Ann);
        WaitUntil(() => silent.Sum(site => site.Open) >= 100);
        Deliver("x@silent0.test x@well.test", from: Ann);
        Shell.Run(Tool("sendmail", "y@silent1.test", "bob"), Personal).Succeeded();

        WaitUntil(() => well.Received is [_] && Inbox("bob") is [_]);
        Assert.All(silent, site => Assert.InRange(site.Connections, 1, 10));
        Assert.DoesNotContain("deferred", Log);
    }

    [Fact]
    public void A_message_that_waits_in_line_can_be_removed()
    {
        var site = Site("far.test");
        using var go = new ManualResetEventSlim();
        site.Answer = _ => go.Wait(TimeSpan.FromMinutes(1)) ? "250 ok" : null;
        Start([.. Relaying, "--max-connections-per-destination=1"]);

        Deliver("a@far.test");
        Queue("remove", Send("b@far.test").Split(' ')[^1]).Succeeded();
        Deliver("c@far.test");
        go.Set();
        WaitUntil(() => Queued is []);
        Assert.Equal(["a@far.test", "c@far.test"], site.Received.Select(each => each.To));
        Assert.Equal(1, site.Connections);
        WaitUntil(() => site.Commands.Last() == "QUIT");
    }

    [Fact]
    public void A_dead_host_is_left_alone_until_the_queue_is_retried()
    {
        var site = Site("far.test");
        site.Reply = (_, _) => $"421 4.3.2 down for now{SmtpSink.HangUp}";
        Start([.. Relaying, "--max-connections-per-destination=1"]);

        for (var count = 0; count < 12; count++)
            Deliver("x@far.test", from: Ann);
        WaitUntil(() => Regex.Count(Queue().Succeeded(), "mx.far.test said: 421 4.3.2 down for now") == 12);
        Assert.Equal(5, site.Connections);

        site.Reply = (_, _) => null;
        WaitUntil(() => Queue("retry").Status == 0 && Queued is []);
        Assert.Equal(12, site.Received.Length);
    }

    [Fact]
    public void A_server_that_allows_two_connections_gets_all_its_mail_on_those()
    {
        var (site, greeted) = (Site("far.test"), 0);
        using var go = new ManualResetEventSlim();
        site.Reply = (line, _) => line == "" && Interlocked.Increment(ref greeted) > 2 && !go.IsSet
            ? $"421 too many connections{SmtpSink.HangUp}"
            : null;
        site.Answer = _ => go.Wait(TimeSpan.FromMinutes(1)) ? "250 ok" : null;
        Start(Relaying);

        for (var count = 0; count < 20; count++)
            Deliver("x@far.test", from: Ann);
        WaitUntil(() => greeted > 2);
        go.Set();
        WaitUntil(() => Queued is []);
        Assert.Equal(20, site.Received.Length);
        Assert.DoesNotContain("deferred", Log);
    }

    [Fact]
    public void The_sender_is_warned_once_and_on_time_and_the_message_loses_no_try()
    {
        Site("far.test").Reply = (line, _) => line.StartsWith("RCPT") ? "451 4.7.1 later" : null;
        string[] options = [.. Relaying, "--delay-warning=1", "--max-resend-attempts=3"];
        Start(options);

        Deliver("x@far.test", from: Ann);
        Deliver("y@far.test", from: "");
        WaitUntil(() => Inbox("ann") is [_] && Queued.Length == 2);
        Assert.Contains("Subject: Your message is delayed", Inbox("ann")[0]);
        Assert.Contains("x@far.test\nAction: delayed\nStatus: 4.7.1\n", Inbox("ann")[0]);
        Stop();

        WaitUntil(() => Queue(["retry", .. options]).Status == 0 && Queued is []);
        Assert.Equal(
            ["delayed", "failed"], Inbox("ann").Select(text => Regex.Match(text, "Action: (.*)").Groups[1].Value).Order());
        Assert.InRange(Regex.Count(Log, "deferred from=<ann"), 3, 4);
    }

    [Fact]
    public void The_queue_is_summed_up_and_printed_as_JSON()
    {
        var count = 0;
        Site("far.test").Reply = (line, _) => line.StartsWith("RCPT")
            ? $"450 4.2.0 {line[8..]}: later q{Interlocked.Increment(ref count)}-20020a05abcd.7"
            : null;
        Dns.Fail("broken.test");
        Start(Relaying);
        Deliver("a@far.test b@far.test c@broken.test", from: Ann);
        var id = Send("d@far.test").Split(' ')[^1];
        WaitUntil(() => Regex.Count(Queue().Succeeded(), "tries: 1") == 2);

        Assert.Matches(
            @"\Amessages  recipients  oldest +domain +reason\n"
            + @" +2 +3  [-\d :]+ far.test +mx.far.test said: 450 4.2.0 <...>: later ...\n"
            + @" +1 +1  [-\d :]+ broken.test +DNS failed for broken.test: .*\n2 messages in the queue\n\z",
            Queue("summary").Succeeded());
        var sum = JsonElement.Parse(Queue("summary", "--json").Succeeded()).GetProperty("summary")[0];
        Assert.Equal(("far.test", 3), (sum.GetProperty("domain").GetString(), sum.GetProperty("recipients").GetInt32()));
        var last = JsonElement.Parse(Queue("--json").Succeeded()).GetProperty("messages")[1];
        Assert.Equal($"{id} {Stranger}", $"{last.GetProperty("id")} {last.GetProperty("sender")}");
        Assert.Equal("d@far.test", last.GetProperty("recipients")[0].GetProperty("to").GetString());
    }
}
