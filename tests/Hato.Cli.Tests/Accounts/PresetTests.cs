using System.Collections.Specialized;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using System.Web;

namespace Hato.Cli.Tests.Accounts;

/// <summary>
/// Google's and Microsoft's endpoints as their documents describe them, and answers that no good server gives.
/// </summary>
public class PresetTests(MailServer mail) : AccountTest, IClassFixture<MailServer>
{
    private const string Google = "https://oauth2.googleapis.com/token";
    private const string Microsoft = "https://login.microsoftonline.com/common/oauth2/v2.0";
    private const string Other = "https://login.example.org/token";

    [Fact]
    public void Google_is_asked_for_offline_access_and_sent_the_client_secret()
    {
        Web.Pages[Google] = _ => (200, Tokens("me@gmail.com"));
        string[] adding = [.. Adding("me@gmail.com", "imap.gmail.com"), "--client-id=mine"];
        AssertRefused(Account([.. adding, "--flow=device"]), "Google has no device flow", status: 2);
        AssertRefused(Account(adding), "give --client-secret-file", status: 2);

        var (asked, outcome) = Paste([.. adding, $"--client-secret-file={Home.Write("s", "s3cret\n")}"], "code=4%2Fc");

        outcome.Succeeded();
        var (query, sent) = (HttpUtility.ParseQueryString(asked.Query), LastRequest);
        Assert.Equal("https://accounts.google.com/o/oauth2/v2/auth", asked.GetLeftPart(UriPartial.Path));
        Assert.Equal(("https://mail.google.com/", "offline", "me@gmail.com"),
            (query["scope"], query["access_type"], query["login_hint"]));
        Assert.Matches(@"^http://127\.0\.0\.1:\d+/$", query["redirect_uri"]);
        Assert.Equal(
            ("4/c", "s3cret", query["redirect_uri"]), (sent["code"], sent["client_secret"], sent["redirect_uri"]));
        Assert.Equal(
            query["code_challenge"],
            System.Buffers.Text.Base64Url.EncodeToString(
                SHA256.HashData(Encoding.ASCII.GetBytes(sent["code_verifier"]))));
        Assert.Contains("(oauth (provider google)\n          (client-id \"mine\"))\n", Config);
    }

    [Fact]
    public void Microsoft_needs_a_client_and_its_folders_of_other_things_are_left_out()
    {
        mail.Dovecot.Imap("me@outlook.com", "CREATE Calendar/Birthdays", "CREATE Calendar", "CREATE Sent");
        var polls = 0;
        Web.Pages[$"{Microsoft}/devicecode"] =
            _ => (200, """{"device_code":"d","user_code":"ABC","verification_uri":"https://example.org/d","interval":"1"}""");
        Web.Pages[$"{Microsoft}/token"] = _ => ++polls == 1 ? (400, """{"error":"authorization_pending"}""") : (200, Tokens("me@outlook.com"));
        var adding = Adding("me@outlook.com", "outlook.office365.com");
        AssertRefused(Account(adding), "--client-id is needed", status: 2);

        Assert.Contains("enter the code ABC", Account([.. adding, "--client-id=mine", "--flow=device"]).Succeeded());

        Assert.Equal(
            "offline_access https://outlook.office.com/IMAP.AccessAsUser.All https://outlook.office.com/SMTP.Send",
            HttpUtility.ParseQueryString(Web.Requests.First().Body)["scope"]);
        Assert.Equal(("mine", null), (LastRequest["client_id"], LastRequest["client_secret"]));
        Assert.Contains("""(mailboxes "*" (except "Calendar" "Calendar/*"))""", Config);
        Assert.Contains("note    Microsoft IMAP must be turned on", Account("check").Succeeded());
    }

    [Fact]
    public void Nothing_is_stored_when_consent_is_refused_or_given_as_someone_else()
    {
        Web.Pages["https://login.microsoftonline.com/example.org/oauth2/v2.0/token"] = _ =>
            (200, Tokens("other@example.org"));
        string[] adding =
            [.. Adding("me@example.org", "outlook.office365.com"), "--client-id=mine", "--tenant=example.org"];

        var (asked, refused) = Paste(adding, "error=access_denied&error_description=No%1B[2J");
        Assert.Contains("refused: access_denied: No\\x1b;[2J", refused.Errors);
        Assert.Matches(@"^http://localhost:\d+$", HttpUtility.ParseQueryString(asked.Query)["redirect_uri"]);
        Assert.Contains("its state differs", Paste(adding, "code=c&state=another").Outcome.Errors);
        Assert.Empty(Web.Requests);
        Assert.Contains("refused the user name or token", Paste(adding, "code=c").Outcome.Errors);

        Assert.False(Home.Has(".hato"));
    }

