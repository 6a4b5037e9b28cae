using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests;

/// <summary>Verdicts, against Dovecot's. Each script is also run as the Scheme that to-scheme makes of it.</summary>
public class SievePeerTests : BinaryTest
{
    private const string Sender = "Ann+b@example.org";
    private const string Recipient = "a+Tag@ab.example";

    [Fact]
    public void Generated_scripts_agree()
    {
        var dovecot = new Pigeonhole(Home);
        string[] files = [.. SieveGenerator.Messages.Select((text, index) => Home.Write($"{index}.eml", text))];
        var count = int.Parse(Environment.GetEnvironmentVariable("HATO_SIEVE_SCRIPTS") ?? "40");

        foreach (var (index, script) in SieveGenerator.Script.Examples(count).Index())
        {
            var path = Home.Write($"{index}.sieve", script);
            var theirs = files.Select(file => dovecot.Test(path, file, Sender, Recipient)).ToArray();
            var ours = Verdicts(path, [.. files, $"--from={Sender}", $"--to={Recipient}"]);
            Assert.True(theirs.SequenceEqual(ours), $"{script}\n{string.Join('\n', [.. theirs, .. ours])}");
        }
    }

    [Theory]
    [InlineData("editheader")]
    [InlineData("include")]
    [InlineData("ihave")]
    [InlineData("mime")]
    [InlineData("regex")]
    [InlineData("scanners")]
    [InlineData("notify")]
    [InlineData("programs")]
    public void An_extensions_script_agrees(string name)
    {
        var dovecot = new Pigeonhole(Home);
        Run("cp", "-R", $"{Shell.Repository}/tests/Hato.Cli.Tests/Sieve/.", Home.Root).Succeeded();
        WriteConfig("((sieve-bin-dir \"~/bin\") (sieve-global-dir \"~/global\"))");
        Array.ForEach(["box", "box/Spam", "Mail/Spam"], folder => WriteMaildir(folder));

        var theirs = dovecot.Test(Home[$"{name}.sieve"], Home["message.eml"], Sender, Recipient);
        var ours = Verdicts($"{name}.sieve", "message.eml", "--run-programs", $"--from={Sender}", $"--to={Recipient}");

        Assert.Equal(theirs?.Split('|'), Assert.Single(ours).Split('|'));
        Assert.True(theirs.Count('|') > 2, theirs);
    }

    [Fact]
    public void A_script_agrees_over_the_corpus()
    {
        var corpus = $"{Shell.Repository}/out/corpus/maildir";
        Assert.SkipUnless(Directory.Exists(corpus), "the corpus is not here: run make out/corpus/all.mbox");
        var dovecot = new Pigeonhole(Home);
        WriteMaildir("box");
        foreach (var file in Scratch.MaildirFiles(corpus))
            File.Copy(file, Home[$"box/cur/{Path.GetFileName(file).TrimEnd('S')}"]);
        var script = Home.Write("a.sieve", File.ReadAllText($"{Shell.Repository}/tests/Hato.Cli.Tests/corpus.sieve"));

        var (ours, theirs) = (Verdicts(script, "box"), dovecot.Filter(script));

        Assert.Equal((6046, 6046), (ours.Length, theirs.Length));
        var differences = ours.Zip(theirs, (left, right) => (Ours: left.Split('|'), Theirs: right.Split('|'))).Index()
            .SelectMany(each => each.Item.Ours.Except(each.Item.Theirs).Select(place => $"{each.Index} +{place}")
                .Concat(each.Item.Theirs.Except(each.Item.Ours).Select(place => $"{each.Index} -{place}")));
        Assert.True(!differences.Any(), string.Join(' ', differences));
    }

    [Theory]
    [InlineData("keep")]
    [InlineData("fileinto \"a\";")]
    [InlineData("keep; require \"copy\";")]
    [InlineData("if true { require \"copy\"; }")]
    [InlineData("else { keep; }")]
    [InlineData("if true {} else {} else {}")]
    [InlineData("if true keep;")]
    [InlineData("if (true) {}")]
    [InlineData("if anyof () {}")]
    [InlineData("if size 5 {}")]
    [InlineData("if size :over :under 5 {}")]
    [InlineData("if header :is :contains \"a\" \"b\" {}")]
    [InlineData("if header \"a\" :is \"b\" {}")]
    [InlineData("if header :comparator \"i;ascii-numeric\" \"a\" \"b\" {}")]
    [InlineData("if header [] \"b\" {}")]
    [InlineData("redirect \"not an address\";")]
    [InlineData("redirect [\"a@example.org\", \"b@example.org\"];")]
    [InlineData("require \"envelope\"; if envelope \"date\" \"\" {}")]
    [InlineData("require \"regex\"; if header :regex \"a\" \"(\" {}")]
    [InlineData("require \"variables\"; set :lower :upper \"a\" \"\";")]
    [InlineData("require \"variables\"; set \"1\" \"\";")]
    [InlineData("require \"encoded-character\"; if header \"a\" \"${unicode:D800}\" {}")]
    [InlineData("require \"relational\"; if header :value \"more\" \"a\" \"b\" {}")]
    [InlineData("require \"index\"; if header :last \"a\" \"b\" {}")]
    [InlineData("stop; /* unfinished")]
    [InlineData("require \"regex\"; if header :regex \"a\" \"(?i)a\" {}")]
    [InlineData("require \"regex\"; if header :regex \"a\" \"a{x}\" {}")]
    [InlineData("require \"editheader\"; addheader \"a:\" \"b\";")]
    [InlineData("require \"include\"; include \"none\";")]
    [InlineData("require [\"include\", \"variables\"]; set \"a\" \"\"; global \"a\";")]
    [InlineData("require \"ihave\"; if ihave \"copy\" { frobnicate; }")]
    [InlineData("require \"foreverypart\"; foreverypart { break :name \"a\"; }")]
    [InlineData("require [\"extracttext\", \"foreverypart\", \"variables\"]; extracttext \"a\";")]
    [InlineData("require \"spamtest\"; if spamtest :percent \"1\" {}")]
    [InlineData("require \"vacation\"; vacation :seconds 1 \"a\";")]
    [InlineData("require \"enotify\"; notify :importance \"4\" \"mailto:a@example.org\";")]
    [InlineData("require [\"fileinto\", \"special-use\"]; fileinto :specialuse \"Junk\" \"a\";")]
    public void Both_refuse_a_mistake(string script)
    {
        var path = Home.Write("a.sieve", script);

        Assert.Null(new Pigeonhole(Home).Test(path, Home.Write("0.eml", Personal), Sender, Recipient));
        AssertRefused(Run(Binary, "filter", "check", "a.sieve"), "a.sieve:1:");
    }

    private string[] Verdicts(string script, params string[] arguments)
    {
        var scheme = Home.WriteUtf8("same.scm", Run(Binary, "filter", "to-scheme", script).Succeeded());
        var verdicts = Try(script);
        Assert.Equal(verdicts, Try(scheme));
        return verdicts;

        string[] Try(string filter) =>
        [
            .. Run(Binary, ["filter", "test", "--json", "--mail-dir=Mail", filter, .. arguments]).Succeeded()
                .TrimEnd().Split('\n').Select(Pigeonhole.FromHato),
        ];
    }
}
