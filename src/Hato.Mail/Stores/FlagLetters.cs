namespace Hato.Mail.Stores;

/// <summary>One store's way of spelling flags as letters.</summary>
internal sealed class FlagLetters(params (char Letter, MessageFlags Flag)[] letters)
{
    /// <summary>The flags that it can spell.</summary>
    public MessageFlags Covered { get; } = letters.Aggregate(MessageFlags.None, (all, each) => all | each.Flag);

    public MessageFlags Parse(ReadOnlySpan<char> text)
    {
        var flags = MessageFlags.None;
        foreach (var (letter, flag) in letters)
            flags |= text.Contains(letter) ? flag : MessageFlags.None;
        return flags;
    }

    public string Format(MessageFlags flags) =>
        string.Concat(letters.Where(each => flags.HasFlag(each.Flag)).Select(each => each.Letter));
}
