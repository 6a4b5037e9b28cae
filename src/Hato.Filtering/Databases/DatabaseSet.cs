using Hato.Configuration;
using Hato.Mail;
using Hato.Spam.Storage;

namespace Hato.Filtering.Databases;

/// <summary>A user's filter databases, which are the <c>.db</c> files under ~/.hato and nothing else.</summary>
internal sealed class DatabaseSet(MailSettings settings) : IDisposable
{
    private const int LongestName = 200;
    private const int MostOpen = 64;

    private readonly Dictionary<string, KeyValueFile> files = [];
    private SpamDatabase? spam;

    public SpamDatabase Spam => spam ??= new(ModelFile.DefaultPath(Path.GetFullPath(settings.HatoDirectory)));

    public KeyValueFile Open(string name)
    {
        var path = PathOf(name);
        if (path == Spam.Path)
            throw new MailException("spam.db is the spam model; give this database another name");
        if (files.TryGetValue(path, out var file))
            return file;
        return files.Count < MostOpen
            ? files[path] = new KeyValueFile(path)
            : throw new MailException($"a filter may use {MostOpen} databases at most");
    }

    public void Dispose()
    {
        spam?.Dispose();
        foreach (var file in files.Values)
            file.Dispose();
    }

    private string PathOf(string name)
    {
        var root = Path.GetFullPath(settings.HatoDirectory);
        var path = name is "" || name.Any(Printable.IsUnsafe) ? "" : Path.GetFullPath(settings.ExpandHome(name), root);
        if (!path.StartsWith($"{root}/", StringComparison.Ordinal) || path.EndsWith('/')
            || path.Length > root.Length + LongestName)
        {
            throw new MailException($"a database is a file under ~/.hato, named in {LongestName} characters at most");
        }

        // The suffix keeps a filter from taking the place of a file that means something else, such as its own log.
        return path.EndsWith(".db", StringComparison.Ordinal) ? path : $"{path}.db";
    }
}
