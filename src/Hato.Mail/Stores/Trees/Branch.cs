namespace Hato.Mail.Stores.Trees;

/// <summary>One folder of a tree.</summary>
/// <param name="Path">Its name at each level, in Unicode. The root has none.</param>
/// <param name="Source">Its messages.</param>
internal sealed record Branch(IReadOnlyList<string> Path, MessageSource Source)
{
    public const string Inbox = "INBOX";

    /// <summary>An ending that its file had, such as ".mbox", which is no part of its name in other formats.</summary>
    public string Suffix { get; init; } = "";

    /// <summary>How its tree is laid out, if that is on this machine.</summary>
    public TreeLayout? Layout { get; init; }

    /// <summary>What its server says that it is for.</summary>
    public SpecialUse? Use { get; init; }

    /// <summary>Whether it is what IMAP calls INBOX, and Maildir++ keeps at its root.</summary>
    public bool IsInbox => IsInboxPath(Path);

    public static bool IsInboxPath(IReadOnlyList<string> path) =>
        path is [] || (path is [var only] && only.Equals(Inbox, StringComparison.OrdinalIgnoreCase));

    /// <summary>Puts each folder before those inside it.</summary>
    public static List<Branch> InOrder(IEnumerable<Branch> branches) =>
        [.. branches.OrderBy(branch => string.Join('\0', branch.Path), StringComparer.Ordinal)];
}

internal enum TreeLayout
{
    /// <summary>Directories inside directories.</summary>
    Nested,

    /// <summary>A maildir, with every other folder in it as a maildir named .Parent.Child.</summary>
    MaildirPlusPlus,
}
