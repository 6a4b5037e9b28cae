using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using Hato.Mail.Content;
using Hato.Mail.Files;
using Hato.Mail.Stores;
using Hato.Mail.Stores.Mbox;

namespace Hato.Mail.Tests;

public sealed class RoundTripTests : IDisposable
{
    private static readonly Gen<string> AwkwardText = Property.TextFrom(
        14, "\n", "\n", "\n\n", "\r\n", "\r", "From ", ">", ">From x\n", Store.Separator,
        "Subject: s\n", "Subject: s\r\n", " folded\n",
        "Content-Length: 1\n", "Content-Length: 7\n", "Content-Length: 60\n", "X-Mozilla-Status: 0001\n",
        "X-Gmail-Labels: Starred\n",
        "Return-Path: <mboxrd-noeol@z>\n", "Return-Path: <a b>\n", "\0", "\u00E9\u00FF", "\u00EF\u00BB\u00BF", "text");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(FolderFormat.Maildir)]
    [InlineData(FolderFormat.Mbox)]
    [InlineData(FolderFormat.Mh)]
    public void Any_bytes_come_back_exactly_and_in_order(FolderFormat format)
    {
        var texts = AwkwardText.Examples(format == FolderFormat.Mbox ? 5000 : 300);
        Letter[] letters = [.. texts.Select(text => new Letter(text, Arrived: Store.August))];

        Store.Write(scratch["folder"], format, letters[..100]);
        Store.Write(scratch["folder"], format, letters[100..]);

        Assert.Equal(letters, Store.Read(scratch["folder"]));
    }

    [Theory]
    [InlineData(FolderFormat.Maildir)]
    [InlineData(FolderFormat.Mbox)]
    [InlineData(FolderFormat.Mh)]
    public void Flags_and_dates_travel_beside_the_bytes(FolderFormat format)
    {
        var headers = Property.TextFrom(
            3, "Status: RO\n", "status: O\r\n", "X-Status: AF\n", "X-Status:\n D\n", "To: a@b\n");
        var texts = Gen.Select(headers, AwkwardText, (header, rest) => $"Subject: s\n{header}{rest}");
        Letter[] letters = [.. texts.Examples(640)
            .Select((text, i) => new Letter(text, (MessageFlags)(i % 32), Store.August.AddDays(i)))];

        Store.Write(scratch["folder"], format, letters);

        Assert.Equal(letters.Select(Comparable), Store.Read(scratch["folder"]).Select(Comparable));

        Letter Comparable(Letter letter) => format == FolderFormat.Mbox
            ? letter with { Text = Regex.Replace(letter.Text, @"(?im)^(X-)?Status:.*(\n[ \t].*)*\n?", "") }
            : letter;
    }

    [Theory]
    [InlineData(FolderFormat.Maildir)]
    [InlineData(FolderFormat.Mbox)]
    [InlineData(FolderFormat.Mh)]
    public void A_message_too_large_for_memory_comes_back_exactly(FolderFormat format)
    {
        var text = "Subject: large\n\n" + string.Concat(
            Enumerable.Repeat(">From here\nFrom there\n" + new string('x', 999), 6000));
        Store.Write(scratch["first"], format, new Letter(text), new Letter("Subject: small\n\n"));
        var second = LocalStores.OpenDestination(scratch["second"], format);

        foreach (var batch in LocalStores.OpenSource(scratch["first"]).Read())
        {
            using (batch)
                LocalDelivery.Deliver([.. batch.Messages.Select(message => new FolderCopy(message, second))]);
        }

        Assert.Equal([text, "Subject: small\n\n"], Store.Texts(scratch["second"]));
    }

    [Fact]
    public void Line_ends_convert_the_same_at_any_buffer_size()
    {
        foreach (var text in Property.TextFrom(12, "\r", "\n", "\r\n", "a").Examples(400))
        {
            for (var size = 1; size <= 4; size++)
            {
                using var content = new ContentBuilder(0, convertsCrLf: true);
                foreach (var chunk in Encoding.Latin1.GetBytes(text).Chunk(size))
                    content.Write(chunk);

                Assert.Equal(text.Replace("\r\n", "\n"), Encoding.Latin1.GetString(content.Finish().Start(100).Span));
            }
        }
    }

    [Fact]
    public void Quoting_is_the_same_at_any_buffer_size()
    {
        foreach (var text in Property.TextFrom(12, ">", ">>>>>>>", "From ", "From", "\n", "a").Examples(300))
        {
            using var file = new OpenFile(scratch.Write("text", text), OpenFlags.Read);
            for (var size = 1; size <= 9; size++)
            {
                using var quoted = new MemoryStream();
                FromQuoting.Quote(new ByteWindow(file, text.Length, size), 0, text.Length, quoted);

                Assert.Equal(Regex.Replace(text, "(?m)^(>*From )", ">$1"), Encoding.Latin1.GetString(quoted.ToArray()));
            }
        }
    }

    [Theory]
    [InlineData(FolderFormat.Maildir)]
    [InlineData(FolderFormat.Mbox)]
    [InlineData(FolderFormat.Mh)]
    public void Writers_side_by_side_lose_nothing(FolderFormat format)
    {
        string[] texts = [.. Enumerable.Range(100, 60).Select(n => $"Subject: {n}\n\n")];

        Parallel.ForEach(
            texts.Chunk(3),
            chunk => Store.Write(scratch["folder"], format, [.. chunk.Select(text => new Letter(text))]));

        Assert.Equal(
            texts.Select(text => (text, MessageFlags.None)),
            Store.Read(scratch["folder"]).Select(each => (each.Text, each.Flags)).Order());
    }
}
