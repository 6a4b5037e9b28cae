using System.Diagnostics;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Accounts;

/// <summary>
/// An authorization server, a Dovecot that asks it about tokens, and a browser: each started when first used.
/// </summary>
public sealed class OAuthPeers : IDisposable
{
    private readonly Stack<IDisposable> started = [];

    public Scratch Directory => field ??= Own(new Scratch());

    public Glewlwyd Authority => field ??= Own(new Glewlwyd());

    public Dovecot Mail => field ??= Own(new Dovecot(Directory, Authority.DovecotSettings));

    public Chromium Browser => field ??= Own(new Chromium());

    public void Dispose()
    {
        while (started.TryPop(out var peer))
            peer.Dispose();
    }

    private T Own<T>(T peer)
        where T : IDisposable
    {
        started.Push(peer);
        return peer;
    }
}

/// <summary>OAuth 2 from end to end, with nothing scripted but the user.</summary>
public class OAuthTests(OAuthPeers peers) : AccountTest, IClassFixture<OAuthPeers>
{
    private readonly string user = $"u{Guid.NewGuid():N}"[..10] + "@example.org";
    private readonly List<Process> started = [];

    private Chromium Browser => peers.Browser;

    private string[] Adding(string protocol = "imap", bool hasSecret = false) =>
        ["add", user, "--name=work", .. At(peers.Mail, protocol), .. peers.Authority.Register(user, hasSecret)];

    [Fact]
    public void A_browser_comes_back_with_the_code_and_strangers_at_the_port_change_nothing()
    {
        StartKeyring();
        peers.Mail.Append(user, "INBOX", Personal);
        var adding = Start([.. Adding(), "--mode=copy", "--to=in", "--flow=browser"]);
        var address = AwaitOpened();
        var back = new Uri(System.Web.HttpUtility.ParseQueryString(new Uri(address).Query)["redirect_uri"]);

        using var idle = new TcpClient("127.0.0.1", back.Port);
        Browser.Open($"{back}?code=forged&state=guessed");
        Browser.Await(() => Browser.Text.Contains("not the login"), "a refusal");
        Consent(address);
        Browser.Await(() => Browser.Text.Contains("go back to the terminal"), "Hato's page");

        Assert.Contains("with its secret in the keyring", Finish(adding).Succeeded());
        Assert.Matches("code_challenge=[-_A-Za-z0-9]{43}&code_challenge_method=S256", address);
        Hato("fetch").Succeeded();
        Assert.Equal([Personal], Stored("in"));
        Assert.DoesNotContain(Account("token", "work").Succeeded().Trim(), Config);
        Assert.Contains("by OAuth 2", Account("check").Succeeded());
    }

    [Fact]
    public void With_no_browser_the_address_is_pasted_and_POP_logs_in_by_a_client_with_a_secret()
    {
        peers.Mail.Append(user, "INBOX", Personal);
        AccountAtTerminal([.. Adding("pop3", hasSecret: true),
            $"--client-secret-file={Home.Write("s", $"{Glewlwyd.ClientSecret}\r\n")}"]);

        var screen = Answer("Paste that whole address:", "http://127.0.0.1/?code=1&state=2");
        Consent(Regex.Match(screen, @"http://\S+/auth\?\S+").Value);
        Browser.Await(() => Browser.Address.Contains("code="), "the redirect");
        AwaitScreen("only a part of it\nPaste that whole address:");
        Answer("Paste that whole address:", Browser.Address);
        Answer("(copy, move) [copy]:", "m");
        AwaitScreen("status 0");

        LetTheAccessTokenExpire();
        Hato("fetch", ":work", "in").Succeeded();
        Assert.Equal([Personal], Stored("in"));
        Assert.Empty(peers.Mail.Messages(user));
        Assert.DoesNotContain("secret\"", Config);
    }

    [Fact]
    public void The_device_flow_logs_in_to_SMTP_for_fetch_and_for_the_servers_smart_host()
    {
        using var sink = new SmtpSink(port: peers.Mail.RelayPort);
        var adding = Start([.. Adding("smtp"), "--flow=device", $"--ca-file={peers.Directory["cert.pem"]}"]);
        adding.StandardOutput.ReadLine();
        var told = Regex.Match(adding.StandardOutput.ReadLine() ?? adding.StandardError.ReadToEnd(), @"go to (\S+) and enter the code (\S+)");
        Assert.True(told.Success);
        Browser.Open(told.Groups[1].Value);
        Browser.Type("input[type=text]", told.Groups[2].Value);
        Browser.Press("OK");
        Consent();
        Finish(adding).Succeeded();

        Hato("fetch", "--allow-relay", WriteMaildir("out", Personal), ":work").Succeeded();
        LetTheAccessTokenExpire();
        Home.Write("base/etc/config.scm", $"""
            ((smart-host "smtp://{user}@127.0.0.1:{peers.Mail.Port + 5}") (smart-host-oauth-file "{Home[".hato/secrets/work"]}")
             (ca-file "{peers.Directory["cert.pem"]}") (dns-server "{Dns.EndPoint}") (host-name "mx.example.org"))
            """);
        var sending = Enclosed(Binary, "sendmail", "-f", user, "bob@example.net");
        sending.Environment["HATO_BASE"] = Home["base"];
        Shell.Run(sending, "Subject: relayed\n\nbody\n").Succeeded();

        Assert.Equal(2, sink.Received.Length);
        Assert.Equal((2, 1), peers.Authority.CountTokens(user));
    }

