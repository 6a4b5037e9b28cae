using Hato.Mail.Content;

namespace Hato.Mail.Tests;

public class ContentTests
{
    [Theory]
    [InlineData(10)]
    [InlineData(100_000)]
    public void New_starts_pile_up_on_content_and_outlast_it(int mostInMemory)
    {
        var random = new Random(mostInMemory);
        var expected = random.GetItems<byte>([1, 2, 3, 4], 5000);
        using var builder = new ContentBuilder(1, mostInMemory: mostInMemory);
        builder.Write(expected);
        var content = builder.Finish();

        for (var step = 0; step < 50; step++)
        {
            var (start, replaced, count) = (random.GetItems<byte>([5, 6], random.Next(60)), random.Next(80), random.Next(200));
            using (var old = content)
                (content, expected) = (old.WithStart(start, replaced), [.. start, .. expected[replaced..]]);

            MemoryStream copied = new(), streamed = new();
            content.CopyTo(copied);
            using (var stream = content.OpenStream())
                stream.CopyTo(streamed);
            Assert.Equal(expected, copied.ToArray());
            Assert.Equal(expected, streamed.ToArray());
            Assert.Equal(expected[..count], content.Start(count).ToArray());
        }
        content.Dispose();
    }
}
