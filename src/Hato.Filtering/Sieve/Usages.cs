using static Hato.Filtering.Sieve.Operand;

namespace Hato.Filtering.Sieve;

/// <summary>Every command and test, and what each takes.</summary>
internal static class Usages
{
    /// <summary>In the order in which they act. A group is a precedence (RFC 5229 4.1).</summary>
    public static readonly TagUsage[] Modifiers =
    [
        new(":lower", Group: "case"), new(":upper", Group: "case"), new(":lowerfirst", Group: "first"),
        new(":upperfirst", Group: "first"), new(":quotewildcard", Group: "quote"),
        new(":quoteregex", "regex", Group: "quote"), new(":encodeurl", "enotify", Group: "url"),
        new(":length", Group: "length"),
    ];

    private const Operand Text = Operand.String;

    private static readonly TagUsage[] Matching =
    [
        new(":comparator", Takes: Text), new(":is", Group: "match"), new(":contains", Group: "match"),
        new(":matches", Group: "match"), new(":regex", "regex", Group: "match"),
        new(":value", "relational", Text, "match"), new(":count", "relational", Text, "match"),
    ];

    private static readonly TagUsage[] AddressParts =
    [
        new(":all", Group: "part"), new(":localpart", Group: "part"), new(":domain", Group: "part"),
        new(":user", "subaddress", Group: "part"), new(":detail", "subaddress", Group: "part"),
    ];

    private static readonly TagUsage[] MimeAspects =
    [
        new(":type", "mime", Group: "aspect"), new(":subtype", "mime", Group: "aspect"),
        new(":contenttype", "mime", Group: "aspect"), new(":param", "mime", Strings, "aspect"),
    ];

    private static readonly TagUsage[] Indexing = [new(":index", "index", Number), new(":last", "index")];
    private static readonly TagUsage[] Mime = [new(":mime", "mime"), new(":anychild", "mime")];
    private static readonly TagUsage Zone = new(":zone", Takes: Text, Group: "zone");
    private static readonly TagUsage Copy = new(":copy", "copy");
    private static readonly TagUsage Flags = new(":flags", "imap4flags", Strings);
    private static readonly TagUsage Label = new(":name", Takes: Text);
    private static readonly Usage Flagging = new("imap4flags", [Text, Strings]) { FirstIsOptional = true };
    private static readonly Usage Filtering = Running("filter");

    private static readonly Usage Executing = Running(
        "execute", new(":input", null, Text, "input"), new(":pipe", Group: "input"), new(":output", Takes: Text));

    public static Dictionary<string, Usage> Commands { get; } = new()
    {
        ["require"] = new(null, [Strings]),
        ["if"] = new(null, []),
        ["elsif"] = new(null, []),
        ["else"] = new(null, []),
        ["stop"] = new(null, []),
        ["error"] = new("ihave", [Text]),
        ["include"] = new(
            "include",
            [Text],
            new(":personal", Group: "place"),
            new(":global", Group: "place"),
            new(":once"),
            new(":optional")),
        ["return"] = new("include", []),
        ["global"] = new("include", [Strings]),
        ["foreverypart"] = new("foreverypart", [], Label),
        ["break"] = new("foreverypart", [], Label),
        ["discard"] = new(null, []),
        ["keep"] = new(null, [], Flags),
        ["redirect"] = new(null, [Text], Copy),
        ["fileinto"] = new(
            "fileinto",
            [Text],
            Copy,
            Flags,
            new(":create", "mailbox"),
            new(":specialuse", "special-use", Text, "otherwise"),
            new(":mailboxid", "mailboxid", Text, "otherwise")),
        ["reject"] = new("reject", [Text]),
        ["ereject"] = new("ereject", [Text]),
        ["set"] = new("variables", [Text, Text], Modifiers),
        ["extracttext"] = new("extracttext", [Text], [.. Modifiers, new(":first", Takes: Number)]),
        ["setflag"] = Flagging,
        ["addflag"] = Flagging,
        ["removeflag"] = Flagging,
        ["mark"] = new("imapflags", []),
        ["unmark"] = new("imapflags", []),
        ["addheader"] = new("editheader", [Text, Text], new TagUsage(":last")),
        ["deleteheader"] = new(
            "editheader", [Text, Strings], [.. Matching[..^1], new(":index", Takes: Number), new(":last")])
        {
            LastIsOptional = true,
        },
        ["vacation"] = new(
            "vacation",
            [Text],
            new(":days", null, Number, "period"),
            new(":seconds", "vacation-seconds", Number, "period"),
            new(":subject", Takes: Text),
            new(":from", Takes: Text),
            new(":addresses", Takes: Strings),
            new(":mime"),
            new(":handle", Takes: Text)),
        ["notify"] = new(
            "enotify",
            [Text],
            new(":from", Takes: Text),
            new(":importance", Takes: Text),
            new(":options", Takes: Strings),
            new(":message", Takes: Text)),
        ["pipe"] = Running("pipe", Copy, new(":try")),
        ["filter"] = Filtering,
        ["execute"] = Executing,
    };

    public static Dictionary<string, Usage> Tests { get; } = new()
    {
        ["true"] = new(null, []),
        ["false"] = new(null, []),
        ["not"] = new(null, []),
        ["allof"] = new(null, []),
        ["anyof"] = new(null, []),
        ["ihave"] = new("ihave", [Strings]),
        ["exists"] = new(null, [Strings], Mime),
        ["size"] = new(null, [Number], new(":over", Group: "side"), new(":under", Group: "side")),
        ["header"] = new(null, [Strings, Strings], [.. Matching, .. Indexing, .. Mime, .. MimeAspects]),
        ["address"] = new(null, [Strings, Strings], [.. Matching, .. AddressParts, .. Indexing, .. Mime]),
        ["envelope"] = new("envelope", [Strings, Strings], [.. Matching, .. AddressParts]),
        ["string"] = new("variables", [Strings, Strings], Matching),
        ["hasflag"] = new("imap4flags", [Strings, Strings], Matching) { FirstIsOptional = true },
        ["mailboxexists"] = new("mailbox", [Strings]),
        ["mailboxidexists"] = new("mailboxid", [Strings]),
        ["specialuse_exists"] = new("special-use", [Text, Strings]) { FirstIsOptional = true },
        ["currentdate"] = new("date", [Text, Strings], [.. Matching, Zone]),
        ["date"] =
            new("date", [Text, Text, Strings], [.. Matching, .. Indexing, Zone, new(":originalzone", Group: "zone")]),
        ["body"] = new(
            "body",
            [Strings],
            [
                .. Matching, new(":raw", Group: "form"), new(":text", Group: "form"),
                new(":content", null, Strings, "form"),
            ]),
        ["duplicate"] = new(
            "duplicate",
            [],
            new(":handle", Takes: Text),
            new(":header", null, Text, "id"),
            new(":uniqueid", null, Text, "id"),
            new(":seconds", Takes: Number),
            new(":last")),
        ["environment"] = new("environment", [Text, Strings], Matching),
        ["spamtest"] = new("spamtest", [Strings], [.. Matching, new(":percent", "spamtestplus")]),
        ["virustest"] = new("virustest", [Strings], Matching),
        ["valid_notify_method"] = new("enotify", [Strings]),
        ["notify_method_capability"] = new("enotify", [Text, Text, Strings], Matching),
        ["filter"] = Filtering,
        ["execute"] = Executing,
    };

    private static Usage Running(string name, params TagUsage[] tags) =>
        new($"vnd.dovecot.{name}", [Text, Strings], tags) { LastIsOptional = true };
}
