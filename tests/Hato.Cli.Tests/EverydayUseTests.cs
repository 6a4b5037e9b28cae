using System.Text.RegularExpressions;

namespace Hato.Cli.Tests;

/// <summary>
/// Random sequences of what users do. After each step no message is nowhere, unless the user removed it, and none
/// stands twice. HATO_SEQUENCES says how many to run, and HATO_FIRST_SEQUENCE where to start.
/// </summary>
public class EverydayUseTests : BinaryTest
{
    private const int Steps = 14;
    private const int Shares = 2;

    private static readonly string[] Formats = ["maildir", "maildir", "mbox", "mh"];
    private static readonly string[] Folders = ["inbox", "work", "lists/talk", "old"];

    private readonly List<string> story = [];
    private readonly HashSet<int> removedByUser = [];
    private readonly HashSet<int> discardable = [];
    private Dovecot dovecot;
    private Random random;
    private int sequence;
    private int arrived;

    // The world as the user has named it so far.
    private string home;
    private string source;
    private string destination;
    private string filter;
    private string format;
    private bool isRemote;
    private int discarded;

    public static TheoryData<int> EachShare => [.. Enumerable.Range(0, Shares)];

    private string Root => $"{home}/{destination}";

    [Theory]
    [MemberData(nameof(EachShare))]
    public void No_message_is_lost_or_doubled(int share)
    {
        var (first, count) = (Setting("HATO_FIRST_SEQUENCE", 0), Setting("HATO_SEQUENCES", 40));
        Traced(["-e", "trace=none"], "--version").Succeeded();
        dovecot = new Dovecot(Home);
        foreach (var seed in Enumerable.Range(first, count).Where(seed => seed % Shares == share))
        {
            Begin(seed);
            for (var step = 0; step < Steps; step++)
            {
                Act();
                Check();
            }

            Finish();
            Directory.Delete(Home[home], recursive: true);
        }
    }

    [Fact]
    public void A_new_folder_that_is_renamed_after_a_kill_gets_no_second_copy()
    {
        var fetch = KillWhileFiling("\"work/.\"");
        Directory.Move(Home["Mail/work"], Home["Mail/renamed"]);

        base.Fetch(fetch).Succeeded();

        Assert.Single(Directory.GetFiles(Home["Mail/renamed"], "?"));
        Assert.Equal(2, Directory.GetFiles(Home["Mail/work"], "?").Length);
    }

    [Fact]
    public void A_message_that_is_moved_within_its_batch_after_a_kill_is_not_filed_again()
    {
        var fetch = KillWhileFiling("(if (string-suffix? \"1\" (subject)) \"play\" \"work\")");
        foreach (var file in Scratch.MaildirFiles(Home["Mail/work"]).ToList())
            File.Move(file, Home[$"Mail/play/cur/{Path.GetFileName(file)}:2,S"]);

        base.Fetch(fetch).Succeeded();

        Assert.Equal(3, Home.Maildir("Mail/work").Length + Home.Maildir("Mail/play").Length);
    }

    protected override void Release() => dovecot?.Dispose();

    private string[] KillWhileFiling(string rules)
    {
        Home.Write("in", MboxOf(Enumerable.Range(1, 3).Select(number => $"Subject: number {number}\n\nbody\n")));
        Home.Write("filter.scm", rules);
        string[] fetch = ["--no-config", "in", "--mail-dir", "Mail", "hato:filter.scm"];
        Traced(["-e", "trace=renameat2", "-e", "inject=renameat2:signal=KILL:when=2"], fetch);
        return fetch;
    }

    private static int Setting(string name, int usual) =>
        int.Parse(Environment.GetEnvironmentVariable(name) ?? $"{usual}");

    private static int[] NumbersIn(string text) =>
        [.. Regex.Matches(text, @"(?m)^Subject: number (\d+)$").Select(match => int.Parse(match.Groups[1].Value))];

    private T Any<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private void Begin(int seed)
    {
        (sequence, random, arrived, discarded) = (seed, new Random(seed), 0, -1);
        story.Clear();
        removedByUser.Clear();
        discardable.Clear();
        (home, destination, format, isRemote) = ($"home{seed}", "Mail", Any(Formats), random.Next(5) == 0);
        source = isRemote ? dovecot.Url($"u{seed}") : "in";
        filter = random.Next(4) == 0 ? null : "filter.scm";
        story.Add($"sequence {seed}: folders are {format}");
        Home.Write($"{home}/config", $"((default-format {format}))");
        if (!isRemote)
            Hato("--no-config", Home.Write("empty", ""), $"{Any(Formats)}:in");
        EditFilter();
        Arrive();
    }

