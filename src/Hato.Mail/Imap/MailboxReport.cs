namespace Hato.Mail.Imap;

/// <summary>What tells whether a mailbox has changed.</summary>
/// <param name="Validity">Its UIDVALIDITY.</param>
/// <param name="Count">How many messages it has.</param>
/// <param name="Next">Its UIDNEXT, or 0 if the server does not say.</param>
/// <param name="ModSeq">Its HIGHESTMODSEQ (RFC 7162), or 0 if it has none.</param>
internal readonly record struct MailboxStatus(uint Validity, int Count, uint Next, ulong ModSeq = 0)
{
    /// <summary>Reads what <see cref="ToString"/> wrote. Null for any other text.</summary>
    public static MailboxStatus? Parse(string? text) => text?.Split(' ') is [var a, var b, var c, var d]
        && uint.TryParse(a, out var validity) && int.TryParse(b, out var count) && uint.TryParse(c, out var next)
        && ulong.TryParse(d, out var modSeq)
        ? new(validity, count, next, modSeq)
        : null;

    public override string ToString() => $"{Validity} {Count} {Next} {ModSeq}";
}

/// <summary>What a server said when a mailbox was examined, and some of its messages were asked about.</summary>
internal sealed class MailboxReport
{
    private bool isExamined;

    /// <summary>As of its opening, and so no newer than anything else here.</summary>
    public MailboxStatus Status { get; private set; }

    /// <summary>Why it could not be opened.</summary>
    public string? Refusal { get; set; }

    /// <summary>Why the server did not answer all that was then asked.</summary>
    public string? FetchRefusal { get; set; }

    public Dictionary<uint, ImapSummary> Summaries { get; } = [];

    /// <summary>Ranges of UIDs that it no longer has, or never had (RFC 7162 3.2.10).</summary>
    public List<(uint First, uint Last)> Vanished { get; } = [];

    /// <summary>Whether messages came or went meanwhile, so that the count proves nothing.</summary>
    public bool IsUnsteady { get; private set; }

    public void Hear(List<ImapItem> items)
    {
        if (items is [_, var verb, var list] && verb.Is("FETCH"))
            Note(ImapSummary.From(list));
        else if (items is [{ Number: <= int.MaxValue and { } count }, var word] && word.Is("EXISTS"))
            NoteCount((int)count);
        else if (items is [var name, .., { Text: { } set }] && name.Is("VANISHED"))
            NoteVanished(set, isEarlier: items.Count > 2);
        else if (items is [var code, { Number: { } number }])
            NoteCode(code, number);
        else
            IsUnsteady |= items is [_, var other] && other.Is("EXPUNGE");
    }

    // News of another client's change has only the flags.
    private void Note(ImapSummary? summary)
    {
        if (summary is null)
            return;
        Summaries[summary.Uid] = summary.Size is null && Summaries.TryGetValue(summary.Uid, out var fuller)
            ? fuller with { Flags = summary.Flags, Keywords = summary.Keywords }
            : summary;
    }

    private void NoteCount(int count)
    {
        IsUnsteady |= isExamined && count != Status.Count;
        (Status, isExamined) = (isExamined ? Status : Status with { Count = count }, true);
    }

    private void NoteVanished(string set, bool isEarlier)
    {
        IsUnsteady |= !isEarlier;
        foreach (var ends in set.Split(',').Select(range => range.Split(':')))
        {
            if (uint.TryParse(ends[0], out var one) && uint.TryParse(ends[^1], out var other))
                Vanished.Add((Math.Min(one, other), Math.Max(one, other)));
        }
    }

    private void NoteCode(ImapItem code, ulong number) => Status =
        code.Is("UIDVALIDITY") ? Status with { Validity = (uint)number }
        : code.Is("UIDNEXT") && Status.Next == 0 ? Status with { Next = (uint)number }
        : code.Is("HIGHESTMODSEQ") && Status.ModSeq == 0 ? Status with { ModSeq = number }
        : Status;
}