    [Fact]
    public void Processes_that_refresh_at_once_use_each_refresh_token_once_and_store_it_before_its_access_token_is_used()
    {
        LogIn([.. Adding(), "--mode=copy"]);
        for (var round = 1; round <= 3; round++)
        {
            LetTheAccessTokenExpire();
            var racers = Enumerable.Range(0, 4).Select(_ => Start("token", "work")).ToList();

            Assert.Single(racers.Select(each => Finish(each).Succeeded()).Distinct());
            Assert.Equal((round + 1, 1), peers.Authority.CountTokens(user));
        }

        LetTheAccessTokenExpire();
        TracedCommand(["-y", "-e", "trace=fsync,rename,renameat,renameat2,write,sendto,sendmsg"], "account", "token",
            "work").Succeeded();
        Assert.Matches(@"(?s)POST /api/oidc/token.*fsync\(\d+<\S+/work.hato-new.*rename.*fsync\(\d+<\S+/secrets>.*write\([^\n]*""eyJ", Home.Read("trace"));
    }

    [Fact]
    public void A_revoked_login_stops_only_its_account_in_the_daemon_until_the_next_login()
    {
        WriteConfig($"((interval 1) (auto other) (sources (other (protocol maildir) (path \"{WriteMaildir("other")}\") (destination \"in\"))))");
        LogIn([.. Adding(), "--mode=copy", "--to=work"]);
        peers.Authority.Revoke(user);
        LetTheAccessTokenExpire();
        peers.Mail.Append(user, "INBOX", Personal);
        AssertRefused(Account("token", "work"), "; run hato account login work");

        Hato("fetch", "--daemon").Succeeded();
        WaitUntil(() => Home.Read(".hato/fetch/fetch.log").Contains("run hato account login work"));
        WriteMaildir("other", FromList);
        WaitUntil(() => Stored("in") is [_]);
        Assert.Empty(Stored("work"));

        var config = Config;
        LogIn("login", "work");
        WaitUntil(() => Stored("work") is [_]);
        Assert.Equal(config, Config);
    }

    protected override void Release()
    {
        if (Home.Has(".hato/fetch/fetch.pid"))
            Hato("fetch", "--kill");
        started.ForEach(process => process.Kill());
        base.Release();
    }

    private static Outcome Finish(Process process)
    {
        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(1)), "it never ended");
        return new(process.ExitCode, process.StandardOutput.ReadToEnd(), process.StandardError.ReadToEnd());
    }

    private Process Start(params string[] arguments)
    {
        // Both are started first, since a test that lacks either is skipped.
        _ = (peers.Mail, Browser);
        started.Add(Process.Start(Enclosed(Binary, AccountWords(arguments))));
        return started[^1];
    }

    private string AwaitOpened()
    {
        WaitUntil(() => Home.Has("opened") || started[^1].HasExited);
        Assert.True(Home.Has("opened"), started[^1].HasExited ? started[^1].StandardError.ReadToEnd() : null);
        var address = Home.Read("opened").Trim();
        File.Delete(Home["opened"]);
        return address;
    }

    private void LogIn(params string[] arguments)
    {
        var process = Start([.. arguments, "--flow=browser"]);
        Consent(AwaitOpened(), isFirst: arguments[0] == "add");
        Finish(process).Succeeded();
    }

    /// <summary>The user's part, on glewlwyd's own pages.</summary>
    private void Consent(string address = null, bool isFirst = true)
    {
        if (address is not null)
            Browser.Open(address);
        Browser.Type("#username", user);
        Browser.Type("#password", Glewlwyd.Password);
        Browser.Click("#loginbut");
        if (isFirst)
        {
            Browser.Click("#grant-mail");
            Browser.Press("Grant access");
        }

        Browser.Press("Continue");
    }

    private void LetTheAccessTokenExpire() =>
        Home.Write(".hato/secrets/work", Regex.Replace(Home.Read(".hato/secrets/work"), @"(?<=""renew_at"":)\d+", "1"));
}
