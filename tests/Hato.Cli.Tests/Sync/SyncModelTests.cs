using System.Diagnostics;
using Hato.Cli.Tests.Peers;

namespace Hato.Cli.Tests.Sync;

/// <summary>
/// Makes random changes on both sides, kills runs and cuts their connections, and checks that both sides end as a model
/// says. HATO_SYNC_SEQUENCES sets how many sequences each server gets, from HATO_FIRST_SEQUENCE on.
/// </summary>
public sealed class SyncModelTests : SyncTest
{
    private const int Epochs = 3;

    private readonly Dictionary<string, Letter> letters = [];
    private readonly Dictionary<string, Box> boxes = [];
    private readonly List<string> deleted = [];
    private readonly List<string> story = [];
    private OtherServer cyrus;
    private MailSide[] sides;
    private Random random;
    private int names;

    public static TheoryData<string, int> Sequences
    {
        get
        {
            var seeds = Enumerable.Range(Setting("HATO_FIRST_SEQUENCE", 0), Setting("HATO_SYNC_SEQUENCES", 2));
            return [.. seeds.SelectMany(seed => new[] { ("dovecot", seed), ("bare", seed), ("cyrus", seed) })];

            static int Setting(string name, int usual) =>
                int.TryParse(Environment.GetEnvironmentVariable(name), out var number) ? number : usual;
        }
    }

    [Theory]
    [MemberData(nameof(Sequences))]
    public void Both_sides_converge_on_the_model(string server, int seed)
    {
        random = new Random((seed * 3) + server.Length);
        if (server != "cyrus")
            Start(server == "bare" ? Bare : "");
        cyrus = server == "cyrus" ? new OtherServer("cyrus") : null;
        using var wire = new Proxy(
            cyrus?.Port ?? Server.Port)
        { ToClient = server == "bare" ? WithoutReceipts : text => text };
        sides = [cyrus is null ? Far : new AccountSide(cyrus.Port, "u", "INBOX."), Near];
        string[] command = ["sync", wire.Url("imap", "u"), "Mail", "--confirm", "*"];
        Near.Create("INBOX");
        boxes["INBOX"] = new Box();
        for (var epoch = 0; epoch <= Epochs; epoch++)
        {
            for (var interruptions = epoch == 0 ? 0 : 2; ; interruptions--)
            {
                for (var changes = 0; changes < (epoch == 0 ? 12 : 6); changes++)
                    Change(random.Next(2), epoch == 0 ? random.Next(3) : random.Next(12));
                if (interruptions == 0)
                    break;
                Interrupt(wire, command);
            }

            var outcome = Run(Binary, command);
            story.Add($"sync: {outcome}");
            Check(outcome);
        }

        Assert.Equal("0 changes pulled, 0 pushed, 0 failed\n", Run(Binary, command).Output);
        Assert.Empty(deleted.Select(MailSide.Text).Except(Trashed()));
    }

    protected override void Release()
    {
        cyrus?.Dispose();
        base.Release();
    }

    private T Pick<T>(IEnumerable<T> items) => items.ToList() is [_, ..] all ? all[random.Next(all.Count)] : default;

