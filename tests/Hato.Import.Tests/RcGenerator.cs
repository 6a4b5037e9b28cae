namespace Hato.Import.Tests;

/// <summary>Makes procmailrc files whose conditions divide real mail.</summary>
internal sealed class RcGenerator(int seed)
{
    private static readonly string[] Fields =
        ["^From.*", "^From:.*", "^Subject:.*", "^TO_", "^TO", "^(To|Cc):.*", "^Received:.*", "^Sender: *", "",
            "^[a-z-]+: "];

    private static readonly string[] Words =
    [
        "re:", "the", "fork", "ilug", @"\.com", "[0-9][0-9]", "free|money", "(spam|exmh)", "a.*e.*i", "[^a-z ]+$",
        "e?x+",
        @"()\<you\>", "yahoo", "[A-Z][A-Z][A-Z]", "linux", "m$", "^>", "^^<", "$$$", "http://[^ ]*org", "[]x[]",
        "s(a|e)*t",
    ];

    private readonly Random random = new(seed);
    private int folders;

    public string Next() =>
        "MAILDIR=$HOME/Mail\nDEFAULT=$MAILDIR/inbox/\nWORD='(the|fork)'\nKIND=plain\n" + Recipes(10, depth: 0);

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private string Recipes(int count, int depth) =>
        string.Concat(Enumerable.Range(0, count).Select(_ => Recipe(depth)));

    private string Recipe(int depth)
    {
        var start =
            $":0 {Pick("", "", "", "B", "HB")}{Pick("", "", "", "D")}"
            + $"{Pick("", "", "", "", "", "E", "E", "A", "a", "e")}";
        var conditions =
            string.Concat(Enumerable.Range(0, random.Next(depth == 0 ? 1 : 0, 3)).Select(_ => $"* {Condition()}\n"));
        var folder = $"f{folders++}{Pick("/", "/", "/.", "", "-$KIND/")}";
        return random.Next(depth < 2 ? 14 : 11) switch
        {
            < 2 => $"{start}\n{conditions}* ^Subject:.*{Pick("z", "x", "q", "j")}\n{folder}\n",
            < 6 => $"{start}c\n{conditions}{folder}\n",
            6 => $"{start}c\n{conditions}* H ?? {Pick("^From:.*@", "^Subject:.*", "^TO_")}\\/[a-c][a-z]?\n"
                + $"f{folders++}-$MATCH/\n",
            7 => $"{start}fhw\n{conditions}| formail -{Pick("I", "A", "i", "a")} '{Pick("Subject", "Sender")}: the "
                + $"fork'\n",
            8 => $"{start}\n{conditions}{{ KIND={Pick("odd", "${KIND}x", "${UNSET:-other}")} }}\n",
            9 => $"{start}\n{conditions}* ^Subject:.*zz\n/dev/null\n",
            10 => $"{start}wc\n{conditions}* ^Subject:.*k\n| grep -c {Pick("linux", "you")} >/dev/null\n:0 "
                + $"{Pick("a", "e")}c\n{folder}\n",
            11 => $"{start}wc\n{conditions}{{\n{Recipes(2, depth + 1)}:0\n{folder}\n}}\n",
            _ => $"{start}\n{conditions}{{\n{Recipes(3, depth + 1)}}}\n",
        };
    }

    private string Condition() => random.Next(14) switch
    {
        0 => $"{Pick("<", ">", "! >")} {random.Next(1000, 9000)}",
        1 => Pick("^FROM_DAEMON", "^FROM_MAILER", "! ^FROM_DAEMON"),
        2 => $"$ {Pick(Fields)}{Pick("$WORD", "${WORD}s?", @"$\KIND", "$KIND|list")}",
        3 => $"{Pick("KIND ?? ^^plain^^", "KIND ?? x$", "MATCH ?? a", @"KIND ?? \.d")}",
        4 => $"-{random.Next(9)}^0\n* {Pick("1^1", "2^0.5", "3^0", "1^1.5", "2^-1")} "
            + $"{Pick("", "! ")}{Pick(Words[..15])}",
        5 => $"-2^0\n* 1^{Pick("1", "2")} > 2000",
        6 => $"{Pick("B", "H", "HB")} ?? {Pick(Words)}",
        _ => $"{Pick("", "", "! ")}{Pick(Fields)}{Pick(Words)}",
    };
}
