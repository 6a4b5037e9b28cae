using System.Text;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Files;
using Hato.Mta.Queueing;
using Hato.Mta.Routing;

namespace Hato.Mta.Tests;

public sealed class QueueFileTests : IDisposable
{
    private const string Text = "Subject: x\n\n{\"attempts\":9}\n\xFF and no line end";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_crash_while_a_state_is_written_leaves_the_one_before()
    {
        var first = new Progress(
            [new Pending(Target.For("zoë@far.test") with { Sender = "owner-x@a.test" }, "a\nb")], 1, default);
        var content = new MessageContent(Encoding.Latin1.GetBytes(Text));
        QueueFile.Create(
            scratch["A"], new ReceivedMessage("A", new Envelope { Sender = "" }, content, IsOwn: true), first);
        var before = scratch.Read("A").Length;
        using (var file = Open("A"))
            file.Update(first with { Attempts = 2 });
        var whole = scratch.Read("A");

        for (var length = before; length <= whole.Length; length++)
        {
            scratch.Write("B", whole[..length]);
            using var file = Open("B");
            Assert.Equal(length >= whole.Length - 1 ? 2 : 1, file.Progress.Attempts);
            Assert.Equal(first.Pending, file.Progress.Pending);
            Assert.Equal(Text, Encoding.Latin1.GetString(file.ReadMessage().Content.Start(100).Span));
        }
    }

    [Theory]
    [InlineData("hato-queue 2\n{}\n", "needs a newer Hato")]
    [InlineData("hato-queue 1\n{}\n", "not a queue file")]
    [InlineData("", "not a queue file")]
    public void Other_files_are_refused(string text, string message)
    {
        scratch.Write("A", text);
        Assert.Contains(message, Assert.Throws<MailException>(() => Open("A")).Message);
    }

    private QueueFile Open(string name) => new(new OpenFile(scratch[name], OpenFlags.ReadWrite | OpenFlags.Append));
}
