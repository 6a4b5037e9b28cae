using System.Globalization;
using Hato.Mail.Headers;

namespace Hato.Mail.Stores.Mbox;

/// <summary>The header fields in which an mbox keeps flags.</summary>
internal static class StatusHeaders
{
    private static readonly FlagLetters ExtendedLetters = new(
        ('A', MessageFlags.Answered), ('F', MessageFlags.Flagged), ('T', MessageFlags.Draft),
        ('D', MessageFlags.Deleted));

    private static readonly (string Name, FlagLetters Letters, string Suffix)[] Standard =
    [
        ("Status", new(('R', MessageFlags.Seen)), "O"),
        ("X-Status", ExtendedLetters, ""),
    ];

    private static readonly (int Bit, MessageFlags Flag)[] MozillaBits =
        [(1, MessageFlags.Seen), (2, MessageFlags.Answered), (4, MessageFlags.Flagged), (8, MessageFlags.Deleted)];

    /// <summary>The flags of a message that any program may have written.</summary>
    public static MessageFlags Read(HeaderBlock headers) => ReadProprietary(headers) ?? ReadStandard(headers);

    /// <summary>Gives a message the flags and keywords that its header says.</summary>
    public static void Apply(Message message) =>
        (message.Flags, message.Keywords) = (Read(message.Headers), ReadKeywords(message.Headers));

    /// <summary>
    /// What Thunderbird, Dovecot or UW IMAP say. Without their other field beside it, one came with the message.
    /// </summary>
    public static string[] ReadKeywords(HeaderBlock headers)
    {
        var keywords = headers.Contains("X-Mozilla-Status") ? headers.Get("X-Mozilla-Keys") : null;
        keywords ??= headers.Contains("X-UID") ? headers.Get("X-Keywords") : null;
        return keywords?.Split([' ', ',', '\t']) ?? [];
    }

    /// <summary>What Status and X-Status say.</summary>
    public static MessageFlags ReadStandard(HeaderBlock headers)
    {
        var flags = MessageFlags.None;
        foreach (var (name, letters, _) in Standard)
            flags |= letters.Parse(headers.Get(name));
        return flags;
    }

    /// <summary>
    /// What Thunderbird or Google Takeout say, or null. Any Status beside theirs came with the message.
    /// </summary>
    public static MessageFlags? ReadProprietary(HeaderBlock headers)
    {
        if (int.TryParse(headers.Get("X-Mozilla-Status"), NumberStyles.HexNumber, null, out var bits))
        {
            return MozillaBits.Where(each => (bits & each.Bit) != 0)
                .Aggregate(MessageFlags.None, (all, each) => all | each.Flag);
        }

        return headers.Get("X-Gmail-Labels") is { } labels ? GmailLabels.ToFlags(labels) : null;
    }

    /// <summary>
    /// The fields to take out and the lines to put in, for the header to give these flags. Often none.
    /// </summary>
    public static (List<HeaderField> Removed, List<string> Added) Corrections(HeaderBlock headers, MessageFlags flags)
    {
        var (removed, added) = (new List<HeaderField>(), new List<string>());
        foreach (var (name, letters, suffix) in Standard)
        {
            if (letters.Parse(headers.Get(name)) == (flags & letters.Covered))
                continue;
            removed.AddRange(headers.Named(name));
            if (letters.Format(flags) + suffix is { Length: > 0 } value)
                added.Add($"{name}: {value}");
        }

        removed.Sort((a, b) => a.Start.CompareTo(b.Start));
        return (removed, added);
    }
}
