using System.Text;
using Hato.Mail.Files;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;
using Hato.Scheme.Text;

namespace Hato.Filtering.Language;

/// <summary>Asking for what should become of the message, and leaving the filter.</summary>
internal static class ActionPrimitives
{
    private const int LongestReason = 500;

    /// <summary>The one address in text such as <c>Ann &lt;ann@example.org&gt;</c>.</summary>
    public static string ParseAddress(string text) =>
        AddressList.Parse(Encoding.UTF8.GetBytes(text)).ToList() is [var (address, _)]
        && address.Contains('@') && EnvelopeAddress.IsPlain(address)
            && (text.Contains('<') || !text.Trim().Contains(' '))
            ? address
            : throw Errors.General("not a mail address:", text);

    [Primitive("return")]
    public static Value Return(Machine machine, FilterRun run, Value? result = null) =>
        run.RequireDecision().Exit.Throw(machine, result ?? Value.False);

    [Primitive("discard")]
    public static Value Discard(Machine machine, FilterRun run, Value? reason = null)
    {
        CancelKeep(run, reason);
        return Return(machine, run);
    }

    [Primitive("refuse", "reject")]
    public static Value Refuse(Machine machine, FilterRun run, Value? reason = null)
    {
        RefuseAtEnd(run, reason);
        return Return(machine, run);
    }

    [Primitive("cancel-keep")]
    public static void CancelKeep(FilterRun run, Value? reason = null) => run.Actions.CancelKeep(Describe(reason));

    [Primitive("refuse-at-end")]
    public static void RefuseAtEnd(FilterRun run, Value? reason = null) => run.Actions.Refuse(Describe(reason));

    [Primitive("keep")]
    public static void Keep(FilterRun run, params ReadOnlySpan<Value> options) =>
        run.Actions.File(null, FlagsIn(new NamedArguments(options, "flags")));

    [Primitive("fileinto")]
    public static void FileInto(FilterRun run, string folder, params ReadOnlySpan<Value> options)
    {
        var given = new NamedArguments(options, "copy", "flags");
        folder = Unrooted(folder);
        var isKept = IsInbox(folder) && (run.Host is IScriptHost || !run.Context.KeepsInPlace);
        run.Actions.File(isKept ? null : folder, FlagsIn(given), given.Has("copy"));
    }

    [Primitive("redirect")]
    public static void Redirect(FilterRun run, string address, params ReadOnlySpan<Value> options) =>
        run.Actions.Forward(ParseAddress(address), new NamedArguments(options, "copy").Has("copy"));

    [Primitive("vacation")]
    public static void Answer(FilterRun run, string text, params ReadOnlySpan<Value> options) =>
        run.Actions.Answer(Vacation.Consider(
            run,
            text,
            new NamedArguments(options, "days", "seconds", "subject", "from", "addresses", "mime", "handle")));

    [Primitive("notify")]
    public static void Notify(FilterRun run, string method, params ReadOnlySpan<Value> options)
    {
        var given = new NamedArguments(options, "from", "importance", "message");
        foreach (var each in Notification.Compose(run, method, given))
            run.Actions.Notify(each);
    }

    [Primitive("notify-method?")]
    public static bool IsNotifyMethod(string method) => MailtoUri.TryParse(method) is not null;

    [Primitive("default-folder")]
    public static string DefaultFolder(FilterRun run) => run.Context.DefaultFolder;

    [Primitive("folder-exists?")]
    public static bool FolderExists(FilterRun run, string name) =>
        IsInbox(name) || run.Context.FolderExists(Unrooted(name));

    /// <summary>The name of the folder that has a use such as "\\Junk" (RFC 6154), or false.</summary>
    [Primitive("special-folder")]
    public static string? SpecialFolder(FilterRun run, string use) => run.Context.FindSpecialFolder(ParseUse(use));

    public static string ParseUse(string text) => text is ['\\', .. var name and not ""] && name.All(char.IsAsciiLetter)
        ? name
        : throw Errors.General("a special use is written as in \"\\\\Junk\", not", text);

    // Scripts from servers write "/Archive" for a folder at the top of the account.
    private static string Unrooted(string name) =>
        name is ['/', ..] && name.TrimStart('/') is var rest && !FileSystem.IsDirectory($"/{rest.Split('/')[0]}")
            ? rest
            : name;

    private static bool IsInbox(string name) => name.Equals("INBOX", StringComparison.OrdinalIgnoreCase);

    private static string[]? FlagsIn(NamedArguments options) =>
        options["flags"] is { } flags ? FlagPrimitives.Parse(flags) : null;

    private static string? Describe(Value? reason) =>
        reason is { IsTrue: true } given ? Printer.Abbreviate(given, PrintStyle.Display, LongestReason) : null;
}
