using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Matching;

/// <summary>A compiled regular expression (SRFI 115).</summary>
internal sealed class Regexp(Value source) : HeapObject
{
    public const string Expected = "a regexp";

    private Automaton? automaton;

    public Value Source => source;

    /// <summary>Made on demand, since in an image that is being loaded the source is not yet whole.</summary>
    public Automaton Automaton => automaton ??= new(source);

    public override string Description => "regexp";

    public override void Measure(HeapMeter meter)
    {
        meter.Add(100, source);
        foreach (var instruction in automaton?.Program ?? [])
            meter.Add(32, Value.From(instruction.Set));
    }
}

internal sealed class Automaton
{
    public Automaton(Value source)
    {
        var parser = new SreParser();
        Program = RegexpCompiler.Compile(parser.Parse(source));
        (Names, PrefersLongest) = ([.. parser.Names], !parser.HasLazyRepetition);
        Prefix =
        [
            .. Program.Where(each => each.Operation != Operation.Save)
                .TakeWhile(each => each.Operation == Operation.Character).Select(each => each.Operand),
        ];
    }

    public Instruction[] Program { get; }

    /// <summary>For each submatch from the first on, its name or <c>#f</c>.</summary>
    public Value[] Names { get; }

    /// <summary>The code points with which every match starts.</summary>
    public int[] Prefix { get; }

    /// <summary>Whether the longest of the leftmost matches wins, as in POSIX, or the first, as in Perl.</summary>
    public bool PrefersLongest { get; }
}

[PrimitiveGroup("regexps")]
internal static class RegexpPrimitives
{
    [Primitive("regexp?")]
    public static bool IsRegexp(Value value) => value.Object is Regexp;

    [Primitive("compile-regexp")]
    public static Regexp Compile(Value sre)
    {
        var regexp = sre.Object as Regexp ?? new Regexp(sre);
        _ = regexp.Automaton;
        return regexp;
    }

    [Primitive("regexp->sre")]
    public static Value Source(Regexp regexp) => regexp.Source;

    [Primitive("regexp-names")]
    public static Value Names(Regexp regexp) => Lists.Of(regexp.Automaton.Names.AsSpan());

    /// <summary>
    /// A vector of the start and end of each submatch, and then the number, start and end of each repetition that was
    /// kept, with the start of the range added to each. Or else <c>#f</c>.
    /// </summary>
    [Primitive("run-regexp")]
    public static Vector? Run(Regexp regexp, SchemeString text, int start, int end, int from, bool isWhole) =>
        MatcherFor(regexp, text, start, end).Match(Argument.Within(from, end + 1) - start, isWhole) is { } found
            ? new Vector(Array.ConvertAll(found, offset => offset < 0 ? Value.False : Value.From(start + offset)))
            : null;

    /// <summary>Whether more text could make a longer match of the whole.</summary>
    [Primitive("regexp-wants-more?")]
    public static bool WantsMore(Regexp regexp, SchemeString text, bool isWhole)
    {
        var matcher = MatcherFor(regexp, text, 0, text.Length);
        return (matcher.Match(0, isWhole) is null && !isWhole) || matcher.WantsMore;
    }

    private static Matcher MatcherFor(Regexp regexp, SchemeString text, int start, int end) =>
        new(regexp.Automaton, text, start..(start + StringSearch.Part(text, start, end).Length));
}
