namespace Hato.Cli.Tests;

/// <summary>TLS, passwords and tokens, in each protocol.</summary>
public class LoginTests : BinaryTest
{
    public LoginTests() => WriteMaildir("mail/u", Personal);

    public static TheoryData<string, int> Protocols => new()
    {
        { "imap", 0 }, { "imaps", 1 }, { "pop", 2 }, { "pop3s", 3 }, { "pops", 3 }, { "smtp", 5 },
    };

    private string Fingerprint =>
        Run("openssl", "x509", "-in", "cert.pem", "-noout", "-fingerprint", "-sha256").Output.Trim();

    [Theory]
    [MemberData(nameof(Protocols))]
    public void A_private_server_is_trusted_by_its_authority_or_its_fingerprint_and_by_nothing_else(
        string scheme, int offset)
    {
        using var dovecot = new Dovecot(Home);
        using var sink = new SmtpSink(dovecot.RelayPort);
        Run(
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "ed25519",
            "-nodes",
            "-subj",
            "/CN=other",
            "-keyout",
            "other.key",
            "-out",
            "other.pem").Succeeded();
        var places = Places(scheme, dovecot.Port + offset);

        AssertRefused(
            Fetch(["--ca-file", "other.pem", .. places]),
            "TLS failed: its certificate is not from a trusted authority");
        AssertRefused(
            Fetch(["--ca-file", "cert.pem", "--fingerprint", new string('0', 64), .. places]),
            "its certificate is not the pinned one");
        Fetch(["--ca-file", "cert.pem", .. places]).Succeeded();
        Fetch(["--fingerprint", Fingerprint, .. places]).Succeeded();

        WaitUntil(
            () => File.ReadLines(Home["dovecot.log"]).Count(
                line => line.Contains("Login: user=<u>") && line.Contains("TLS")) == 2);
    }

    [Fact]
    public void The_systems_authorities_are_trusted_for_the_right_name_only()
    {
        using var dovecot = new Dovecot(Home, "listen = 127.0.0.1, 127.0.0.2");
        string[] trusting = [$"SSL_CERT_FILE={Home["cert.pem"]}", Binary, "fetch"];

        AssertRefused(Fetch($"imaps://u@127.0.0.1:{dovecot.Port + 1}", "out"), "not from a trusted authority");
        AssertRefused(
            Run("env", [.. trusting, $"imaps://u@127.0.0.2:{dovecot.Port + 1}", "out"]), "is for another name");
        Run("env", [.. trusting, $"imaps://u@127.0.0.1:{dovecot.Port + 1}", "out"]).Succeeded();
    }

    [Theory]
    [InlineData("imap", 0)]
    [InlineData("pop3", 2)]
    [InlineData("smtp", 5)]
    public void Where_STARTTLS_is_required_and_not_offered_no_password_is_sent(string scheme, int offset)
    {
        using var dovecot = new Dovecot(Home, "ssl = no");
        using var sink = new SmtpSink(dovecot.RelayPort);
        var sent = "";
        using var proxy = new Proxy(dovecot.Port + offset) { ToServer = text => (sent += text)[^text.Length..] };
        string[] arguments = ["--fingerprint", Fingerprint, .. Places(scheme, proxy.Port)];

        AssertRefused(Fetch(arguments), "the server does not offer STARTTLS");
        Assert.DoesNotMatch("AUTH|LOGIN|PASS", sent);

        Fetch(["--allow-plaintext", .. arguments]).Succeeded();
    }

