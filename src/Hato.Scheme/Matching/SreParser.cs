using System.Text;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using static Hato.Scheme.Matching.Pattern;

namespace Hato.Scheme.Matching;

/// <summary>Reads the notation of SRFI 115.</summary>
internal sealed class SreParser
{
    private static readonly CharSet LineBreaks = new(['\n', '\n' + 1, '\r', '\r' + 1]);
    private static readonly CharSet WordCharacters = new(CharClasses.IsWordCharacter);

    private int size;

    /// <summary>For each submatch from the first on, its name or <c>#f</c>.</summary>
    public List<Value> Names { get; } = [];

    public bool HasLazyRepetition { get; private set; }

    public Pattern Parse(Value sre) => Parse(sre, new Mode(IgnoresCase: false, IsAscii: false, Captures: true, 0));

    private static SchemeException Invalid(Value sre) => Errors.General("not a valid regular expression:", sre);

    private static Value[] Operands(Value sre) => Lists.IsList(sre) ? Lists.ToArray(sre)[1..] : throw Invalid(sre);

    private static string? HeadOf(Value sre) => (sre.Object as Pair)?.Car.AsSymbol;

    private static Mode? ModeOf(string? head, Mode mode) => head switch
    {
        "w/case" => mode with { IgnoresCase = false },
        "w/nocase" => mode with { IgnoresCase = true },
        "w/ascii" => mode with { IsAscii = true },
        "w/unicode" => mode with { IsAscii = false },
        "w/nocapture" => mode with { Captures = false },
        _ => null,
    };

    private static Sequence Word(Pattern body) =>
        new(new Assertion(Boundary.WordStart), body, new Assertion(Boundary.WordEnd));

    private static CharSet? TrySet(Value sre, Mode outer) => HostStack.Recurse(outer.Inside(), mode => sre.Object switch
    {
        CharSet set => mode.Cased(set),
        SchemeString { Length: 1 } text => mode.Cased(CharSet.Of([text.Characters[0]])),
        Symbol name => NamedSet(name.Text, mode),
        Pair { Car.Object: SchemeString text, Cdr.IsNull: true } => mode.Cased(CharSet.Of(text.Characters.ToArray())),
        Pair => TryCombination(sre, mode),
        _ => sre.IsCharacter ? mode.Cased(CharSet.Of([sre.Character])) : null,
    });

    private static CharSet? NamedSet(string name, Mode mode)
    {
        var set = name switch
        {
            "any" => CharSet.Full,
            "nonl" => CharSet.Full - LineBreaks,
            "lower-case" or "lower" or "upper-case" or "upper" or "title-case" or "title" when mode.IgnoresCase =>
                CharClasses.Named("lower-case") | CharClasses.Named("upper-case") | CharClasses.Named("title-case"),
            "lower" or "upper" or "title" => CharClasses.Named($"{name}-case"),
            "alphabetic" or "alpha" => CharClasses.Named("letter"),
            "numeric" or "num" or "digit" => CharClasses.Named("digit"),
            "alphanumeric" or "alnum" or "alphanum" => CharClasses.Named("letter+digit"),
            "punct" => CharClasses.Named("punctuation"),
            "graph" => CharClasses.Named("graphic"),
            "white" or "space" => CharClasses.Named("whitespace"),
            "print" => CharClasses.Named("printing"),
            "control" or "cntrl" => CharClasses.Named("iso-control"),
            "xdigit" => CharClasses.Named("hex-digit"),
            "ascii" or "lower-case" or "upper-case" or "title-case" or "punctuation" or "symbol" or "graphic"
                or "whitespace" or "printing" or "hex-digit" or "blank" => CharClasses.Named(name),
            _ => null,
        };
        return set is not null && mode.IsAscii ? set & CharClasses.Ascii : set;
    }

