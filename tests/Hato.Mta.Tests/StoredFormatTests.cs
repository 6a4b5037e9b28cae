using System.Globalization;
using System.Net;
using System.Text;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Admission;
using Hato.Mta.Configuration;
using Hato.Mta.Privileges;
using Hato.Mta.Queueing;
using Hato.Mta.Routing;

namespace Hato.Mta.Tests;

/// <summary>
/// What a server has stored opens whole in every later version. If one fails, mend the code, not the fixture.
/// </summary>
public sealed class StoredFormatTests : IDisposable
{
    private const string TooNew = "it has format 2, which needs a newer Hato";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Queue_1_has_the_envelope_the_message_and_the_last_state()
    {
        const string trouble = "smtp://127.0.0.1:9: cannot connect: Network is unreachable";
        using var file = OpenQueued("queued");

        Assert.Equal(
            new Envelope { Sender = "sam@far.test", Helo = "client.far.test", Client = IPAddress.Loopback },
            file.Envelope);
        Assert.Equal((Time("10:19:14.6242999"), true), (file.Arrived, file.IsOwn));
        Assert.Equal((2, Time("10:34:14.6921636")), (file.Progress.Attempts, file.Progress.Due));
        Assert.Equal([Remote("zoë@far.test"), Remote("bob@far.test")], file.Progress.Pending);
        Assert.Equal(
            "Received: from client.far.test ([127.0.0.1])\n"
            + "\tby example.org (Hato) with UTF8SMTP id 1A2981CCF3E56B1F30; Mon, 21 Dec 2026 10:19:14 +0000\n"
            + Fixtures.Letter(1),
            TextOf(file));

        static Pending Remote(string address) => new(Target.For(address) with { Kind = TargetKind.Remote }, trouble);
    }

    [Fact]
    public void Queue_1_has_what_sendmail_left()
    {
        using var file = OpenQueued("dropped");

        Assert.Equal(new Envelope { Sender = "ann@example.org" }, file.Envelope);
        Assert.Equal([new(Target.For("zoë@far.test")), new(Target.For("ann@example.org"))], file.Progress.Pending);
        Assert.Equal($"Date: Mon, 21 Dec 2026 10:19:14 +0000\n{Fixtures.Letter(2)}", TextOf(file));
    }

    [Fact]
    public void Queue_1_names_every_kind_of_target_so() => Assert.Subset(
        Enum.GetNames<TargetKind>().ToHashSet(),
        "Address Local User Unforwarded Mailbox Refused Remote Pipe File Include Unknown Loop".Split(' ').ToHashSet());

    [Fact]
    public async Task Passwords_1_let_their_users_in()
    {
        scratch.Restore("passwords-1");
        var passwords = new PasswordFile(scratch["etc/passwords"], Assert.Fail);

        Assert.True(await passwords.VerifyAsync("ann", "sécret one"));
        Assert.True(await passwords.VerifyAsync("zoë@example.org", "two"));
        Assert.False(await passwords.VerifyAsync("ann", "two"));
    }

    [Fact]
    public void SRS_secret_1_takes_back_what_it_signed()
    {
        scratch.Restore("srs-1");

        Assert.Equal("sam@far.test", new Srs(ReadSecret(), new FirstDay()).Reverse("SRS0=BIQJSEG3=AA=far.test=sam"));
    }

    [Fact]
    public void Later_passwords_are_refused_and_kept()
    {
        scratch.Restore("passwords-1");
        scratch.RaiseVersion("etc/passwords", "hato-passwords");
        var before = scratch.Read("etc/passwords");

        var refusal = Assert.Throws<MailException>(() => PasswordFile.Set(scratch["etc/passwords"], "bob", "x", null));

        Assert.EndsWith(TooNew, refusal.Message);
        Assert.Equal(before, scratch.Read("etc/passwords"));
    }

    [Fact]
    public void A_later_SRS_secret_is_refused()
    {
        scratch.Restore("srs-1");
        scratch.RaiseVersion("var/lib/srs.key", "hato-srs");

        Assert.EndsWith(TooNew, Assert.Throws<MailException>(ReadSecret).Message);
    }

    private static DateTimeOffset Time(string time) =>
        DateTimeOffset.Parse($"2026-12-21T{time}Z", CultureInfo.InvariantCulture);

    private static string TextOf(QueueFile file)
    {
        using var received = file.ReadMessage();
        return Encoding.Latin1.GetString(received.Content.Start(int.MaxValue).Span);
    }

    private QueueFile OpenQueued(string name)
    {
        scratch.Restore("queue-1");
        return new(new OpenFile(scratch[name], OpenFlags.Read));
    }

    private byte[] ReadSecret() => Installation.ReadSecret(
        new MtaSettings(new MtaRequest(new Dictionary<string, string[]>(), scratch.Root)).Paths);

    private sealed class FirstDay : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch;
    }
}
