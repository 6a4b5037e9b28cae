using System.Text;
using Hato.Mail.Files;
using Hato.Mail.Stores.Mbox;

namespace Hato.Mail.Stores.Maildir;

/// <summary>The lists in a Maildir++ of the folders that mail readers show. Many show no others.</summary>
internal static class Subscriptions
{
    private const string DovecotHeader = "V\t2\n\n";
    private const int MostBytes = 16 << 20;

    /// <param name="root">The Maildir++.</param>
    /// <param name="name">The folder's directory, without its first dot.</param>
    public static void Add(string root, string name)
    {
        // Dovecot has had tabs between the levels since 2.3, under a header. Courier's list is left to Courier to begin.
        Add($"{root}/subscriptions", DovecotHeader, list =>
            list.StartsWith(DovecotHeader, StringComparison.Ordinal) ? name.Replace('.', '\t') : name);
        if (FileSystem.IsFile($"{root}/courierimapsubscribed"))
            Add($"{root}/courierimapsubscribed", "", _ => $"INBOX.{name}");
    }

    private static void Add(string path, string start, Func<string, string> lineFor)
    {
        using var held = LockWait.Default(default).For(path, () => DotLock.TryTake(path, toWrite: true));
        var list = Read(path) is [_, ..] text ? text : start;
        var line = Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(lineFor(list)));
        if (!list.Split('\n').Contains(line))
        {
            var longer = $"{list}{(list is [.., not '\n'] ? "\n" : "")}{line}\n";
            FileSystem.Replace(path, file => file.Write(Encoding.Latin1.GetBytes(longer)));
        }
    }

    private static string Read(string path)
    {
        if (!FileSystem.IsFile(path))
            return "";
        using var file = new OpenFile(path, OpenFlags.Read);
        return file.Status.Length <= MostBytes
            ? Encoding.Latin1.GetString(file.ReadStart(file.Status.Length))
            : throw new MailException($"{path}: larger than the limit of {MostBytes >> 20} MB");
    }
}
