using System.Globalization;
using System.Text;
using Hato.Mail;
using Hato.Spam.Learning;
using Hato.Spam.Tokens;

namespace Hato.Spam.Storage;

/// <summary>
/// A model as text: a first line, a line for each example with its class, identity and features in hex, and a last
/// line.
/// </summary>
internal static class ModelDump
{
    private const string FirstLine = "hato spam model, format ";
    private const string LastLine = "end";

    public static void Write(Examples examples, TextWriter output)
    {
        output.WriteLine($"{FirstLine}{ModelFile.Format}");
        var line = new StringBuilder();
        foreach (var example in examples.All)
        {
            line.Clear().Append($"{(example.IsSpam ? "spam" : "ham")} {example.Identity.Value:x32}");
            foreach (var feature in example.Features)
                line.Append($" {feature:x8}");
            output.WriteLine(line);
        }

        output.WriteLine(LastLine);
    }

    public static Examples Read(TextReader input, string name)
    {
        if (input.ReadLine() is not { } first || !first.StartsWith(FirstLine, StringComparison.Ordinal))
            throw new MailException($"{name}:1: not what -dump writes");
        if (first[FirstLine.Length..].Trim() is var format && format != $"{ModelFile.Format}")
            throw new MailException($"{name}:1: it has format {format}, which needs a newer Hato");

        var examples = new Examples();
        for (var number = 2; input.ReadLine()?.Trim() is var line and not LastLine; number++)
        {
            examples.Apply(Parse(line ?? throw new MailException($"{name}:{number}: the dump is cut short"))
                ?? throw new MailException($"{name}:{number}: expected ham or spam, and then numbers in hex"));
        }

        return examples;
    }

    private static Lesson? Parse(string line)
    {
        if (line.Split(' ', FeatureSet.Capacity + 2) is not [("ham" or "spam") and var label, var digest, .. var words]
            || !UInt128.TryParse(digest, NumberStyles.AllowHexSpecifier, null, out var identity))
        {
            return null;
        }

        var features = Array.ConvertAll(
            words, word => uint.TryParse(word, NumberStyles.AllowHexSpecifier, null, out var feature) ? feature : 0);
        return !IsWellFormed(features) ? null : new Lesson(new MessageDigest(identity), label is "spam", features);
    }

    private static bool IsWellFormed(uint[] features) =>
        !features.Contains(0u)
        && features.Distinct().Count() == features.Length
        && features.Skip(Feature.CountInBody(features)).All(feature => (feature & Feature.InHeader) != 0);
}