    [Theory]
    [InlineData("imap", 0, "xoauth2")]
    [InlineData("imap", 0, "oauthbearer")]
    [InlineData("pop3", 2, "xoauth2")]
    [InlineData("pop3", 2, "oauthbearer")]
    [InlineData("smtp", 5, "xoauth2")]
    [InlineData("smtp", 5, "oauthbearer")]
    public void An_expired_token_is_replaced_and_never_shown(string scheme, int offset, string mechanism)
    {
        using var dovecot = new Dovecot(Home, $"auth_mechanisms = {mechanism}");
        using var sink = new SmtpSink(dovecot.RelayPort);
        var expired = Dovecot.Token("u", TimeSpan.FromHours(-1));
        Home.Write("tokens", $"{expired}\n{Dovecot.Token("u", TimeSpan.FromHours(1))}\n");
        var places = Places(scheme, dovecot.Port + offset);

        var refusal = Fetch(["--token-command", "cat tokens", .. places]);
        AssertRefused(refusal, "the server refused the user name or token");
        Assert.DoesNotContain(expired[^20..], refusal.Errors);

        Fetch(["--token-command", "head -1 tokens; sed -i 1d tokens", .. places]).Succeeded();
        Assert.Equal("", Home.Read("tokens"));
    }

    [Fact]
    public void A_token_that_expires_in_mid_run_is_replaced_and_the_run_goes_on()
    {
        var letters = Letters(30, 100_000);
        WriteMaildir("mail/v", letters);
        using var dovecot = new Dovecot(Home);
        var breaking = Proxy.BreakingEvery(1_000_000, times: 1);
        using var proxy = new Proxy(dovecot.Port) { ToClient = breaking };
        Home.Write(
            "tokens", string.Join(
                '\n', new[] { 1, -1, 2 }.Select(hours => Dovecot.Token("v", TimeSpan.FromHours(hours)))) + "\n");

        Fetch("--token-command", "head -1 tokens; sed -i 1d tokens", proxy.Url("imap", "v"), "out").Succeeded();

        Assert.Equal(letters, Stored("out"));
        Assert.Equal("", Home.Read("tokens"));
    }

    [Theory]
    [InlineData("printf 'secret\\r\\nsecond line\\n'", null)]
    [InlineData("echo hunter2", "the server refused the user name or password")]
    [InlineData("echo hunter2; exit 3", "password-command: exited with status 3")]
    [InlineData("true", "password-command: printed nothing")]
    public void A_command_can_give_the_password(string command, string refusal)
    {
        using var dovecot = new Dovecot(Home);
        Password = "not this one";

        var outcome = Fetch("--password-command", command, dovecot.Pop("u"), "-");

        if (refusal is null)
            Assert.Equal(Personal, outcome.Succeeded());
        else
            Assert.Contains(refusal, outcome.Errors);
        Assert.DoesNotContain("hunter2", outcome.Errors);
    }

    [Theory]
    [InlineData("+OK\nUSER\n.\n", "PASS ...")]
    [InlineData("+OK\nSASL PLAIN\n.\n", "-ERR bad: ...")]
    public void A_server_that_repeats_the_password_does_not_get_it_shown(string capabilities, string shown)
    {
        using var server = new LoopbackServer(caller =>
        {
            for (caller.Say("+OK\n"); caller.ReadLine() is var line;)
            {
                caller.Say(line[..4] switch
                {
                    "CAPA" => capabilities,
                    "USER" => "+OK\n",
                    "AUTH" => "+ \n",
                    _ => $"-ERR bad: {line}\n",
                });
            }
        });

        Assert.EndsWith($"{shown}\n", Fetch($"pop://u@127.0.0.1:{server.Port}", "out").Errors);
    }

    [Fact]
    public void At_a_terminal_the_password_is_asked_for_again_if_wrong_and_not_shown()
    {
        using var dovecot = new Dovecot(Home);
        Password = null;

        var shown = OnTerminal(
            $"{Binary} fetch {dovecot.Url("u")} out/", "Password for u@127.0.0.1: ", "wrong\rsecrex\x7Ft");

        Assert.Contains("1 message delivered", shown);
        Assert.DoesNotContain("secre", shown);
    }

    private static string[] Places(string scheme, int port) => scheme == "smtp"
        ? ["test:", $"smtp://u@127.0.0.1:{port}/me@localhost"]
        : [$"{scheme}://u@127.0.0.1:{port}", "out"];
}
