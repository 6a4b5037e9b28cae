using System.IO.Compression;
using System.Text;
using Hato.Mail.Stores;
using static Hato.Mail.Tests.Store;

namespace Hato.Mail.Tests;

public sealed class MboxDialectTests : IDisposable
{
    private const string First = "Subject: one\n\nbody\n";
    private const string Second = "Subject: two\n\nbody\n";
    private const string Both = $"{Separator}{First}\n{Separator}{Second}\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("From ann@example.org  Thu Aug 22 12:36:23 2002", "ann@example.org")]
    [InlineData("From - Thu Aug 22 12:36:23 2002", null)]
    [InlineData("From 1234567890123456789@xxx Thu Aug 22 14:36:23 +0200 2002", null)]
    [InlineData("From ann at example.org  Thu Aug 22 12:36:23 2002", "ann@example.org")]
    [InlineData("From ann Thu Aug 22 07:36:23 EST 2002", "ann")]
    [InlineData("From ann Thu Aug 22 13:36:23 2002 +0100", "ann")]
    [InlineData("From ann Thu Aug 22 12:36:23 02 remote from relay", "ann")]
    [InlineData("From \"a b\"@example.org\tThu Aug 22 12:36:23 2002", "\"a b\"@example.org")]
    [InlineData("From  Thu Aug 22 12:36:23 2002", null)]
    [InlineData("From ann Thu, 22 Aug 2002 13:36:23 +0100", "ann")]
    [InlineData("From ann 2002-08-22 12:36:23", "ann")]
    [InlineData("From ", null)]
    public void Each_form_of_From_line_gives_its_date_and_sender(string line, string sender)
    {
        var date = line == "From " ? "Date: Thu, 22 Aug 2002 12:36:23 +0000\n" : "";
        var path = scratch.Write("box", $"{line}\n{date}{First}\n{line}\n{date}{Second}\n");

        var messages = LocalStores.OpenSource(path).Read().Single().Messages;

        Assert.Equal(
            [(August, sender), (August, sender)],
            messages.Select(message => (message.Arrived.Value, message.EnvelopeSender)));
    }

    [Theory]
    [InlineData("From what I hear, it works.\nNote: it does.\n")]
    [InlineData("From ann@example.org Thu Aug 22 12:36:23 2002\nis how such a line looks.\n")]
    [InlineData("From now until 22 Aug 2002 12:00\nWhere: the hall\n")]
    [InlineData("From \nthe start.\n")]
    public void An_unquoted_From_in_a_body_is_not_a_separator(string paragraph) => Assert.Equal(
        [$"{First}\n{paragraph}", Second],
        Texts(scratch.Write("box", $"{Separator}{First}\n{paragraph}\n{Separator}{Second}\n")));

    [Fact]
    public void One_level_of_quoting_is_taken_off() => Assert.Equal(
        ["A: b\n\nFrom x\n>From y\n> From z\n>Fromage\n"],
        Texts(scratch.Write("box", $"{Separator}A: b\n\n>From x\n>>From y\n> From z\n>Fromage\n\n")));

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public void A_true_Content_Length_keeps_the_body_as_it_is(string lineEnd)
    {
        var body = $"forwarded:\n\n{Separator}Subject: inner\n\n>From kept\n";
        var outer = $"Content-Length: {body.Replace("\n", lineEnd).Length}\n\n{body}";

        var path = scratch.Write(
            "box", $"{Separator}{outer}\n{Separator}{Second}\n{Separator}{outer}\n".Replace("\n", lineEnd));

        Assert.Equal([outer, Second, outer], Texts(path));
    }

    [Theory]
    [InlineData("2")]
    [InlineData("30")]
    [InlineData("99999999999999999999")]
    [InlineData("9223372036854775807")]
    [InlineData("-5")]
    public void A_false_Content_Length_means_nothing(string length) => Assert.Equal(
        [$"Content-Length: {length}\n\nFrom x\n", Second],
        Texts(scratch.Write("box", $"{Separator}Content-Length: {length}\n\n>From x\n\n{Separator}{Second}\n")));

