using Hato.Filtering.Language;
using Hato.Scheme;
using Hato.Scheme.Core;
using Hato.Scheme.Data;
using Hato.Scheme.Expansion;
using Hato.Scheme.Libraries;
using Hato.Scheme.Primitives;

namespace Hato.Scripting;

/// <summary>The names of optional arguments, such as <c>Subject:</c>. Each evaluates to itself.</summary>
[PrimitiveGroup("mail/arguments")]
internal static class Keywords
{
    public static readonly string[] Server =
        ["port:", "ssl?:", "user:", "password:", "token-command:", "ca-file:", "fingerprint:", "allow-plaintext?:"];

    public static readonly string[] Part = ["Body:", "File:", "Name:", "Charset:", "Content-Type:"];

    public static readonly string[] Message =
        ["From:", "To:", "Cc:", "Bcc:", "Reply-To:", "Subject:", "Headers:", "Attachments:", "Source:", .. Part];

    public static readonly string[] Sending =
        ["Sender:", "Recipients:", "Host:", "Port:", "Localhost:", "StartTLS?:", "No-Sendmail:"];

    public static readonly string[] Classifying = ["spam?:", "ham?:", "db-file:", "naive-bayes?:"];

    public static readonly string[] User = ["user-name:", "user-id:", "group-id:"];

    private static readonly Dictionary<string, string[]> ForScheme = new()
    {
        ["make-lru-cache"] = ["size-limit:", "compute-size:", "equal-pred:", "hash-func:", "init-size:"],
        ["make-html-parser"] = ["start:", "end:", "text:", "comment:", "decl:", "process:", "entities:"],
        ["daemon-kill"] = ["name:", "notifier:", "warner:", "wait-limit:"],
        ["daemonize"] =
        [
            "name:", "pid-file:", "user-id:", "group-id:", "foreground?:", "root-thunk:", "init-thunk:",
            "running-handler:", "stale-handler:", "invalid-handler:", "tcp-port:", "tcp-host:", "tcp-backlog:",
            "tcp-handler:", "tcp-max-requests:", "tcp-debug?:",
        ],
    };

    /// <summary>
    /// One binding for each, so that two libraries can export the same. Each is there in lower case too, for code that
    /// is read with case folded.
    /// </summary>
    public static Library CreateLibrary()
    {
        var owner = new TopLevel(TopLevelKind.Library);
        string[] all =
            [.. Server, .. Message, .. Sending, .. Classifying, .. User, .. ForScheme.SelectMany(each => each.Value)];
        var bindings = all.Union(all.Select(name => name.ToLowerInvariant())).Select(Symbol.Intern).ToDictionary(
            name => name,
            Binding (name) => new Global(name, owner) { Value = name, IsDeclared = true, IsConstant = true });
        return new Library(bindings) { IsBuiltIn = true };
    }

    /// <summary>What a procedure written in Scheme was given, as pairs of a plain name and a value.</summary>
    [Primitive("read-keywords")]
    public static Value Read(Symbol procedure, Value arguments) => Lists.Of(
        NamedArguments.OfKeywords(Lists.ToArray(arguments), ForScheme[procedure.Text]).All
            .Select(each => Value.Cons(Value.Symbol(each.Key), each.Value)));
}
