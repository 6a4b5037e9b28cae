using Hato.Configuration;
using Hato.Mail.Files;
using Hato.Scheme;
using Hato.Scheme.Text;

namespace Hato.Cli.Scheme;

/// <summary>
/// The REPL's earlier entries, kept in a file as Scheme strings. Trouble with the file stops no session.
/// </summary>
internal sealed class History
{
    private const string Magic = ";; hato-scheme history, format";
    private const int Version = 1;
    private const int MostEntries = 1000;

    private string? path = Path.Join(UserFiles.HatoDirectory, "scheme-history");

    public History() => OnFile(Load);

    public List<string> Entries { get; } = [];

    public void Add(string? entry)
    {
        if (string.IsNullOrWhiteSpace(entry) || entry == Entries.LastOrDefault())
            return;
        Entries.Add(entry);
        OnFile(file => Save(file, FileMode.Append, [entry]));
    }

    private static void Save(string file, FileMode mode, IEnumerable<string> entries)
    {
        FileSystem.CreateFile(file);
        using var writer = new StreamWriter(file, new FileStreamOptions { Mode = mode, Access = FileAccess.Write });
        writer.Write(writer.BaseStream.Length == 0 ? $"{Magic} {Version}\n" : "");
        foreach (var entry in entries)
            writer.WriteLine(Value.Of(entry).ToString());
    }

    private void Load(string file)
    {
        if (!File.Exists(file) || SourceFile.Open(file) is not { Text: [_, ..] } source)
            return;
        if (!StoredFormat.IsMarked(source.Text, Magic, Version, file))
            throw new IOException($"{file}: not a REPL's history");
        var all = source.ReadForms(foldCase: false);
        Entries.AddRange(all.TakeLast(MostEntries).Select(form => form.ToDatum().AsString).OfType<string>());
        if (all.Length > 2 * MostEntries)
            Save(file, FileMode.Create, Entries);
    }

    private void OnFile(Action<string> work)
    {
        try
        {
            if (path is not null)
                work(path);
        }
        catch (Exception failure) when (KnownFailures.IsExpected(failure))
        {
            Terminal.Warn(SchemeCommand.Tool, $"history will not be saved: {failure.Message}");
            path = null;
        }
    }
}
