using System.Text.RegularExpressions;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Sync;

/// <summary>A message as a mail reader shows it. Flags are a maildir's letters, and k is the keyword "work".</summary>
public sealed record Shown(string Folder, string Subject, string Flags, string Handle)
{
    public override string ToString() => $"{Folder}: {Subject}{(Flags == "" ? "" : $" {Flags}")}";
}

/// <summary>One side of a sync, as a mail reader uses it. Messages are named by their subjects.</summary>
public abstract class MailSide
{
    public abstract string[] Folders { get; }

    public abstract Shown[] Messages { get; }

    public string[] Listing => [.. Messages.Select(each => $"{each}").Order(StringComparer.Ordinal)];

    public static string Text(string subject) =>
        $"From: ann@example.org\nSubject: {subject}\nMessage-Id: <{subject}@example.org>\n\nThe body of {subject}.\n";

    public void Add(string folder, params string[] subjects) => Put(folder, "", [.. subjects.Select(Text)]);

    public abstract void Put(string folder, string flags, params string[] texts);

    public abstract void Flag(string subject, char letter, bool isSet = true);

    public abstract void Move(string subject, string folder);

    public abstract void Delete(string subject);

    public abstract void Create(string folder);

    public abstract void Rename(string folder, string name);

    public abstract void Remove(string folder);

    protected Shown Find(string subject) => Messages.First(each => each.Subject == subject);

    protected static string SubjectOf(string text) => Regex.Match(text, @"Subject: ([^\r\n]*)").Groups[1].Value;
}

/// <summary>An account. Under a prefix, such as Cyrus's "INBOX.", its last character separates the levels too.</summary>
public sealed class AccountSide(int port, string user, string prefix = "") : MailSide
{
    private static readonly Dictionary<char, string> Names = new()
    {
        ['D'] = @"\Draft",
        ['F'] = @"\Flagged",
        ['P'] = "$Forwarded",
        ['R'] = @"\Answered",
        ['S'] = @"\Seen",
        ['T'] = @"\Deleted",
        ['k'] = "work",
    };

    public override string[] Folders =>
    [
        .. Regex.Matches(
            Run("LIST \"\" *"), "(?m)^\\* LIST \\((?![^)]*(?i:Noselect|NonExistent))[^)]*\\) \".\" \"?([^\"\r\n]+)")
            .Select(match => match.Groups[1].Value)
            .Select(name => prefix == "" || name == "INBOX" ? name : name[prefix.Length..].Replace(prefix[^1], '/'))
            .Order(StringComparer.Ordinal),
    ];

    public override Shown[] Messages
    {
        get
        {
            var folders = Folders;
            var said = Run([.. folders.SelectMany(folder => new[]
            {
                $"EXAMINE {Box(folder)}", "UID FETCH 1:* (FLAGS BODY.PEEK[HEADER.FIELDS (Subject)])",
            })]);
            return
            [
                .. folders.Zip(Regex.Split(said, @"\[UIDVALIDITY").Skip(1)).SelectMany(each =>
                    Regex.Split(each.Second, @"\* \d+ FETCH ").Skip(1).Select(reply => new Shown(
                        each.First,
                        SubjectOf(reply),
                        string.Concat(Names.Where(name => Regex.Match(reply, @"FLAGS \(([^)]*)").Groups[1].Value
                            .Split(' ').Contains(name.Value)).Select(name => name.Key)),
                        Regex.Match(reply, @"UID (\d+)").Groups[1].Value))),
            ];
        }
    }

    public string Run(params string[] commands) => ImapClient.Run(port, user, commands);

    public override void Put(string folder, string flags, params string[] texts) => Run(
        [.. texts.Select(text => Dovecot.AppendCommand(
            Box(folder).Trim('"'), text, $"({string.Join(' ', flags.Select(letter => Names[letter]))})"))]);

