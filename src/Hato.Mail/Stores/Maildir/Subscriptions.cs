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
    public static void Add(string root, string name) => Change(root, name, isListed: true);

    public static void Remove(string root, string name) => Change(root, name, isListed: false);

    private static void Change(string root, string name, bool isListed)
    {
        // Dovecot has had tabs between the levels since 2.3, under a header. Courier's list is left to Courier to begin.
        Change($"{root}/subscriptions", DovecotHeader, isListed, list =>
            list.StartsWith(DovecotHeader, StringComparison.Ordinal) ? name.Replace('.', '\t') : name);
        if (FileSystem.IsFile($"{root}/courierimapsubscribed"))
            Change($"{root}/courierimapsubscribed", "", isListed, _ => $"INBOX.{name}");
    }

    private static void Change(string path, string start, bool isListed, Func<string, string> lineFor)
    {
        using var held = LockWait.Default(default).For(path, () => DotLock.TryTake(path, toWrite: true));
        var list = Read(path) is [_, ..] text ? text : start;
        var line = Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(lineFor(list)));
        if (list.Split('\n').Contains(line) == isListed)
            return;
        var changed = isListed
            ? $"{list}{(list is [.., not '\n'] ? "\n" : "")}{line}\n"
            : string.Join('\n', list.Split('\n').Where(each => each != line));
        FileSystem.Replace(path, file => file.Write(Encoding.Latin1.GetBytes(changed)));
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
