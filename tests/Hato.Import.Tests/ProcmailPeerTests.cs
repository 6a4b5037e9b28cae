using System.Text.RegularExpressions;
using Hato.Cli.Tests;

namespace Hato.Import.Tests;

/// <summary>Real mail goes through procmail and through the translation, and has to land in the same folders.</summary>
public class ProcmailPeerTests : BinaryTest
{
    private static readonly int Files = int.Parse(Environment.GetEnvironmentVariable("HATO_PROCMAIL_FILES") ?? "4");
    private static readonly int Stride = int.Parse(Environment.GetEnvironmentVariable("HATO_PROCMAIL_STRIDE") ?? "60");

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, Files)];

    [Fact]
    public void A_file_with_every_feature_files_alike() => Compare(Samples.Text("procmail"), first: 0);

    [Fact]
    public void Included_files_file_alike()
    {
        foreach (var home in new[] { "old", "new" })
        {
            Home.Write(
                $"{home}/Mail/lists.rc", ":0\n* $ ^List-Id:.*$LIST\n{ SWITCHRC }\n:0 c\n* ^List-Id\nnot-$LIST/\n");
            Home.Write($"{home}/Mail/last.rc", ":0\n* 1^1 B ?? ^>\n{ }\nN=$=\n:0\n* $ $N^0\n* -4^0\nquotes/\n");
        }

        Compare(
            "MAILDIR=Mail\nDEFAULT=inbox\nLIST=fork\nINCLUDERC=lists.rc\nLIST=ilug INCLUDERC=lists.rc\n"
            + ":0\n* ^Subject:.*re:\n{ SWITCHRC=last.rc }\n:0\nrest/\n",
            first: 1);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_generated_file_files_alike(int seed) => Compare(new RcGenerator(seed).Next(), first: seed);

    private void Compare(string rc, int first)
    {
        Shell.Need("procmail", "procmail");
        var corpus = $"{Shell.Repository}/out/corpus/maildir";
        Assert.SkipUnless(Directory.Exists(corpus), "needs the corpus: run make peers");
        var files = Scratch.MaildirFiles(corpus).Where((_, index) => index % Stride == first % Stride).ToList();
        WriteMaildir("in", [.. files.Select((file, index) => $"X-Number: {index}\n{Scratch.ReadFile(file)}")]);
        Array.ForEach(["old/Mail/large", "new/Mail"], path => Directory.CreateDirectory(Home[path]));
        Home.Write("rc", rc);

        // procmail takes neither its home nor its last resort from the environment.
        Run("sh", "-c", "cd old; for each in ../in/new/*; do procmail -m HOME=\"$PWD\" ORGMAIL=\"$PWD/lost\" "
            + "DEFAULT=\"$PWD/lost\" \"$HOME/rc\" <\"$each\" 2>>../complaints; done").Succeeded();
        Run("env", $"HOME={Home["new"]}", Binary, "import", "--write", "rc").Succeeded();
        Run("env", $"HOME={Home["new"]}", Binary, "fetch", "in").Succeeded();

        var (expected, actual) = (Filings("old"), Filings("new"));
        var wrong = expected.Except(actual).Select(each => $"only procmail: {each}")
            .Concat(actual.Except(expected).Select(each => $"only Hato: {each}")).ToList();
        Assert.True(wrong is [],
            $"{wrong.Count} differ: {string.Join(", ", wrong.OrderBy(each => each.Split(' ')[^1]).Take(8))}\n{rc}");
        Assert.True(expected.Count >= files.Count / 2);
    }

    /// <summary>Each folder, in a spelling that shows its format, with the number of each message in it.</summary>
    private HashSet<string> Filings(string home) =>
    [
        .. from file in Directory.GetFiles(Home[$"{home}/Mail"], "*", SearchOption.AllDirectories)
           let folder = Regex.Replace(Path.GetRelativePath(Home[home], file), @"(?<=/)(?:(?:new|cur)/.*|(\d+))$",
               each => each.Groups[1].Success ? "." : "")
           from number in Regex.Matches(Scratch.ReadFile(file), @"(?m)^X-Number: (\d+)$")
           select $"{folder} {number.Groups[1]}",
    ];
}
