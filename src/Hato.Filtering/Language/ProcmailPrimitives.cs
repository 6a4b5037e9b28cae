using System.Collections.Concurrent;
using System.Text;
using Hato.Filtering.Matching;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>The message as it was at some point of a filter.</summary>
internal sealed class MessageSnapshot(MessageContent content) : HeapObject
{
    public MessageContent Content => content;

    public override string Description => "snapshot";

    public override void Measure(HeapMeter meter) => meter.Add(Math.Min(content.Length, MailLimits.InMemoryBytes));
}

/// <summary>What a filter needs to see a message as procmail does. A pattern is followed by its options.</summary>
internal static class ProcmailPrimitives
{
    private const int MostKeptCharacters = 1 << 20;

    private static readonly ConcurrentDictionary<(string Pattern, bool HeedsCase, bool IsLegacy), Egrep> Compiled = [];
    private static int keptCharacters;

    /// <summary>The text after <c>\/</c>, or else whether the pattern is found.</summary>
    [Primitive("egrep")]
    public static Value Search(FilterRun run, string pattern, params ReadOnlySpan<Value> options)
    {
        var text = TextOf(run, options);
        return Compile(pattern, options).Find(text) switch
        {
            null => Value.False,
            { Mark: { } mark, End: var end } => Value.From(
                Charsets.Guess(text[Math.Clamp(mark, 0, text.Length)..Math.Min(end, text.Length)], null)),
            _ => Value.True,
        };
    }

    /// <summary>Infinity if a match takes up no text, since it is then found without end.</summary>
    [Primitive("egrep-count")]
    public static double Count(FilterRun run, string pattern, params ReadOnlySpan<Value> options)
    {
        var text = TextOf(run, options);
        var (egrep, count) = (Compile(pattern, options), 0);
        for (var from = 0; from <= text.Length && egrep.Find(text, from) is { End: var end }; from = end, count++)
        {
            Budget.Tick();
            if (end <= from)
                return double.PositiveInfinity;
        }

        return count;
    }

    [Primitive("egrep-text")]
    public static string Text(FilterRun run, params ReadOnlySpan<Value> options)
    {
        var text = TextOf(run, options);
        Budget.Allocate(text.Length);
        return Charsets.Guess(text, null);
    }

    [Primitive("decode-header-value")]
    public static string Decode(string value)
    {
        Budget.Work(value.Length);
        return new HeaderBlock(Encoding.UTF8.GetBytes($"X:{value.Replace('\n', ' ')}\n")).Get("X") ?? "";
    }

    [Primitive("message-snapshot")]
    public static MessageSnapshot TakeSnapshot(FilterRun run) => new(run.Message.Content.Share());

    [Primitive("restore-message")]
    public static void Restore(FilterRun run, Value snapshot) => run.Revise(
        (snapshot.Object as MessageSnapshot ?? throw Errors.WrongType("a snapshot", snapshot)).Content.Share());

    private static bool Has(ReadOnlySpan<Value> options, string name)
    {
        foreach (var option in options)
        {
            if (option.Object is Symbol && Texts.Choice(option, "body", "all", "case", "windows-1252") == name)
                return true;
        }

        return false;
    }

    private static Egrep Compile(string pattern, ReadOnlySpan<Value> options)
    {
        var key = (pattern, HeedsCase: Has(options, "case"), IsLegacy: Has(options, "windows-1252"));
        if (Compiled.TryGetValue(key, out var known))
            return known;

        var expanded = pattern.Length > FilterLimits.PatternLength ? pattern : EgrepParser.ExpandShorthands(pattern);
        if (expanded.Length > FilterLimits.PatternLength)
            throw Errors.General($"a pattern may have {FilterLimits.PatternLength:N0} characters at most");
        if (Interlocked.Add(ref keptCharacters, expanded.Length + 64) > MostKeptCharacters)
        {
            Compiled.Clear();
            keptCharacters = 0;
        }

        Budget.Work(64 * expanded.Length);
        var encoding = key.IsLegacy ? Charsets.Fallback(null) : Encoding.UTF8;

        // procmail ignores case all through a pattern that has this shorthand, whatever it is told.
        return Compiled[key] =
            new Egrep(encoding.GetBytes(expanded), !key.HeedsCase || pattern.Contains("^FROM_DAEMON"));
    }

    private static ReadOnlySpan<byte> TextOf(FilterRun run, ReadOnlySpan<Value> options)
    {
        foreach (var option in options)
        {
            if (option.Object is not Symbol)
                return Encoding.UTF8.GetBytes(Texts.One(option));
        }

        return Has(options, "body") ? BodyOf(run) : Has(options, "all") ? (byte[])[.. HeaderOf(run), .. BodyOf(run)]
            : HeaderOf(run);
    }

    /// <summary>
    /// With the From line if the sender is known, a space for each fold's newline, and the blank line.
    /// </summary>
    private static byte[] HeaderOf(FilterRun run)
    {
        var (message, length) = (run.Message, run.Headers.Length);
        var fromLine = message.EnvelopeSender is { } sender
            ? Encoding.UTF8.GetBytes($"From {Printable.Line(sender)}  {FormatDate(message.Arrived ?? run.Now)}\n")
            : [];
        byte[] text = [.. fromLine, .. message.Held.Start(length).Span[..length], (byte)'\n'];
        for (var rest = text.AsSpan(); rest.IndexOf((byte)'\n') is >= 0 and var end; rest = rest[(end + 1)..])
            rest[end] = rest[(end + 1)..] is [(byte)' ' or (byte)'\t', ..] ? (byte)' ' : (byte)'\n';
        return text;

        static string FormatDate(DateTimeOffset date) => DateTemplate.Fill("%a %b %d %H:%M:%S %Y", date.LocalDateTime);
    }

    private static ReadOnlySpan<byte> BodyOf(FilterRun run)
    {
        var rest = run.Message.Content.Start(MailLimits.ParsedBytes).Span[run.Headers.Length..];
        Budget.Work(rest.Length / 8);
        return rest is [(byte)'\n', ..] or [(byte)'\r', (byte)'\n', ..] ? rest[(rest.IndexOf((byte)'\n') + 1)..] : rest;
    }
}