    // Until the sides have converged, only changes are made whose result does not depend on how far a killed run got.
    private void Change(int side, int kind)
    {
        var box = Pick(boxes.Where(each => each.Value.MayBeUsedBy(side)).Select(each => each.Key));
        var subject = Pick(letters.Where(each =>
            each.Value.MayBeUsedBy(side) && boxes[each.Value.Folder].MayBeUsedBy(side)).Select(each => each.Key));
        var letter = letters.GetValueOrDefault(subject ?? "");
        var flag = Pick("FRSk");
        var spare = Pick(boxes.Where(
            each => each.Key != "INBOX" && each.Value is { Owner: null, IsTouched: false }).Select(each => each.Key));
        Near.RenamesWhenMoving = random.Next(2) == 0;
        switch (kind)
        {
            case 0:
                Do($"create {box = $"F{++names}"}", () => sides[side].Create(box));
                boxes[box] = new Box { Owner = side };
                break;
            case 1 or 2 or 3:
                Do($"add {subject = $"m{++names}"} to {box}", () =>
                    sides[side].Put(box, $"{flag}", MailSide.Text(subject)));
                letters[subject] = new Letter(box) { Owner = side, Flags = [flag] };
                boxes[box].IsTouched = true;
                break;
            case 4 or 5 or 6 when letter is not null && letter.Flaggers.GetValueOrDefault(flag, side) == side
                && (flag != 'k' || letter.Mover is null):
                var isSet = letter.Flags.Add(flag) || !letter.Flags.Remove(flag);
                Do($"flag {subject} {flag} {isSet}", () => sides[side].Flag(subject, flag, isSet));
                (letter.Flaggers[flag], boxes[letter.Folder].IsTouched) = (side, true);
                break;
            case 7 or 8 when letter is not null && (letter.Mover ?? side) == side && box != letter.Folder
                && !letter.Flaggers.ContainsKey('k'):
                Do($"move {subject} to {box}", () => sides[side].Move(subject, box));
                boxes[box].IsTouched = boxes[letter.Folder].IsTouched = true;
                (letter.Folder, letter.Mover) = (box, side);
                break;
            case 9 when letter is { Owner: null, Mover: null, Flaggers.Count: 0 }:
                Do($"delete {subject}", () => sides[side].Delete(subject));
                (letter.Owner, boxes[letter.Folder].IsTouched) = (-1, true);
                if (random.Next(3) == 0 && boxes[letter.Folder].Owner is null && letter.Flags.Add('D'))
                    Do("and on the other side flag it", () => sides[1 - side].Flag(subject, 'D'));
                else
                    Forget(subject);
                break;
            case 10 when spare is not null:
                Do($"rename {spare} to {box = $"F{++names}"}", () => sides[side].Rename(spare, box));
                boxes.Remove(spare);
                boxes[box] = new Box { Owner = side };
                letters.Values.Where(each => each.Folder == spare).ToList().ForEach(
                    each => (each.Folder, each.Mover) = (box, side));
                break;
            case 11 when spare is not null:
                Do($"remove {spare}", () => sides[side].Remove(spare));
                boxes.Remove(spare);
                letters.Keys.Where(each => letters[each].Folder == spare).ToList().ForEach(Forget);
                break;
        }

        void Do(string what, Action change)
        {
            story.Add($"{(side == 0 ? "far" : "near")}: {what}");
            change();
        }

        void Forget(string gone)
        {
            letters.Remove(gone);
            deleted.Add(gone);
        }
    }

    private void Interrupt(Proxy wire, string[] command)
    {
        var (kind, count) = (random.Next(4), random.Next(1, 24));
        story.Add($"interruption {kind} at {count}");
        if (kind == 0)
        {
            var calls = Pick(["fsync,fdatasync,syncfs", "rename,renameat2,unlink,mkdir,rmdir"]);
            TracedCommand(["-e", $"trace={calls}", "-e", $"inject={calls}:signal=KILL:when={(count / 3) + 1}"], command);
            return;
        }

        // Before a command reaches the server, or just after, or with only the connection broken.
        Process run = null;
        count += 5;
        wire.ToServer = text =>
        {
            if (Interlocked.Decrement(ref count) != 0)
                return text;
            if (kind != 3)
                run.Kill();
            return kind == 1 ? text : null;
        };
        using (run = Process.Start(AtHome(Binary, command)))
            run.WaitForExit();
        wire.ToServer = text => text;
        Thread.Sleep(100);
    }

    private void Check(Outcome outcome)
    {
        var model = letters.Select(
            each => $"{new Shown(each.Value.Folder, each.Key, string.Concat(each.Value.Flags), "")}");
        var expected = $"{string.Join(' ', boxes.Keys.Order(StringComparer.Ordinal))}\n"
            + string.Join(", ", model.Order(StringComparer.Ordinal));
        var found = Array.ConvertAll(
            sides, side => $"{string.Join(' ', side.Folders)}\n{string.Join(", ", side.Listing)}");
        Assert.True(
            outcome.Status == 0 && found[0] == expected && found[1] == expected,
            $"{string.Join('\n', story)}\nmodel: {expected}\nfar:   {found[0]}\nnear:  {found[1]}");
        foreach (var name in boxes.Keys)
            boxes[name] = new Box();
        foreach (var (subject, letter) in letters)
            letters[subject] = new Letter(letter.Folder) { Flags = letter.Flags };
    }

    private class Owned
    {
        /// <summary>The only side that is sure to have it as the model does, if there is only one.</summary>
        public int? Owner { get; set; }

        public bool MayBeUsedBy(int side) => (Owner ?? side) == side;
    }

    private sealed class Box : Owned
    {
        public bool IsTouched { get; set; }
    }

    private sealed class Letter(string folder) : Owned
    {
        public string Folder { get; set; } = folder;

        public SortedSet<char> Flags { get; init; } = [];

        public int? Mover { get; set; }

        public Dictionary<char, int> Flaggers { get; } = [];
    }
}
