using System.Diagnostics;
using System.Text.RegularExpressions;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Mta;

/// <summary>Runs hato-mta for example.org on loopback, under the scratch directory, with the users ann and bob.</summary>
public abstract class ServerTest : BinaryTest
{
    protected const string Stranger = "sam@far.test";
    protected const string Ann = "ann@example.org";
    protected const string Letter = "From: sam@far.test\nSubject: hello\n\n.a dot\ncaf\xE9\n";

    private readonly List<IDisposable> peers = [];

    protected ServerTest()
    {
        Directory.CreateDirectory(Home["home/ann"]);
        Directory.CreateDirectory(Home["home/bob"]);
        Configure();
    }

    protected int Port { get; } = FreePort.Take();

    /// <summary>The port of every other site's server.</summary>
    protected int MxPort { get; } = FreePort.Take();

    /// <summary>The options with which 127.0.0.1 may send mail to those.</summary>
    protected string[] Relaying => ["--relay=127.0.0.1", $"--mx-port={MxPort}"];

    protected DnsServer Dns { get; } = new();

    protected Process Server { get; private set; }

    protected string Log => Home.Has("var/log/hato.log") ? Home.Read("var/log/hato.log") : "";

    protected string[] Queued => [.. Directory.GetFiles(Home["var/queue/messages"]).Select(Path.GetFileName)];

    /// <summary>What the server is started through, if anything.</summary>
    protected string[] Launcher { get; set; } = [];

    /// <summary>A message without the fields that servers have put on top of it.</summary>
    protected static string Untraced(string message) => Regex.Replace(
        message, @"\A((Return-Path|Delivered-To|X-Original-To|Received|Authentication-Results):.*\n([ \t].*\n)*)+", "");

    /// <summary>The same, for one that lacked Date and Message-Id and was the site's own.</summary>
    protected static string Uncompleted(string message) =>
        Regex.Replace(Untraced(message), @"\ADate: .*\nMessage-Id: <\w+@mx.example.org>\n", "");

    /// <summary>The same, for one that a command was given.</summary>
    protected static string Unpiped(string message) => Untraced(Regex.Replace(message, @"\AFrom .*\n", ""));

    // However busy the machine is, a quick command is over before the reply.
    protected void Configure(string more = "", string users = "(virtual-users #t) (default-folder \"~/inbox/\")") =>
        Home.Write("etc/config.scm", $"""
            ((listen "127.0.0.1") (port {Port}) (dns-server "{Dns.EndPoint}")
             (local-domains "example.org") (host "mx.example.org") (command-wait 60) {users}
             {more})
            """);

    protected ProcessStartInfo Tool(string command, params string[] arguments) =>
        AtHome(Binary, [command, $"--base={Home.Root}", .. arguments]);

    protected Outcome Mta(params string[] arguments) => Shell.Run(Tool("mta", arguments));

    protected Outcome Queue(params string[] arguments) => Shell.Run(Tool("queue", arguments));

    protected void Start(params string[] arguments)
    {
        string[] command = [.. Launcher, Binary, "mta", $"--base={Home.Root}", "--foreground", .. arguments];
        var starts = Regex.Count(Log, "started as");
        Server = Process.Start(AtHome(command[0], command[1..]));
        while (Regex.Count(Log, "started as") == starts)
        {
            if (Server.WaitForExit(5))
                Assert.Fail(Server.StandardError.ReadToEnd());
        }
    }

    protected void Stop()
    {
        Signal("TERM");
        Server.WaitForExit();
    }

    /// <summary>Has something ended with the test.</summary>
    protected T Keep<T>(T peer)
        where T : IDisposable
    {
        peers.Add(peer);
        return peer;
    }

    /// <summary>Another domain, with a server at an address of its own.</summary>
    protected SmtpSink Site(string domain)
    {
        var address = $"127.0.1.{peers.Count + 1}";
        Dns.Mx(domain, 10, $"mx.{domain}").Address($"mx.{domain}", address);
        return Keep(new SmtpSink(MxPort, address));
    }

    protected void Signal(string name) => Run("sh", "-c", $"kill -{name} {Server.Id}").Succeeded();

    protected Dialogue Connect(string from = "127.0.0.1") => new Dialogue(Port, from).Greeted();

    /// <summary>Sends a message from a stranger, and returns the reply to its data.</summary>
    protected string Send(string recipients, string text = Letter, string from = Stranger)
    {
        using var client = Connect();
        return client.Begin(from, recipients.Split(' ')).Data(text);
    }

    protected void Deliver(string recipients, string text = Letter, string from = Stranger) =>
        Assert.StartsWith("250", Send(recipients, text, from));

    protected string[] Inbox(string user) => Stored($"home/{user}/inbox");

    protected void AwaitLog(string text)
    {
        for (var clock = Stopwatch.StartNew(); !Log.Contains(text); Thread.Sleep(5))
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(1), $"\"{text}\" never came in:\n{Log}");
    }

    /// <summary>Writes cert.pem and key.pem, and returns the options that name them.</summary>
    protected string[] MakeCertificate(string name = "localhost")
    {
        Shell.Need("openssl", "openssl");
        Run("sh", "-c", "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
            + $" -subj /CN={name} -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem").Succeeded();
        return ["--tls-certificate=cert.pem", "--tls-key=key.pem"];
    }

    protected override void Release()
    {
        Server?.Kill(entireProcessTree: true);
        Server?.WaitForExit();
        peers.ForEach(peer => peer.Dispose());
        Dns.Dispose();
        Assert.DoesNotContain("internal error", Log);
    }
}