    [Theory]
    [InlineData(400, """{"error":"invalid_grant","error_description":"r1 is revoked\r\nTrace"}""", "invalid_grant: ... is revoked); run hato account login a")]
    [InlineData(400, """{"error":"temporarily_unavailable"}""", "it answered HTTP 400 temporarily_unavailable\n")]
    [InlineData(503, "<html>", "it answered HTTP 503\n")]
    [InlineData(429, """{"error":"slow"}""", "it answered HTTP 429 slow\n")]
    [InlineData(307, "https://elsewhere.example.org/", "it answered HTTP 307\n")]
    [InlineData(200, "<html>", "its answer is not JSON")]
    [InlineData(200, "[1]", "its answer has no access token")]
    [InlineData(200, "", "its answer has no access token")]
    [InlineData(200, """{"access_token":"a\u0001b"}""", "its answer has no access token")]
    public void A_failed_refresh_says_why_and_keeps_the_refresh_token(int status, string answer, string message)
    {
        WriteLogin("file");
        Web.Pages[Other] = _ => (status, answer);
        AssertRefused(Account("token", "a"), message);

        Web.Pages[Other] = _ => (200, """{"access_token":"fresh","expires_in":"3600"}""");
        Assert.Equal("fresh\n", Account("token", "a").Succeeded());
        Assert.Equal("fresh\n", Account("token", "a").Succeeded());
        Assert.Equal(
            ["r1", "r1"], Web.Requests.Select(each => HttpUtility.ParseQueryString(each.Body)["refresh_token"]));
        Assert.Contains("\"r1\"", Home.Read(".hato/secrets/a"));
    }

    [Fact]
    public void A_token_is_not_used_until_its_refresh_token_is_stored_and_a_daemon_does_not_lose_that()
    {
        WriteLogin("command");
        Home.Write("broken", "");
        Web.Pages[Other] = body =>
            body.Contains("=r1") && Web.Requests.Count == 1 ? (200, Tokens("keeper")) : (400, "");
        mail.Dovecot.Append("keeper", "INBOX", Personal);

        Hato("fetch", "--daemon", "-i", "1", ":a", "in").Succeeded();
        WaitUntil(() => Home.Read(".hato/fetch/fetch.log").Contains("secret-command: the store is locked"));
        Assert.Empty(Stored("in"));
        File.Delete(Home["broken"]);

        WaitUntil(() => Stored("in") is [_]);
        Assert.Contains("\"r2\"", Home.Read("kept"));
    }

    [Theory]
    [InlineData("imap", 0)]
    [InlineData("pop3", 2)]
    public void A_token_that_the_mail_server_refuses_before_its_time_is_refreshed(string protocol, int offset)
    {
        WriteLogin("file");
        WriteConfig(Config.Replace("imap", protocol).Replace($"{mail.Dovecot.Port}", $"{mail.Dovecot.Port + offset}"));
        Web.Pages[Other] = body => (200, Tokens(body.Contains("=r1") ? "another" : "keeper"));

        Hato("fetch", ":a", "in").Succeeded();

        Assert.Equal(
            ["r1", "r2"], Web.Requests.Select(each => HttpUtility.ParseQueryString(each.Body)["refresh_token"]));
    }

    [Fact]
    public void A_login_stored_in_format_1_gives_its_token_and_is_refreshed_whole()
    {
        Home.Restore("secrets-1");
        File.SetUnixFileMode(Home[".hato/secrets/work"], UnixFileMode.UserRead | UnixFileMode.UserWrite);
        Assert.Equal("access\n", Account("token", "work").Succeeded());

        var stored = Home.Read(".hato/secrets/work").Replace("http://127.0.0.1:8765/", Other);
        Home.Write(".hato/secrets/work", Regex.Replace(stored, @"(?<=""renew_at"":)\d+", "1"));
        Web.Pages[Other] = _ => (200, Tokens("ann"));
        Account("token", "work").Succeeded();
        Assert.Equal(("mine", "sécret"), (LastRequest["client_id"], LastRequest["client_secret"]));
        Assert.Equal("second", LastRequest["refresh_token"]);

        Home.RaiseVersion(".hato/secrets/work", "hato-oauth");
        AssertRefused(Account("token", "work"), "it has format 2, which needs a newer Hato");
    }

