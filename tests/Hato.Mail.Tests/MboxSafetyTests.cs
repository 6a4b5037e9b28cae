using System.Diagnostics;
using Hato.Mail.Files;
using Hato.Mail.Stores;
using static Hato.Mail.Tests.Store;

namespace Hato.Mail.Tests;

public sealed class MboxSafetyTests : IDisposable
{
    private const string Old = "Subject: old\n\nbody\n";
    private const string One = "Subject: one\n\nFrom ann@example.org Thu Aug 22 12:36:23 2002\nTo: quoted\n";
    private const string Two = "Subject: two\n\nbody\n";
    private const string Later = "Subject: later\n\nbody\n";
    private const string Before = $"{Separator}{Old}\n";
    private const string FirstEntry = $"{Separator}Subject: one\n\n>{Separator}To: quoted\n\n";
    private const string Appended = $"{FirstEntry}{Separator}{Two}\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData($"From bob@example.net Fri Aug 23 01:02:03 2002\n{Later}\n")]
    [InlineData($"\n\nFrom bob@example.net Fri Aug 23 01:02:03 2002\n{Later}\n")]
    public void A_crash_at_any_byte_of_an_append_leaves_only_whole_messages(string deliveredSince)
    {
        for (var written = 0; written <= Appended.Length; written++)
        {
            Crash(Before + Appended[..written] + deliveredSince);

            var texts = Texts(scratch["box"]).Select(text => text.TrimEnd() + "\n").ToList();

            // A line end from the later delivery can stand in for the last one or two of ours.
            var slack = deliveredSince.StartsWith('\n') ? 2 : 0;
            string[] expected =
            [
                Old,
                .. written + slack >= FirstEntry.Length ? [One] : Array.Empty<string>(),
                .. written + slack >= Appended.Length ? [Two] : Array.Empty<string>(),
                .. deliveredSince != "" ? [Later] : Array.Empty<string>(),
            ];
            Assert.True(expected.SequenceEqual(texts), $"after {written} bytes:\n{scratch.Read("box")}");
            Assert.Equal([scratch["box"]], Directory.GetFileSystemEntries(scratch.Root));
        }
    }

    [Fact]
    public void The_next_delivery_mends_a_crash_in_the_very_first_From_line()
    {
        scratch.Write(".box.hato-journal", $"hato-mbox-journal 1 0\n{Appended}");

        Write(scratch.Write("box", "From an"), FolderFormat.Mbox, new Letter(Later));

        Assert.Equal([Later], Texts(scratch["box"]));
    }

    [Fact]
    public void Zeros_left_by_a_power_cut_go_with_the_half_message()
    {
        Crash(Before + Appended[..20] + new string('\0', 100));

        Assert.Equal([Old], Texts(scratch["box"]));
    }

    [Theory]
    [InlineData("")]
    [InlineData($"{Before}{Separator}Subject: one\nStatus: RO\n\n>{Separator}To: quoted\n\n")]
    [InlineData($"{Separator}Status: RO\n{Old}\n{Appended}")]
    public void A_mailbox_that_a_reader_has_rewritten_since_is_left_alone(string rewritten)
    {
        Crash(rewritten);

        Read(scratch["box"]);

        Assert.Equal(rewritten, scratch.Read("box"));
    }

    [Fact]
    public void A_journal_from_a_later_version_is_refused_and_kept()
    {
        scratch.Write("box", Before);
        scratch.Write(".box.hato-journal", "hato-mbox-journal 2 0\n");

        Assert.Contains("needs a newer Hato", Assert.Throws<MailException>(() => Read(scratch["box"])).Message);
        Assert.True(scratch.Has(".box.hato-journal"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("0")]
    [InlineData("1\n")]
    [InlineData("4194303:another-host\n")]
    public void Another_programs_dot_lock_is_respected(string content)
    {
        scratch.Write("box.lock", content);

        Assert.Contains("still locked by another program", TryDeliver());
        Assert.Equal((Before, content), (scratch.Read("box"), scratch.Read("box.lock")));
    }

    [Fact]
    public void A_dot_lock_whose_process_is_gone_is_broken()
    {
        using var ended = Process.Start("true");
        ended.WaitForExit();
        scratch.Write("box.lock", $"{ended.Id}\n");

        Assert.Null(TryDeliver());
        Assert.False(scratch.Has("box.lock"));
    }

    [Fact]
    public void An_old_dot_lock_that_names_nobody_is_broken()
    {
        File.SetLastWriteTimeUtc(scratch.Write("box.lock", ""), DateTime.UtcNow.AddMinutes(-6));

        Assert.Null(TryDeliver());
    }

    [Fact]
    public void Another_programs_fcntl_lock_is_respected_until_it_ends()
    {
        Shell.Need("python3", "python3");
        const string hold =
            "import fcntl, sys; f = open(sys.argv[1]); fcntl.lockf(f, fcntl.LOCK_SH); print(flush=True); input()";
        using var holder = Process.Start(Shell.Command("python3", "-c", hold, scratch.Write("box", Before)));
        holder.StandardOutput.ReadLine();

        Assert.Contains("still locked by another program", TryDeliver());
        holder.StandardInput.WriteLine();
        holder.WaitForExit();
        Assert.Null(TryDeliver());
    }

    [Fact]
    public void Mail_that_arrives_during_a_read_is_left_for_the_next()
    {
        using var batches = StartReadingTwoBatches();

        Write(scratch["box"], FolderFormat.Mbox, new Letter(Later));

        Assert.True(batches.MoveNext());
        Assert.Equal([Old], batches.Current.Messages.Select(message => Letter.From(message).Text));
        Assert.False(batches.MoveNext());
    }

    [Fact]
    public void A_mailbox_rewritten_during_a_read_is_an_error()
    {
        using var batches = StartReadingTwoBatches();

        scratch.Write("box", scratch.Read("box").Insert(Separator.Length, "Status: RO\n"));

        Assert.Contains("another program rewrote it", Assert.Throws<MailException>(() => batches.MoveNext()).Message);
    }

    private IEnumerator<MessageBatch> StartReadingTwoBatches()
    {
        var path = scratch.Write("box", string.Concat(Enumerable.Repeat(Before, MailLimits.BatchMessages + 1)));
        var batches = LocalStores.OpenSource(path).Read().GetEnumerator();
        batches.MoveNext();
        return batches;
    }

    private void Crash(string mbox)
    {
        scratch.Write("box", mbox);
        scratch.Write(".box.hato-journal", $"hato-mbox-journal 1 {Before.Length}\n{Appended}");
    }

    private string TryDeliver()
    {
        var copy = new FolderCopy(
            new Letter(Later).ToMessage(), LocalStores.OpenDestination(scratch.Write("box", Before)));
        LocalDelivery.Deliver([copy], new LockWait(TimeSpan.FromMilliseconds(50), default));
        return copy.Failure;
    }
}