    private static CharSet? TryCombination(Value sre, Mode mode)
    {
        var (head, operands) = (HeadOf(sre), Operands(sre));
        switch (head)
        {
            case "char-set" when operands is [{ Object: SchemeString text }]:
                return mode.Cased(CharSet.Of(text.Characters.ToArray()));
            case "/" or "char-range":
                return mode.Cased(Ranges(sre, operands));
            case "or" or "|":
                return Sets()?.Aggregate(CharSet.Empty, (a, b) => a | b);
            case "and" or "&":
                return Sets()?.Aggregate(CharSet.Full, (a, b) => a & b);
            case "-" or "difference" when operands is not []:
                return Sets()?.Aggregate((a, b) => a - b);
            case "~" or "complement":
                return Sets()?.Aggregate(NamedSet("any", mode)!, (a, b) => a - b);
            default:
                return ModeOf(head, mode) is { } inner && operands is [var only] ? TrySet(only, inner) : null;
        }

        CharSet[]? Sets() =>
            operands.Select(each => TrySet(each, mode)).TakeWhile(set => set is not null).ToArray() is var sets
            && sets.Length == operands.Length
                ? [.. sets.OfType<CharSet>()]
                : null;
    }

    private static CharSet Ranges(Value sre, Value[] operands)
    {
        Rune[] ends =
        [
            .. operands.SelectMany(each =>
                each.Object is SchemeString text ? text.Characters.ToArray() : [Argument.Character(each)]),
        ];
        return ends.Length % 2 == 0
            ? CharSet.Of(ends.Chunk(2).Select(range => (range[0].Value, range[1].Value + 1)))
            : throw Invalid(sre);
    }

    private static Pattern ParseName(Value sre, Mode mode) => sre.AsSymbol switch
    {
        "epsilon" => new Sequence(),
        "bos" => new Assertion(Boundary.TextStart),
        "eos" => new Assertion(Boundary.TextEnd),
        "bol" => new Assertion(Boundary.LineStart),
        "eol" => new Assertion(Boundary.LineEnd),
        "bow" => new Assertion(Boundary.WordStart),
        "eow" => new Assertion(Boundary.WordEnd),
        "nwb" => new Assertion(Boundary.NotWordEdge),
        "bog" => new Assertion(Boundary.GraphemeStart),
        "eog" => new Assertion(Boundary.GraphemeEnd),
        "word" => Word(new Repetition(new OneOf(WordCharacters), 1, null)),
        "grapheme" when mode.IsAscii => new OneOf(CharSet.Full),
        "grapheme" => new Sequence(
            new OneOf(CharSet.Full),
            new Repetition(new Sequence(new Assertion(Boundary.InsideGrapheme), new OneOf(CharSet.Full)), 0, null),
            new Assertion(Boundary.GraphemeEnd)),
        _ => new OneOf(TrySet(sre, mode) ?? throw Invalid(sre)),
    };

    private Pattern Parse(Value sre, Mode outer) => HostStack.Recurse(outer.Inside(), mode => sre.Object switch
    {
        SchemeString { Length: > Limits.RegexpSize } => throw RegexpCompiler.TooLarge(),
        SchemeString text => new Sequence([.. text.Characters.ToArray().Select(each => Literal(each, mode))]),
        Regexp compiled => Parse(compiled.Source, mode),
        Pair when HeadOf(sre) is { } head => ParseForm(sre, head, Operands(sre), mode),
        _ => sre.IsCharacter ? Literal(sre.Character, mode) : ParseName(sre, mode),
    });

    private Character Literal(Rune character, Mode mode) =>
        ++size > Limits.RegexpSize
            ? throw RegexpCompiler.TooLarge()
            : new(character, mode.IgnoresCase && (character.IsAscii || !mode.IsAscii));