    private void Act()
    {
        Action[] actions =
        [
            Arrive, Arrive, Arrive, () => Fetch(), () => Fetch(), () => Fetch(), () => Fetch("--delete"),
            () => Fetch("--delete"), () => Fetch("--delete-after=0"), () => Fetch("-f", $"Subject={random.Next(10)}"),
            KillFetch, KillFetch, EditFilter, EditFilter, RenameFilter, SortAgain, SortAgain, RemoveFolder, RemoveMessage,
            MoveMessage, RenameFolder, RenameDestination, RenameSource, MoveHome, LoseHistory, TryElsewhere,
        ];
        Any(actions)();
    }

    private void Arrive()
    {
        var letters = Enumerable.Range(0, random.Next(1, 4)).Select(_ => ++arrived)
            .Select(number =>
                $"Message-Id: <{number}@example.org>\nX-Kind: {number % 5}\nSubject: number {number}\n\nbody\n")
            .ToArray();
        story.Add($"mail arrives, up to number {arrived}");
        if (isRemote)
            dovecot.Append($"u{sequence}", "INBOX", letters);
        else
            Shell.Run(AtHome(Binary, "fetch", "-", $"{home}/{source}"), MboxOf(letters)).Succeeded();
    }

    private void EditFilter()
    {
        if (filter is null)
            return;

        discarded = random.Next(10);
        var rules = Enumerable.Range(0, 5).Select(kind =>
            $"((equal? (header \"X-Kind\") \"{kind}\") {(kind == discarded ? "(discard)" : $"\"{Any(Folders)}\"")})");
        var text = $"(cond {(random.Next(2) == 0 ? "((is-duplicate?) (discard))" : "")} {string.Join(' ', rules)})";
        story.Add($"{filter} is {text}");
        Home.Write($"{home}/{filter}", text);
    }

    private string[] Command(string from, params string[] options)
    {
        if (filter is not null)
            discardable.UnionWith(Enumerable.Range(1, arrived).Where(number => number % 5 == discarded));
        string[] target = filter is null ? [destination] : ["--mail-dir", destination, $"hato:{filter}"];
        return ["-c", "config", .. options, from, .. target];
    }

    private new void Fetch(params string[] options) => Hato(Command(source, options));

    private void KillFetch() => Kill(Command(source, random.Next(2) == 0 ? ["--delete"] : []));

    private void SortAgain()
    {
        if (filter is null || FoldersNow() is not [_, ..] folders)
            return;

        // A move is two steps, so one that is killed is run again before anything is counted.
        var command = Command(Path.GetRelativePath(Home[home], Any(folders)), "--delete");
        if (random.Next(3) == 0)
            Kill(command);
        if (random.Next(4) == 0)
            LoseHistory();
        Hato(command);
    }

    private void TryElsewhere()
    {
        if (filter is null)
            return;

        Hato("-c", "config", "--mail-dir", "trial", source, $"hato:{filter}");
        Directory.Delete(Home[$"{home}/trial"], recursive: true);
    }

    private void RemoveFolder()
    {
        if (FoldersNow() is [_, ..] folders)
            Remove(Any(folders));
    }

    private void RemoveMessage()
    {
        if (format != "mbox" && FilesUnder(Root).Where(file => NumbersIn(Scratch.ReadFile(file)) is [_]).ToList() is [_, ..] files)
            Remove(Any(files));
    }

    // What the source still has is not lost yet, and must stay somewhere.
    private void Remove(string path)
    {
        story.Add($"the user removes {path}");
        removedByUser.UnionWith(NumbersUnder(path).Except(InSource()));
        Run("rm", "-r", path).Succeeded();
    }

    private void MoveMessage()
    {
        if (format == "maildir" && filter is not null && FilesUnder(Root).ToList() is [_, ..] files)
        {
            var (file, folder) = (Any(files), WriteMaildir($"{Root}/{Any(Folders)}"));
            Move(file, Home[$"{folder}/cur/{Path.GetFileName(file).Split(':')[0]}:2,S"]);
        }
    }

    private void RenameFolder()
    {
        if (filter is not null && FoldersNow() is [_, ..] folders)
            Move(Any(folders), Home[$"{Root}/renamed{story.Count}"]);
    }

    // Each of these may bring an earlier name back.
    private void RenameFilter() => Rename(ref filter, "filter.scm", "other.scm");

    private void RenameDestination() => Rename(ref destination, "Mail", "Post");

    private void RenameSource()
    {
        if (isRemote)
            source = Any([dovecot.Url($"u{sequence}"), dovecot.Pop($"u{sequence}")]);
        else
            Rename(ref source, "in", "spool");
    }

    private void MoveHome()
    {
        var moved = home.StartsWith("home") ? $"moved{sequence}" : $"home{sequence}";
        Move(Home[home], Home[home = moved]);
    }

    private void Rename(ref string name, string one, string other)
    {
        if (name is not null)
            Move(Home[$"{home}/{name}"], Home[$"{home}/{name = (name == one ? other : one)}"]);
    }

    private void Move(string from, string to)
    {
        story.Add($"the user moves {from} to {to}");
        if (from != to && Path.Exists(from))
            Directory.Move(from, to);
    }

    private void LoseHistory()
    {
        story.Add("the history is lost");
        Run("rm", "-rf", $"{home}/.hato/fetch", random.Next(2) == 0 ? $"{home}/.hato/msgid.db" : "nothing").Succeeded();
    }

    private void Kill(string[] arguments)
    {
        var (call, most) = Any([("fdatasync", 20), ("fsync", 12), ("renameat2", 4), ("unlink", 4), ("write", 4)]);
        var fault = $"inject={call}:signal=KILL:when={random.Next(1, most + 1)}";
        Start(["strace", "-f", "-qq", "-o", "/dev/null", "-e", $"trace={call}", "-e", fault, Binary, "fetch",
            .. arguments]);

        // Only Hato can make sense of an mbox that it was killed in the middle of.
        foreach (var journal in Directory.GetFiles(Home[home], ".*.hato-*", SearchOption.AllDirectories).Order())
        {
            if (Regex.Replace(journal, @"/\.([^/]*)\.hato-(journal|cut)$", "/$1") is var mbox && mbox != journal)
                Hato("--no-config", mbox, "null:");
        }
    }

    private void Hato(params string[] arguments)
    {
        var outcome = Start([Binary, "fetch", .. arguments]);
        Assert.True(outcome.Status == 0, Tell("it failed"));
    }

    private Outcome Start(string[] command)
    {
        var start = AtHome(command[0], command[1..]);
        (start.WorkingDirectory, start.Environment["HOME"]) = (Home[home], Home[home]);
        var outcome = Shell.Run(start);
        story.Add($"{string.Join(' ', command)}\n    {(outcome.Output + outcome.Errors).ReplaceLineEndings("; ")}");
        return outcome;
    }

    private IEnumerable<string> FilesUnder(string path) => File.Exists(path = Path.Combine(Home.Root, path)) ? [path]
        : !Directory.Exists(path) ? []
        : Directory.GetFiles(path, "*", SearchOption.AllDirectories).Where(
            file => Path.GetFileName(file)[0] != '.').Order();

    private int[] NumbersUnder(string path) =>
        [.. FilesUnder(path).SelectMany(file => NumbersIn(Scratch.ReadFile(file)))];

    private List<string> FoldersNow() =>
    [
        .. FilesUnder(Root).Where(file => NumbersIn(Scratch.ReadFile(file)) is not [])
            .Select(file =>
                format == "mbox" ? file : Regex.Replace(file, format == "mh" ? "/[^/]*$" : "/[^/]*/[^/]*$", ""))
            .Distinct(),
    ];

    private int[] InSource() =>
        isRemote ? NumbersIn(string.Concat(dovecot.Messages($"u{sequence}"))) : NumbersUnder($"{home}/{source}");

    private void Check()
    {
        var (filed, trashed) = (NumbersUnder(Root), NumbersUnder($"{home}/.hato/trash"));
        Require("is nowhere", Enumerable.Range(1, arrived).Except(
            [.. InSource(), .. filed, .. trashed, .. removedByUser]));
        Require("stands twice", filed.CountBy(number => number).Where(each => each.Value > 1).Select(each => each.Key));

        // A kill may leave in the trash the spare of a message that is filed.
        Require("was discarded against the filter's rules", trashed.Except(
            [.. discardable, .. filed, .. removedByUser]));
    }

    /// <summary>Whatever came before, a move with a filter that keeps everything leaves nothing behind.</summary>
    private void Finish()
    {
        if (filter is not null)
            Home.Write($"{home}/{filter}", "#f");
        discarded = -1;
        Fetch("--delete");
        Check();
        Require("was left in the source", InSource());
    }

    private void Require(string fault, IEnumerable<int> numbers) =>
        Assert.True(!numbers.Any(), numbers.Any() ? Tell($"number {string.Join(", ", numbers)} {fault}") : "");

    private string Tell(string end) =>
        $"{string.Join('\n', story)}\n{end}".Replace($"{Home.Root}/", "").Replace(Binary, "hato");
}
