using System.Text;
using Hato.Mail.Content;
using Hato.Mail.Stores;

namespace Hato.Mail.Tests;

/// <summary>A message as the tests see it. Its text is Latin-1, and so stands for exactly its bytes.</summary>
public sealed record Letter(string Text, MessageFlags Flags = MessageFlags.None, DateTimeOffset? Arrived = null)
{
    public Message ToMessage() =>
        new(new MessageContent(Encoding.Latin1.GetBytes(Text))) { Flags = Flags, Arrived = Arrived };

    public static Letter From(Message message) =>
        new(Encoding.Latin1.GetString(message.Content.Start(int.MaxValue).Span), message.Flags, message.Arrived);
}

public static class Store
{
    public const string Separator = "From ann@example.org Thu Aug 22 12:36:23 2002\n";

    public static readonly DateTimeOffset August = new(2002, 8, 22, 12, 36, 23, TimeSpan.Zero);

    public static Letter[] Read(string path) => Read(LocalStores.OpenSource(path));

    public static Letter[] Read(MessageSource source) =>
    [
        .. source.Read().SelectMany(batch =>
        {
            Assert.Empty(batch.Failures);
            using (batch)
                return batch.Messages.Select(Letter.From).ToList();
        }),
    ];

    public static string[] Texts(string path) => [.. Read(path).Select(letter => letter.Text)];

    public static void Write(string path, FolderFormat format, params Letter[] letters)
    {
        var folder = LocalStores.OpenDestination(path, format);
        FolderCopy[] copies = [.. letters.Select(letter => new FolderCopy(letter.ToMessage(), folder))];
        LocalDelivery.Deliver(copies);
        Assert.All(copies, copy => Assert.Null(copy.Failure));
    }
}
