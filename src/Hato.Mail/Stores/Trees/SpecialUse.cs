namespace Hato.Mail.Stores.Trees;

/// <summary>What a folder is for (RFC 6154). Each member is also the usual name of such a folder.</summary>
internal enum SpecialUse
{
    Archive,
    Drafts,
    Junk,
    Sent,
    Trash,
}

internal static class SpecialUses
{
    /// <summary>The use that a folder's name suggests, where no server says.</summary>
    public static SpecialUse? Guess(IReadOnlyList<string> path) => string.Join('/', path).ToLowerInvariant() switch
    {
        "archive" or "archives" => SpecialUse.Archive,
        "drafts" or "draft" => SpecialUse.Drafts,
        "junk" or "spam" or "junk e-mail" or "junk email" or "junk mail" or "bulk mail" => SpecialUse.Junk,
        "sent" or "sent items" or "sent messages" or "sent mail" or "sent-mail" => SpecialUse.Sent,
        "trash" or "deleted items" or "deleted messages" or "bin" => SpecialUse.Trash,
        _ => null,
    };

    /// <summary>The use whose own name this is.</summary>
    public static SpecialUse? Named(IReadOnlyList<string> path) =>
        Guess(path) is { } use && path[0].Equals($"{use}", StringComparison.OrdinalIgnoreCase) ? use : null;
}
