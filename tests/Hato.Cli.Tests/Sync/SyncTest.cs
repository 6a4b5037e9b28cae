using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Sync;

/// <summary>Syncs an account at a real Dovecot with ~/Mail, through a proxy that hears what is asked.</summary>
public abstract class SyncTest : BinaryTest
{
    /// <summary>A server with none of the extensions that make syncing easy.</summary>
    protected const string Bare = "imap_capability = IMAP4rev1 LITERAL+ NAMESPACE IDLE\n";

    private readonly ConcurrentQueue<string> heard = new();
    private readonly Scratch directory = new();

    protected SyncTest() => Near = new TreeSide(Home["Mail"]);

    protected Dovecot Server { get; private set; }

    protected Proxy Wire { get; private set; }

    protected AccountSide Far { get; private set; }

    protected TreeSide Near { get; }

    protected string Url => Wire.Url("imap", "u");

    /// <summary>All that the last run sent.</summary>
    protected string Sent => string.Concat(heard);

    /// <summary>Leaves out the UIDs that Dovecot tells even when it does not offer to.</summary>
    protected static string WithoutReceipts(string text) => Regex.Replace(text, @"\[(APPEND|COPY)UID [^]]*\] ", "");

    protected void Start(string settings = "")
    {
        Server = new Dovecot(directory, settings);
        (Far, Wire) = (new AccountSide(Server.Port, "u"), new Proxy(Server.Port));
        Wire.ToServer = text =>
        {
            heard.Enqueue(text);
            return text;
        };
        if (settings.Contains(Bare))
            Wire.ToClient = WithoutReceipts;
    }

    /// <summary>Starts with a, b and c in INBOX and d and e in Lists, on both sides.</summary>
    protected void StartAlike(string settings = "")
    {
        Start(settings);
        Far.Create("Lists");
        Far.Add("INBOX", "a", "b", "c");
        Far.Add("Lists", "d", "e");
        Sync().Succeeded();
    }

    protected Outcome Sync(params string[] options) => Hato(["sync", Url, "Mail", .. options]);

    protected Outcome Hato(params string[] arguments)
    {
        heard.Clear();
        return Run(Binary, arguments);
    }

    /// <summary>Checks what both sides show, and that another run has nothing to do.</summary>
    protected void AssertAlike(string expected, params string[] options)
    {
        Assert.Equal(expected, string.Join(", ", Far.Listing));
        Assert.Equal(expected, string.Join(", ", Near.Listing));
        Assert.Equal(Far.Folders, Near.Folders);
        AssertNothingToDo(options);
    }

    protected void AssertNothingToDo(params string[] options) =>
        Assert.Equal(new Outcome(0, "0 changes pulled, 0 pushed, 0 failed\n", ""), Sync(options));

    protected void AssertNoTransfer() => Assert.DoesNotMatch(@"APPEND|BODY\.PEEK\[\]", Sent);

    protected string[] Trashed() => [.. Stored(".hato/trash").Order(StringComparer.Ordinal)];

    protected override void Release()
    {
        Wire?.Dispose();
        Server?.Dispose();
        directory.Dispose();
    }
}