    private Pattern ParseForm(Value sre, string head, Value[] operands, Mode mode) => (head, operands) switch
    {
        _ when ++size > Limits.RegexpSize => throw RegexpCompiler.TooLarge(),
        (":" or "seq", _) => All(operands, mode),
        ("or" or "|", _) => new Choice(Array.ConvertAll(operands, each => Parse(each, mode))),
        ("*" or "zero-or-more", _) => new Repetition(All(operands, mode), 0, null),
        ("+" or "one-or-more", _) => new Repetition(All(operands, mode), 1, null),
        ("?" or "optional", _) => new Repetition(All(operands, mode), 0, 1),
        (">=" or "at-least", [var least, .. var body]) => Counted(sre, least, Value.False, All(body, mode)),
        ("=" or "exactly", [var count, .. var body]) => Counted(sre, count, count, All(body, mode)),
        ("**" or "repeated", [var least, var most, .. var body]) => Counted(sre, least, most, All(body, mode)),
        ("*?" or "non-greedy-zero-or-more", _) => Lazily(new(All(operands, mode), 0, null)),
        ("??" or "non-greedy-optional", _) => Lazily(new(All(operands, mode), 0, 1)),
        ("**?" or "non-greedy-repeated", [var least, var most, .. var body]) =>
            Lazily(Counted(sre, least, most, All(body, mode))),
        ("$" or "submatch", _) => Capture(Value.False, operands, mode),
        ("->" or "=>" or "submatch-named", [{ Object: Symbol } name, .. var body]) => Capture(name, body, mode),
        ("*$" or "submatch-list", _) => Capture(Value.False, operands, mode, keepsAll: true),
        ("*->" or "*=>" or "submatch-named-list", [{ Object: Symbol } name, .. var body]) =>
            Capture(name, body, mode, keepsAll: true),
        ("word", _) => Word(All(operands, mode)),
        ("word+", _) => Word(new Repetition(
            new OneOf(WordCharacters & (TrySet(new Pair(Symbol.Intern("or"), sre.Cdr), mode) ?? throw Invalid(sre))),
            1,
            null)),
        ("look-ahead" or "look-behind" or "neg-look-ahead" or "neg-look-behind", _) =>
            new Look(All(operands, mode), head.EndsWith("behind", StringComparison.Ordinal), head[0] == 'n'),
        ("backref", _) => throw Errors.General("back-references are not supported:", sre),
        _ when ModeOf(head, mode) is { } inner => All(operands, inner),
        _ => new OneOf(TrySet(sre, mode) ?? throw Invalid(sre)),
    };

    private Sequence All(Value[] parts, Mode mode) => new(Array.ConvertAll(parts, each => Parse(each, mode)));

    private static Repetition Counted(Value sre, Value least, Value most, Pattern body) =>
        least is { IsFixnum: true, Bits: >= 0 } && (most.IsFalse || (most.IsFixnum && most.Bits >= least.Bits))
            ? new(body, Argument.Index(least), most.IsFalse ? null : Argument.Index(most))
            : throw Invalid(sre);

    private Repetition Lazily(Repetition repetition)
    {
        HasLazyRepetition = true;
        return repetition with { IsGreedy = false };
    }

    private Pattern Capture(Value name, Value[] body, Mode mode, bool keepsAll = false)
    {
        if (!mode.Captures)
            return All(body, mode);
        Names.Add(name);
        return new Submatch(Names.Count, All(body, mode), keepsAll);
    }

    private readonly record struct Mode(bool IgnoresCase, bool IsAscii, bool Captures, int Depth)
    {
        public Mode Inside()
        {
            Budget.Tick(64);
            return Depth < Limits.RegexpDepth
                ? this with { Depth = Depth + 1 }
                : throw Errors.General($"a regular expression is nested more than {Limits.RegexpDepth:N0} deep");
        }

        public CharSet Cased(CharSet set) =>
            !IgnoresCase ? set
            : IsAscii ? set | (CharClasses.InAnyCase(set & CharClasses.Ascii) & CharClasses.Ascii)
            : CharClasses.InAnyCase(set);
    }
}
