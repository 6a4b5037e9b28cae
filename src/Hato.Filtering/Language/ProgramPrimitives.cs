using System.Text;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>
/// Running programs. After its name come its arguments, as strings or lists of them, and then any options. In a dry run
/// each succeeds, prints nothing and changes nothing.
/// </summary>
internal static class ProgramPrimitives
{
    /// <summary>False if the message stays as it was, since the program did not give one back.</summary>
    [Primitive("pass-through")]
    public static Value PassThrough(FilterRun run, Value program, params ReadOnlySpan<Value> rest)
    {
        var (call, _) = Read(run, program, rest);
        var content = run.Message.Content;
        string fault;
        try
        {
            using var result = Consult(run, call, content, (2 * content.Length) + FilterLimits.GrowthBytes);
            if (result is null)
                return Value.Unspecified;
            if (result.Status == 0 && MessageIn(result.Output, run.Message) is { } output)
            {
                if (output.Length == content.Length
                    && output.OpenWindow().CommonLength(0, content.OpenWindow(), 0) == content.Length)
                {
                    output.Dispose();
                }
                else
                {
                    run.Revise(output);
                }

                return Value.Unspecified;
            }

            fault = $"{call.Program}: "
                + (result.Status != 0 ? $"exited with status {result.Status}"
                    : result.Output.Length == 0 ? "it printed nothing"
                    : "what it printed is not a message")
                + (result.Complaint == "" ? "" : $": {result.Complaint}");
        }
        catch (MailException failure)
        {
            fault = failure.Message;
        }

        run.RequireDecision().Warn($"{fault}; the message is kept as it was");
        return Value.False;
    }

    /// <summary>A program that gives no answer is an error, or a missing scanner would seem to find a virus.</summary>
    [Primitive("program-status")]
    public static long Status(FilterRun run, Value program, params ReadOnlySpan<Value> rest)
    {
        var (call, options) = Read(run, program, rest, "input");
        using var result = Ask(run, call, options, (2 * run.Message.Content.Length) + FilterLimits.GrowthBytes);
        return result?.Status ?? 0;
    }

    [Primitive("succeeds?")]
    public static bool Succeeds(FilterRun run, Value program, params ReadOnlySpan<Value> rest) =>
        Status(run, program, rest) == 0;

    /// <summary>What it printed, less the line ends at the end unless 'whole is given; or false if it failed.</summary>
    [Primitive("program-output")]
    public static string? Output(FilterRun run, Value program, params ReadOnlySpan<Value> rest)
    {
        var (call, options) = Read(run, program, rest, "input", "whole");
        using var result = Ask(run, call, options, FilterLimits.AnswerBytes);
        var text = result is null ? "" : Charsets.Guess(result.Output.Start(FilterLimits.AnswerBytes).Span, null);
        return result is { Status: not 0 } ? null : options.Has("whole") ? text : text.TrimEnd('\r', '\n');
    }

    [Primitive("pipe-to")]
    public static void PipeTo(FilterRun run, Value program, params ReadOnlySpan<Value> rest)
    {
        var (call, options) = Read(run, program, rest, "copy");
        run.Actions.Pipe(call, options.Has("copy"));
    }

    [Primitive("after-delivery")]
    public static void AfterDelivery(FilterRun run, Value program, params ReadOnlySpan<Value> rest) =>
        run.Actions.RunAfterDelivery(Read(run, program, rest).Call);

    [Primitive("sieve-program")]
    public static SieveProgram FindSieveProgram(FilterRun run, Value name) => HostOf(run).Grants.FindSieveProgram(name);

    public static IFileHost HostOf(FilterRun run) =>
        run.Host as IFileHost ?? throw Errors.General("only a filter that is read from its own file can do this");

    private static (ProgramCall Call, NamedArguments Options) Read(
        FilterRun run, Value program, ReadOnlySpan<Value> rest, params string[] options)
    {
        var path = HostOf(run).Grants.FindProgram(program);

        // A message whose body was left on its server has to be fetched whole.
        _ = run.Message.Content;
        var arguments = new List<string>();
        for (; rest is [var next, ..] && (next.AsSymbol is null || options is []); rest = rest[1..])
            arguments.AddRange((Lists.IsList(next) ? Lists.ToArray(next) : [next]).Select(ToArgument));
        var call = new ProgramCall(path, arguments);
        run.RequireDecision().CountProgram(call);
        return (call, new NamedArguments(rest, options));
    }

    // No header may keep a program from starting.
    private static string ToArgument(Value value)
    {
        var text = Texts.One(value);
        Budget.Tick(2 * Math.Min(text.Length, FilterLimits.ArgumentLength));
        return text[..Math.Min(text.Length, FilterLimits.ArgumentLength)].Replace('\0', ' ');
    }

    private static ProgramResult? Ask(FilterRun run, ProgramCall call, NamedArguments options, long mostOutput) =>
        Consult(
            run,
            call,
            options.Text("input") is { } text ? new MessageContent(Encoding.UTF8.GetBytes(text)) : run.Message.Content,
            mostOutput);

    private static ProgramResult? Consult(FilterRun run, ProgramCall call, MessageContent input, long mostOutput)
    {
        run.RequireDecision().NoteConsulted(call);
        return run.Context.Programs is { } runner
            ? HostOf(run).AwaitProgram(() => runner.Run(call, input, run.Original.Envelope, mostOutput))
            : null;
    }

    /// <summary>
    /// What a program printed, less a From line, if that is a message. "error: no such user" looks like a header too,
    /// so it must have one of the fields that it was given, and a body if it was given one.
    /// </summary>
    private static MessageContent? MessageIn(MessageContent output, Message given)
    {
        var headers = new Message(output).Headers;
        var names = given.Headers.Fields.Select(given.Headers.NameOf).ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (headers.Fields is not [var first, ..]
            || (HasBody(given.Content, given.Headers) && !HasBody(output, headers))
            || (names.Count > 0 && !headers.Fields.Select(headers.NameOf).Any(names.Contains)))
        {
            return null;
        }

        var addsFromLine =
            output.OpenWindow().Matches(0, "From "u8) && !given.Content.OpenWindow().Matches(0, "From "u8);
        return output.Slice(addsFromLine ? first.Start : 0, output.Length);
    }

    private static bool HasBody(MessageContent content, HeaderBlock headers) =>
        content.OpenWindow().SkipAny(" \t\r\n"u8, headers.Length, content.Length) < content.Length;
}
