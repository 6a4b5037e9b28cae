using System.Text;
using Hato.Mail;
using Hato.Mail.Stores.Maildir;
using Hato.Mail.Stores.Opening;

namespace Hato.Delivery.Folders;

/// <summary>What a folder may be called, when its name may have come from a message.</summary>
internal static class FolderNameRules
{
    private const int LongestName = 1024;
    private const int MostLevels = 32;

    // Leaves room in the file system's 255 bytes for the names of a lock and a journal.
    private const int LongestPartBytes = 230;

    /// <summary>Why a name cannot be used, or null if it can.</summary>
    /// <param name="name">As it was given.</param>
    /// <param name="path">What it adds to the mail directory; or all its path, if it is outside.</param>
    /// <param name="isAllowed">Whether it is inside, or else the user's own choice.</param>
    public static string? FindFault(string name, string path, bool isAllowed)
    {
        var parts = LevelsOf(path);
        return name.Length > LongestName ? $"a folder's name may have {LongestName} characters at most"
            : name.Any(Printable.IsUnsafe) ? "a folder's name cannot hold control characters"
            : name is ['~', not '/', ..] ? "another user's home cannot be named with ~"
            : parts.Contains("..") ? "a folder's name cannot hold \"..\""
            : !isAllowed ? "a folder outside the mail directory must be spelled out in the filter"
            : parts is [] || parts[^1].Trim() == "" ? "a folder's name cannot be empty"
            : parts.Length > MostLevels || parts.Any(part => Encoding.UTF8.GetByteCount(part) > LongestPartBytes)
                ? $"a folder's name may have {MostLevels} levels of {LongestPartBytes} bytes at most"
            : null;
    }

    /// <summary>The same for a folder on this machine that would be taken for a part of another.</summary>
    public static string? FindClash(string path, string root)
    {
        var isInside = path.StartsWith($"{root}/", StringComparison.Ordinal);
        var parts = LevelsOf(path[(isInside ? root.Length : 0)..]);
        var isMaildirPart = isInside && MaildirFolder.Subdirectories.Contains(parts[^1])
            && (parts.Length > 1 || MaildirFolder.IsAt(root));
        return isMaildirPart || parts.Any(IsBookkeeping) || (isInside && parts.Any(FolderNames.IsNeverMail))
            ? "that name is reserved for a folder's own files"
            : null;
    }

    private static string[] LevelsOf(string path) => Array.FindAll(path.Split('/'), part => part is not ("" or "."));

    private static bool IsBookkeeping(string name) =>
        name.EndsWith(".lock", StringComparison.Ordinal) || name == ".mh_sequences" || name.Contains(".hato-");
}
