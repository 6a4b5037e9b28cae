using System.Globalization;
using System.Text;
using Hato.Mail;
using Hato.Spam.Learning;
using Hato.Spam.Tokens;

namespace Hato.Spam.Storage;

/// <summary>
/// A model as text: a first line, a line for each example, and a last line. An example has its class, and in hex its
/// identity, time, sender and features, and after a tab its name. Format 1 has no time, sender or name.
/// </summary>
internal static class ModelDump
{
    private const string FirstLine = "hato spam model, format ";
    private const string LastLine = "end";
    private const int LongestName = 8192;

    public static void Write(Examples examples, TextWriter output)
    {
        // In the oldest format that holds it all, so that an earlier Hato can have back what it taught.
        var format = examples.All.Any(example => example.Provenance.IsKnown) ? ModelFile.Format : 1;
        output.WriteLine($"{FirstLine}{format}");
        var line = new StringBuilder();
        foreach (var (identity, isSpam, features, (time, sender, name)) in examples.All)
        {
            line.Clear().Append($"{(isSpam ? "spam" : "ham")} {identity.Value:x32}");
            foreach (var number in format == 1 ? features : [time, sender, .. features])
                line.Append($" {number:x8}");
            output.WriteLine(name is "" ? line : line.Append($"\t{name}"));
        }

        output.WriteLine(LastLine);
    }

    public static Examples Read(TextReader input, string name)
    {
        if (input.ReadLine() is not { } first || !first.StartsWith(FirstLine, StringComparison.Ordinal))
            throw new MailException($"{name}:1: not what -dump writes");
        var format = first[FirstLine.Length..].Trim();
        if (format is not ("1" or "2"))
            throw new MailException($"{name}:1: it has format {format}, which needs a newer Hato");

        var examples = new Examples();
        for (var number = 2; input.ReadLine() is var line && line?.Trim() is not LastLine; number++)
        {
            var text = line ?? throw new MailException($"{name}:{number}: the dump is cut short");
            examples.Apply(Parse(text, position: format is "1" ? number - 2 : null)
                ?? throw new MailException($"{name}:{number}: expected ham or spam, and then numbers in hex"));
        }

        return examples;
    }

    /// <param name="line">A line for an example.</param>
    /// <param name="position">Its place among the examples, in a dump of format 1.</param>
    private static Lesson? Parse(string line, int? position)
    {
        var parts = position is null ? line.Split('\t', 2) : [line];
        var fields = parts[0].Trim().Split(' ', FeatureSet.Capacity + 4);
        if (fields is not [("ham" or "spam") and var label, var digest, .. var words]
            || !UInt128.TryParse(digest, NumberStyles.AllowHexSpecifier, null, out var identity))
        {
            return null;
        }

        var numbers = new uint[words.Length];
        for (var i = 0; i < words.Length; i++)
        {
            if (!uint.TryParse(words[i], NumberStyles.AllowHexSpecifier, null, out numbers[i]))
                return null;
        }

        var name = Printable.Line(parts.ElementAtOrDefault(1) ?? "");
        var (provenance, features) = position is { } place ? (Provenance.Unknown(place), numbers)
            : numbers is [var time, var sender, .. var rest] ? (new Provenance(time, sender, name), rest)
            : (null, numbers);
        return provenance is null || name.Length > LongestName || !IsWellFormed(features)
            ? null
            : new Lesson(new MessageDigest(identity), label is "spam", features, provenance);
    }

    private static bool IsWellFormed(uint[] features) =>
        !features.Contains(0u)
        && features.Distinct().Count() == features.Length
        && features.SkipWhile(feature => (feature & Feature.InHeader) == 0)
            .All(feature => (feature & Feature.InHeader) != 0);
}