    public override void Flag(string subject, char letter, bool isSet = true) =>
        On(subject, $"UID STORE # {(isSet ? '+' : '-')}FLAGS ({Names[letter]})");

    public override void Move(string subject, string folder) => On(subject, $"UID MOVE # {Box(folder)}");

    public override void Delete(string subject) => On(subject, @"UID STORE # +FLAGS (\Deleted)", "UID EXPUNGE #");

    public override void Create(string folder) => Run($"CREATE {Box(folder)}");

    public override void Rename(string folder, string name) => Run($"RENAME {Box(folder)} {Box(name)}");

    public override void Remove(string folder) => Run($"DELETE {Box(folder)}");

    private string Box(string folder) =>
        $"\"{(prefix == "" || folder == "INBOX" ? folder : prefix + folder.Replace('/', prefix[^1]))}\"";

    private void On(string subject, params string[] commands)
    {
        var message = Find(subject);
        Run([$"SELECT {Box(message.Folder)}", .. commands.Select(each => each.Replace("#", message.Handle))]);
    }
}

/// <summary>Nested maildirs.</summary>
public sealed class TreeSide(string root) : MailSide
{
    private int count;

    /// <summary>Whether a message that is moved gets a new name, as with mutt, or keeps its own, as with mv.</summary>
    public bool RenamesWhenMoving { get; set; }

    public override string[] Folders => !Directory.Exists(root) ? [] :
    [
        .. Directory.GetDirectories(root, "cur", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(root, Path.GetDirectoryName(path)))
            .Order(StringComparer.Ordinal),
    ];

    public override Shown[] Messages =>
    [
        .. from folder in Folders
        from part in new[] { "new", "cur" }
        from file in Directory.GetFiles($"{root}/{folder}/{part}")
        select new Shown(folder, SubjectOf(Scratch.ReadFile(file)), LettersOf(file).Replace('a', 'k'), file),
    ];

    public string FileOf(string subject) => Find(subject).Handle;

    public override void Put(string folder, string flags, params string[] texts)
    {
        Create(folder);
        foreach (var text in texts)
        {
            File.WriteAllText($"{root}/{folder}/tmp/draft", text);
            File.Move($"{root}/{folder}/tmp/draft", PathFor(folder, NewName(), flags));
        }
    }

    public override void Flag(string subject, char letter, bool isSet = true)
    {
        var (folder, _, flags, file) = Find(subject);
        var letters = string.Concat(flags.Except([letter]).Concat(isSet ? [letter] : []).Order());
        File.Move(file, PathFor(folder, Path.GetFileName(file).Split(':')[0], letters, isRead: true), overwrite: true);
    }

    public override void Move(string subject, string folder)
    {
        var (_, _, flags, file) = Find(subject);
        Create(folder);
        File.Move(file, PathFor(folder, RenamesWhenMoving ? NewName() : Path.GetFileName(file).Split(':')[0], flags));
    }

    public override void Delete(string subject) => File.Delete(FileOf(subject));

    public override void Create(string folder) =>
        Array.ForEach(["tmp", "new", "cur"], part => Directory.CreateDirectory($"{root}/{folder}/{part}"));

    public override void Rename(string folder, string name) => Directory.Move($"{root}/{folder}", $"{root}/{name}");

    public override void Remove(string folder) => Directory.Delete($"{root}/{folder}", recursive: true);

    private static string LettersOf(string file) => file.Split(":2,") is [_, var letters] ? letters : "";

    private string NewName() => $"1700000000.R{++count}.reader";

    private string PathFor(string folder, string name, string flags, bool isRead = false)
    {
        if (flags.Contains('k'))
            File.WriteAllText($"{root}/{folder}/dovecot-keywords", "0 work\n");
        return flags == "" && !isRead
            ? $"{root}/{folder}/new/{name}"
            : $"{root}/{folder}/cur/{name}:2,{flags.Replace('k', 'a')}";
    }
}
