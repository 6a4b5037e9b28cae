using System.Text;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scheme.Data;

internal enum ErrorKind
{
    General,
    Read,
    File,
    Syntax,
}

/// <summary>What <c>error</c> and failing primitives raise.</summary>
internal sealed class ErrorObject(Value message, Value[] irritants, ErrorKind kind = ErrorKind.General) : HeapObject
{
    public const string Expected = "an error object";

    public Value Message { get; } = message;

    public Value[] Irritants { get; } = irritants;

    public ErrorKind Kind { get; } = kind;

    /// <summary>The kind that <c>make-exception</c> was given, if that made it.</summary>
    public Symbol? KindName { get; init; }

    /// <summary>Where it was first raised, which raising it again does not change.</summary>
    public SourceLocation? Location { get; set; }

    /// <summary>The exception of a host function that it stands for, if it does.</summary>
    public Exception? Cause { get; init; }

    // Not the irritants: they may hold this object.
    public override string Description =>
        Message.Object is SchemeString ? $"error {Printer.Abbreviate(Message)}" : "error";

    public ErrorObject InProcedure(string name) => new(Value.From($"{name}: {Message.Object}"), Irritants, Kind);

    /// <summary>The message followed by the irritants, cut short if they are long.</summary>
    public string Summarize()
    {
        const int mostIrritants = 10;
        var text = new StringBuilder(Printer.Abbreviate(Message, PrintStyle.Display, maxLength: 2000));
        foreach (var irritant in Irritants.Take(mostIrritants))
            text.Append(' ').Append(Printer.Abbreviate(irritant));
        return text.Append(Irritants.Length > mostIrritants ? " ..." : "").ToString();
    }

    public override void Measure(HeapMeter meter)
    {
        meter.Add(56, Message);
        meter.AddArray(0, Irritants);
    }
}
