using System.Text;
using Hato.Import.Drafting;
using Hato.Import.Reading;

namespace Hato.Import.Tests;

internal static class Samples
{
    public static TheoryData<string> Kinds => [.. Importer.All.Select(each => each.Name)];

    public static string Text(string kind) =>
        File.ReadAllText($"{Shell.Repository}/tests/Hato.Import.Tests/configs/{kind}");

    public static Translation Translate(string kind, string text, string home = "/home/ann") =>
        Importer.All.Single(each => each.Name == kind).Run(new OldFile("rc", Encoding.UTF8.GetBytes(text)), home);

    /// <summary>The code alone, on one line.</summary>
    public static string Code(this Translation translation) => string.Join(
        ' ', $"{translation}".Split('\n').Select(line => line.Trim()).Where(line => line is [not ';', ..]));
}