    [Fact]
    public void A_full_disk_is_found_before_the_refresh_token_is_spent()
    {
        WriteLogin("file");
        Directory.CreateDirectory(Home[".hato/secrets/a.hato-new"]);

        AssertRefused(Account("token", "a"), "a.hato-new");

        Assert.Empty(Web.Requests);
    }

    [Theory]
    [InlineData("(oauth (provider gogle) (client-id \"x\"))", "did you mean \"google\"?")]
    [InlineData("(oauth (provider google))", "needs the client-id")]
    [InlineData("(oauth (client-id \"x\"))", "needs a provider, or a token-url")]
    [InlineData("(oauth (provider google) (client-id \"x\") (token-url \"http://example.org/\"))", "is an https: URL")]
    [InlineData(
        "(oauth (provider google) (client-id \"x\") (redirect-url \"http://example.org/\"))", "is on this machine")]
    [InlineData("(oauth (provider microsoft) (client-id \"x\") (tenant \"../x\"))", "a tenant is")]
    [InlineData("(oauth (provider google) (client-id \"x\")) (token-command \"true\")",
        "choose between oauth and token-command")]
    [InlineData("(secret file \"../x\")", "a secret's name has")]
    [InlineData("(secret command \"x\")", "no secret-command")]
    [InlineData("(secret \"x\")", "takes a store and a name")]
    public void A_mistake_in_a_login_is_named_with_its_place(string entries, string message)
    {
        WriteConfig($"((sources\n(a (protocol imap) (host \"127.0.0.1\") {entries})))");

        var outcome = Account("list");

        AssertRefused(outcome, message);
        Assert.Contains("config:2:", outcome.Errors);
    }

    protected override void Release()
    {
        if (Home.Has(".hato/fetch/fetch.pid"))
            Hato("fetch", "--kill");
        base.Release();
    }

    private NameValueCollection LastRequest => HttpUtility.ParseQueryString(Web.Requests.Last().Body);

    private static string Tokens(string user) =>
        $$"""{"access_token":"{{Dovecot.Token(user, TimeSpan.FromHours(1))}}","refresh_token":"r2","expires_in":3600}""";

    private string[] Adding(string address, string host)
    {
        Dns.Address(host, "127.0.0.1");
        return ["add", address, "--yes", $"--host={host}", $"--port={mail.Dovecot.Port + 1}", Pin(mail.Certificate)];
    }

    private void WriteLogin(string store)
    {
        var grant = $$"""hato-oauth 1 {"token_url":"{{Other}}","client_id":"c","refresh_token":"r1"}""";
        File.SetUnixFileMode(
            Home.Write(".hato/secrets/a", $"hato-secret 1\n{grant}\n"), UnixFileMode.UserRead | UnixFileMode.UserWrite);
        Home.Write("kept", grant);
        WriteProgram("keep", """
            [ "$1" = get ] && exec cat ~/kept
            [ -e ~/broken ] && echo the store is locked >&2 && exit 2
            cat >~/kept
            """);
        WriteConfig($"""
            ((secret-command "keep")
             (sources (a (protocol imap) (host "127.0.0.1") (port {mail.Dovecot.Port}) (username "keeper") (secret {store} "a")
                         (oauth (client-id "c") (token-url "{Other}") (authorize-url "{Other}")))))
            """);
    }

    /// <summary>Plays the browser, which comes back with the login's state unless the answer has another.</summary>
    private (Uri Asked, Outcome Outcome) Paste(string[] arguments, string answer)
    {
        using var process = Process.Start(Enclosed(Binary, AccountWords(arguments)));
        string line;
        do
        {
            line = process.StandardOutput.ReadLine()
                ?? throw new InvalidOperationException(process.StandardError.ReadToEnd());
        }
        while (!line.StartsWith("https://"));
        var state = answer.Contains("state=") ? "" : Regex.Match(line, "&state=[^&]+").Value;
        process.StandardInput.WriteLine($"http://127.0.0.1/?{answer}{state}");
        var (output, errors) = (process.StandardOutput.ReadToEnd(), process.StandardError.ReadToEnd());
        process.WaitForExit();
        return (new Uri(line), new Outcome(process.ExitCode, output, errors));
    }
}
