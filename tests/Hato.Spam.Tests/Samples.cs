using System.Text;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Spam.Learning;
using Hato.Spam.Tokens;

namespace Hato.Spam.Tests;

internal static class Samples
{
    public static Message Of(byte[] bytes) => new(new MessageContent(bytes));

    public static Message Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    public static Lesson Taught(string text, bool? isSpam) => Lesson.Of(Of(text), isSpam, new Tokenizer());

    /// <summary>A message of phrases drawn at random.</summary>
    public static string Drawn(Random random, string[] phrases, string separator = " ") =>
        $"Message-Id: <{random.Next()}@example.org>\n\n{string.Join(separator, random.GetItems(phrases, 10))}\n";
}
