namespace Hato.Mail.Selection;

/// <summary>A test of a message, which has the same answer whatever store the message is in.</summary>
internal abstract record Criterion
{
    public static Criterion Everything { get; } = new All([]);

    public bool IsEverything => this is All { Parts: [] };

    public bool ReadsBody => Leaves.Any(leaf => leaf is Body or Larger);

    /// <summary>The header fields that <see cref="Judge"/> needs.</summary>
    public IEnumerable<string> Fields => Leaves.Select(leaf => leaf is Dated ? "Date" : (leaf as Header)?.Name)
        .OfType<string>();

    /// <summary>
    /// Text that is the same for the same test; or null if it is of flags or age, and so may change its answer.
    /// </summary>
    public string? Signature => Leaves.Any(leaf => leaf is Flag or Keyword or Older) ? null : Spell(this);

    private IEnumerable<Criterion> Leaves => this switch
    {
        All all => all.Parts.SelectMany(part => part.Leaves),
        Any any => any.Parts.SelectMany(part => part.Leaves),
        Not not => not.Part.Leaves,
        _ => [this],
    };

    public abstract bool Matches(Message message);

    /// <summary>Tests a message without its body. Null where the answer depends on that.</summary>
    public bool? Judge(Message outline) => this switch
    {
        All all => all.Parts.Aggregate((bool?)true, (so, each) => so & each.Judge(outline)),
        Any any => any.Parts.Aggregate((bool?)false, (so, each) => so | each.Judge(outline)),
        Not not => !not.Part.Judge(outline),
        Body or Larger => null,
        _ => Matches(outline),
    };

    private static string Spell(Criterion part) => part switch
    {
        All all => string.Concat(all.Parts.Select(each => $"({Spell(each)})")),
        Any any => $"or {Spell(new All(any.Parts))}",
        Not not => $"not {Spell(not.Part)}",
        Header header => $"header {header.Name} {header.Text}",
        Body body => $"{(body.IncludesHeader ? "text" : "body")} {body.Text}",
        Larger size => $"larger {size.Bytes}",
        Dated days => $"{(days.IsBySending ? "sent" : "arrived")} {days.First.DayNumber} {days.Last.DayNumber}",
        _ => throw new System.Diagnostics.UnreachableException(),
    };

    private static bool Holds(string text, string part) => text.Contains(part, StringComparison.OrdinalIgnoreCase);

    public sealed record All(IReadOnlyList<Criterion> Parts) : Criterion
    {
        public override bool Matches(Message message) => Parts.All(part => part.Matches(message));
    }

    public sealed record Any(IReadOnlyList<Criterion> Parts) : Criterion
    {
        public override bool Matches(Message message) => Parts.Any(part => part.Matches(message));
    }

    public sealed record Not(Criterion Part) : Criterion
    {
        public override bool Matches(Message message) => !Part.Matches(message);
    }

    /// <summary>Some field of this name holds the text, once decoded. Any field holds the empty text.</summary>
    public sealed record Header(string Name, string Text) : Criterion
    {
        public override bool Matches(Message message) => message.Headers.GetAll(Name).Any(value => Holds(value, Text));
    }

    public sealed record Body(string Text, bool IncludesHeader) : Criterion
    {
        public override bool Matches(Message message) =>
            (IncludesHeader && message.Headers.All.Any(field => Holds($"{field.Name}: {field.Value}", Text)))
            || MessageText.Parts(message).Any(part => Holds(part, Text));
    }

    /// <summary>Has more bytes than this, with LF line ends.</summary>
    public sealed record Larger(long Bytes) : Criterion
    {
        public override bool Matches(Message message) => message.Content.Length > Bytes;
    }

    /// <summary>Arrived, or by its Date field was sent, within some days of local time. The last is included.</summary>
    public record Dated(DateOnly First, DateOnly Last, bool IsBySending) : Criterion
    {
        public virtual DateOnly Last { get; } = Last;

        public override bool Matches(Message message) => TimeOf(message) is { } time
            && DateOnly.FromDateTime(time.LocalDateTime) is var day && First <= day && day <= Last;

        protected DateTimeOffset? TimeOf(Message message) =>
            (IsBySending ? null : message.Arrived) ?? message.Headers.GetDate("Date") ?? message.Arrived;
    }

    /// <summary>
    /// Arrived at least so many days before it is asked, which for a daemon is not when this was made.
    /// </summary>
    public sealed record Older(int Days) : Dated(DateOnly.MinValue, DateOnly.MaxValue, IsBySending: false)
    {
        public override DateOnly Last => DateOnly.FromDateTime(DateTime.Now.AddDays(-Days));

        public override bool Matches(Message message) => TimeOf(message) <= DateTimeOffset.Now.AddDays(-Days);
    }

    public sealed record Flag(MessageFlags Which) : Criterion
    {
        public override bool Matches(Message message) => message.Flags.HasFlag(Which);
    }

    public sealed record Keyword(string Name) : Criterion
    {
        public override bool Matches(Message message) =>
            message.Keywords.Contains(Name, StringComparer.OrdinalIgnoreCase);
    }
}
