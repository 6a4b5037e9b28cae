using Hato.Filtering.Databases;
using Hato.Filtering.Verdicts;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;
using Hato.Spam.Learning;

namespace Hato.Filtering.Language;

/// <summary>A verdict in the making: what a filter has asked for and written, none of which is done yet.</summary>
internal sealed class Decision : HeapObject
{
    private long written;
    private long argumentLength;
    private int programs;

    public Actions Actions { get; } = new();

    public DatabaseChanges? Changes { get; private set; }

    /// <summary>Where <c>return</c> goes.</summary>
    public Continuation Exit { get; init; } = Continuation.Outermost;

    /// <summary>The programs that have been asked something, or in a dry run would have been.</summary>
    public IReadOnlyList<ProgramCall> Consulted { get; private set; } = [];

    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <summary>The last header that was asked for in vain, which may explain a stray <c>#f</c>.</summary>
    public string? MissingHeader { get; set; }

    /// <summary>Whether a result names an address. One with a slash before its @ is a folder.</summary>
    public static bool IsAddress(string result) =>
        result.IndexOf('@') is >= 0 and var at && !result.AsSpan(0, at).Contains('/');

    public void Warn(string text) => Warnings = [.. Warnings, text];

    public void NoteConsulted(ProgramCall call) => Consulted = [.. Consulted, call];

    /// <summary>Pays for a program that is run, now or later.</summary>
    public void CountProgram(ProgramCall call)
    {
        argumentLength += call.Arguments.Sum(argument => argument.Length);
        if (++programs > FilterLimits.Programs)
            throw Errors.General($"a filter may run {FilterLimits.Programs} programs for one message");
    }

    public void Write(KeyValueFile file, string key, string? value)
    {
        Changes ??= new DatabaseChanges();
        if (Changes.TryGet(file, key, out var replaced))
            written -= key.Length + (replaced?.Length ?? 0);
        written += key.Length + (value?.Length ?? 0);
        if (written > FilterLimits.DatabaseWrites)
        {
            throw Errors.General(
                $"a filter may write {FilterLimits.DatabaseWrites:N0} characters to databases for one message");
        }

        Changes.Set(file, key, value);
    }

    public void Teach(string model, Lesson lesson)
    {
        var lessons = (Changes ??= new DatabaseChanges()).Lessons;
        lessons.Clear();
        lessons.Add((model, lesson));
    }

    /// <summary>Adds the destinations that the result names to those that were asked for on the way.</summary>
    public Verdict Conclude(Value result)
    {
        var items = Lists.IsList(result) ? Lists.ToArray(result) : result.IsFalse || result.IsUnspecified
            ? []
            : [result];
        if (items.Length > FilterLimits.Destinations)
            throw Errors.General($"the result names more than {FilterLimits.Destinations} destinations");
        foreach (var item in items)
        {
            var name = item.AsString ?? (item.IsFalse || item.IsUnspecified ? null
                : throw Errors.General(
                    $"the result should be a string or a list of strings, not {Printer.Abbreviate(result)}"));
            if (name is not null && IsAddress(name))
                Actions.Forward(name);
            else
                Actions.File(name);
        }

        return Actions.ToVerdict(endsWithFalse: !result.IsUnspecified) with { Changes = Changes };
    }

    public override void Measure(HeapMeter meter) =>
        meter.Add(200 + (2 * (written + argumentLength)) + Actions.HeldBytes, Exit);
}
