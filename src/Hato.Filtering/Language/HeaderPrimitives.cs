using System.Text.RegularExpressions;
using Hato.Mail;
using Hato.Mail.Headers;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using MimeKit.Utils;

namespace Hato.Filtering.Language;

/// <summary>The message and its header.</summary>
internal static partial class HeaderPrimitives
{
    [Primitive("current-mail")]
    public static FilterRun? CurrentMail(FilterRun run) => run.HasMessage ? run : null;

    [Primitive("mail?")]
    public static bool IsMail(Value value) => value.Object is FilterRun;

    [Primitive("mail-text")]
    public static string MailText(Value mail)
    {
        var content = AsMail(mail).Message.Content;
        Budget.Allocate(content.Length);
        return Charsets.Guess(content.Start(int.MaxValue).Span, null);
    }

    [Primitive("mail-headers")]
    public static Value MailHeaders(Value mail) => Headers(AsMail(mail));

    [Primitive("headers")]
    public static Value Headers(FilterRun run) => Lists.Of(run.Headers.All.Select(header =>
        (Value)new Pair(Value.From(header.Name.ToLowerInvariant()), Value.From(header.Value))));

    [Primitive("header")]
    public static Value Header(FilterRun run, Value name, Value? otherwise = null) =>
        run.Headers.Get(FieldName(name)) is { } value ? Value.From(value) : Otherwise(run, name, otherwise);

    [Primitive("raw-header")]
    public static Value RawHeader(FilterRun run, Value name, Value? otherwise = null) =>
        run.Headers.GetRaw(FieldName(name)) is { } value ? Value.From(value) : Otherwise(run, name, otherwise);

    [Primitive("subject")]
    public static string? Subject(FilterRun run) => Find(run, "Subject");

    [Primitive("message-id")]
    public static string? MessageId(FilterRun run) => Find(run, "Message-Id");

    [Primitive("mailer")]
    public static string? Mailer(FilterRun run) => run.Headers.Get("User-Agent") ?? Find(run, "X-Mailer");

    [Primitive("date")]
    public static string Date(FilterRun run) =>
        run.Headers.Get("Date") ?? DateUtils.FormatDate(run.Message.Arrived ?? DateTimeOffset.Now);

    [Primitive("content-length", "size")]
    public static long Size(FilterRun run) => run.Message.Content.Length;

    /// <summary>The flags and keywords that it came with, by their IMAP names.</summary>
    [Primitive("message-flags")]
    public static Value Flags(FilterRun run) => Texts.ToList(FlagsOf(run.Original));

    [Primitive("has-flag?")]
    public static bool HasFlag(FilterRun run, string name) =>
        FlagsOf(run.Original).Contains(name, StringComparer.OrdinalIgnoreCase);

    [Primitive("source-folder")]
    public static string? SourceFolder(FilterRun run) => run.Context.SourceFolder;

    /// <summary>The id in a List-Id or X-Mailing-List value: what is in angle brackets, else a likely word.</summary>
    [Primitive("auto-list-name")]
    public static string? ListId(string value)
    {
        var words = value.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        var id = Bracketed().Match(value) is { Success: true } bracketed ? bracketed.Groups[1].Value.Trim()
            : words is [var first, ..] && first.Contains('.') ? first
            : words.LastOrDefault("");
        return id.All(char.IsAsciiDigit) ? null : id;
    }

    /// <summary>
    /// A folder for a list: the first label of its id, in lower case, with nothing left that means a path.
    /// </summary>
    [Primitive("auto-list-dest")]
    public static string? ListFolder(string id, Value? mail = null) =>
        NotPlain().Replace(id.Split('.', '@')[0].ToLowerInvariant(), "-") is { Length: > 0 } name ? name : null;

    public static FilterRun AsMail(Value mail) =>
        mail.Object as FilterRun ?? throw Errors.WrongType(FilterRun.Expected, mail);

    public static string FieldName(Value name) => name.Object is Symbol symbol ? symbol.Text : Argument.Text(name);

    /// <summary>Notes that a header was asked for in vain, and gives null.</summary>
    public static string? Missing(FilterRun run, string name)
    {
        run.Decision?.MissingHeader = name;
        return null;
    }

    private static IEnumerable<string> FlagsOf(Message message) =>
        new[] { @"\Seen", @"\Answered", @"\Flagged", @"\Draft", @"\Deleted" }
            .Where(name => message.Flags.HasFlag(Message.FlagNamed(name)))
            .Concat(message.Keywords);

    private static Value Otherwise(FilterRun run, Value name, Value? given) =>
        given ?? Value.From(Missing(run, FieldName(name)));

    private static string? Find(FilterRun run, string name) => run.Headers.Get(name) ?? Missing(run, name);

    // The last pair, since the phrase before the id may have brackets of its own (RFC 2919 3).
    [GeneratedRegex(@"<([^<>]*)>[^<]*$")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"[/\\\p{C}\p{Zl}\p{Zp}]|^~")]
    private static partial Regex NotPlain();
}