    [Theory]
    [InlineData("Status: RO\nX-Status: AF\n", MessageFlags.Seen | MessageFlags.Answered | MessageFlags.Flagged)]
    [InlineData("Status: O\nX-Status: TD\n", MessageFlags.Draft | MessageFlags.Deleted)]
    [InlineData("X-Mozilla-Status: 0007\n", MessageFlags.Seen | MessageFlags.Answered | MessageFlags.Flagged)]
    [InlineData("X-Mozilla-Status: 0008\nStatus: RO\n", MessageFlags.Deleted)]
    [InlineData("X-Gmail-Labels: Inbox,Opened,\n Starred\n", MessageFlags.Seen | MessageFlags.Flagged)]
    [InlineData("X-Gmail-Labels: Unread,Drafts\n", MessageFlags.Draft)]
    [InlineData("A: b\n\nStatus: RO\n", MessageFlags.None)]
    public void Status_headers_give_the_flags_and_stay_in_the_message(string headers, MessageFlags flags) =>
        Assert.Equal(
            [new Letter($"{headers}\nbody\n", flags, August)],
            Read(scratch.Write("box", $"{Separator}{headers}\nbody\n\n")));

    [Theory]
    [InlineData("crlf")]
    [InlineData("cr")]
    [InlineData("bom")]
    [InlineData("utf-16")]
    [InlineData("gzip")]
    [InlineData("gzip in two members")]
    [InlineData("blank lines first")]
    [InlineData("no blank lines")]
    public void A_mailbox_reads_the_same_however_it_was_saved(string how)
    {
        var bytes = how switch
        {
            "crlf" => Encoding.UTF8.GetBytes(Both.Replace("\n", "\r\n")),
            "cr" => Encoding.UTF8.GetBytes(Both.Replace('\n', '\r')),
            "bom" => Encoding.UTF8.GetBytes($"\uFEFF{Both}"),
            "utf-16" => Encoding.Unicode.GetBytes($"\uFEFF{Both.Replace("\n", "\r\n")}"),
            "gzip" => Gzip(Both),
            "gzip in two members" => [.. Gzip(Both[..30]), .. Gzip(Both[30..])],
            "blank lines first" => Encoding.UTF8.GetBytes($"\n\n{Both}"),
            _ => Encoding.UTF8.GetBytes($"{Separator}{First}{Separator}{Second}"),
        };

        Assert.Equal([First, Second], Texts(scratch.Write("box", bytes)));
    }

    [Fact]
    public void A_gzip_file_that_was_cut_short_is_an_error() => Assert.EndsWith(
        "box.gz: the gzip data is damaged or cut short",
        Assert.Throws<MailException>(() => Read(scratch.Write("box.gz", Gzip(Both)[..^12]))).Message);

    [Fact]
    public void An_Apple_Mail_export_is_read_from_its_directory()
    {
        scratch.Write("Inbox.mbox/table_of_contents", "\0");
        scratch.Write("Inbox.mbox/mbox", Both);

        Assert.Equal([First, Second], Texts(scratch["Inbox.mbox"]));
    }

    [Fact]
    public void A_servers_folder_data_is_skipped_and_said_to_be()
    {
        const string data = "Subject: DON'T DELETE THIS MESSAGE -- FOLDER INTERNAL DATA\nX-IMAP: 1 2\n\n";

        var batch = LocalStores.OpenSource(scratch.Write("box", $"{Separator}{data}\n{Both}")).Read().Single();

        Assert.Equal((2, 1), (batch.Messages.Count, batch.Skips.Count));
    }

    [Fact]
    public void Writing_changes_only_the_status_lines_that_are_wrong()
    {
        Write(
            scratch["box"],
            FolderFormat.Mbox,
            new Letter(
                "Status: R\nReturn-Path: <ann@example.org>\n\nFrom me\n",
                MessageFlags.Seen | MessageFlags.Flagged,
                August),
            new Letter("Status: RO\r\nX-Status: A\r\nB: c\r\n\r\n", MessageFlags.None, August.AddDays(-20)));

        Assert.Equal(
            $"{Separator}Status: R\nReturn-Path: <ann@example.org>\nX-Status: F\n\n>From me\n\n"
            + "From MAILER-DAEMON Fri Aug  2 12:36:23 2002\nB: c\r\nStatus: O\r\n\r\n\n",
            scratch.Read("box"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("\n")]
    public void Appending_to_a_mailbox_with_no_final_blank_line_keeps_both_messages(string end)
    {
        Write(scratch.Write("box", $"{Separator}{First.TrimEnd()}{end}"), FolderFormat.Mbox, new Letter(Second));

        Assert.Equal([First, Second], Texts(scratch["box"]));
    }

    private static byte[] Gzip(string text)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Encoding.UTF8.GetBytes(text));
        return packed.ToArray();
    }
}
