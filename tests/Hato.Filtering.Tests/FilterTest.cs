using System.Text;
using Hato.Configuration;
using Hato.Delivery;
using Hato.Delivery.Destinations;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Network;

namespace Hato.Filtering.Tests;

/// <summary>A home directory in which filters deliver to ~/Mail.</summary>
public abstract class FilterTest : IDisposable
{
    protected const string Plain =
        "From: Ann <Ann@example.org>\nTo: me@example.net\nSubject: hello\nMessage-Id: <1@example.org>\n\nbody\n";

    protected Scratch Home { get; } = new();

    private protected MailSettings Settings { get; set; } = new();

    protected string Log => Home.Has(".hato/filter.log") ? File.ReadAllText(Home[".hato/filter.log"]) : "";

    public void Dispose()
    {
        Home.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static Message ToMessage(string text) => new(new MessageContent(Encoding.UTF8.GetBytes(text)));

    /// <summary>Runs one batch through a newly loaded filter.</summary>
    private protected IReadOnlyList<DeliveryResult> Deliver(string filter, params string[] messages) =>
        Load(filter).Deliver([.. messages.Select(ToMessage)], DeliveryJournal.None);

    /// <summary>What a filter leaves in the inbox.</summary>
    protected string Filed(string filter, string message = Plain)
    {
        Deliver(filter, message);
        return Assert.Single(Home.Maildir("Mail/inbox"));
    }

    protected void WriteProgram(string path, string script) =>
        File.SetUnixFileMode(Home.Write(path, $"#!/bin/sh\n{script}\n"), (UnixFileMode)0b111_000_000);

    /// <summary>For each message, the folders that it went to.</summary>
    protected string[] Sort(string filter, params string[] messages) =>
        [.. Deliver(filter, messages).Select(delivery => string.Join(' ', delivery.Folders))];

    private protected FilteredDelivery Load(string filter, double seconds = 60, double programSeconds = 60) => new(
        Home.WriteUtf8("filter.scm", filter),
        Settings with { Home = Home.Root },

        // Never reached: these tests forward only to addresses that need --allow-relay.
        new Relay(new ServerAccount(Protocol.Smtp, Home["no-socket"]), allowsRemote: false),
        new FilterLimits
        {
            Time = TimeSpan.FromSeconds(seconds),
            ProgramTime = TimeSpan.FromSeconds(programSeconds),
            MemoryBytes = 8 << 20,
        });
}
