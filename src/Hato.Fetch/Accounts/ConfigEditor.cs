using Hato.Configuration;
using Hato.Configuration.Editing;
using Hato.Configuration.Secrets;
using Hato.Fetch.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Fetch.Accounts;

/// <summary>Changes the fetch config and keeps the user's comments, layout and encoding.</summary>
internal sealed class ConfigEditor
{
    private readonly MailSettings settings;
    private readonly byte[] original;
    private readonly ConfigText text;

    /// <param name="settings">The user's home.</param>
    /// <param name="path">Null for the usual file. It need not exist.</param>
    public ConfigEditor(MailSettings settings, string? path = null)
    {
        this.settings = settings;
        Path = path is null
            ? System.IO.Path.Join(FetchConfig.DirectoryOf(settings), "config")
            : settings.ExpandHome(path);
        original = ReadSaved();
        if (original is not [])
            ConfigValue.ReadEntries(Path);
        text = new ConfigText(original, Path);
    }

    public string Path { get; }

    public IEnumerable<string> SourceNames => Sources?.Items!.Select(source => source.Key).OfType<string>() ?? [];

    private ConfigSpan? Sources => Find(text.Top, "sources") is { } entry ? EntriesOf(entry) : null;

    private ConfigSpan? Auto => Find(text.Top, "auto") is { } entry
        ? entry.Items is [_, { Items: not null } inner] ? inner : entry
        : null;

    /// <summary>Makes a change that involves secrets, and leaves none behind that nothing refers to.</summary>
    /// <param name="settings">The user's home.</param>
    /// <param name="path">Null for the usual file.</param>
    /// <param name="added">Has just been stored for this change, and is erased if that fails.</param>
    /// <param name="dropped">Is erased afterwards, unless the config still refers to it.</param>
    /// <param name="change">Does the editing.</param>
    /// <returns>The file's path.</returns>
    public static string Change(
        MailSettings settings, string? path, StoredSecret? added, StoredSecret? dropped, Action<ConfigEditor> change)
    {
        ConfigEditor editor;
        try
        {
            change(editor = new ConfigEditor(settings, path));
            editor.Save();
        }
        catch
        {
            added?.Erase(default);
            throw;
        }

        try
        {
            if (dropped is not null && !RefersTo(editor.text.Top, dropped))
                dropped.Erase(default);
            return editor.Path;
        }
        catch (MailException failure)
        {
            throw new MailException(
                $"{editor.Path} is changed, but the old secret \"{dropped!.Name}\" may still be in {dropped}: "
                + failure.Message);
        }
    }

    public bool Has(string key) => Find(text.Top, key) is not null;

    public bool HasSource(string name) => FindSource(name) is not null;

    /// <summary>Sets a key at the top, to a value as it is to be written.</summary>
    public void Set(string key, string value) => Set(text.Top, key, value);

    /// <summary>Adds lines at the top level: entries, comments or both.</summary>
    public void Append(string lines) => text.AppendLines(text.Top, lines);

    /// <summary>Adds a source's whole entry, with any comments, as it would be written at the left margin.</summary>
    public void AddSource(string lines)
    {
        if (Sources is null)
            Append("(sources)");
        text.AppendLines(Sources!, lines);
    }

    /// <summary>Sets a key of a source, or with no value takes it out.</summary>
    public void SetInSource(string name, string key, string? value)
    {
        var entries = EntriesOf(FindSource(name) ?? throw NoSuchSource(name));
        if (value is not null)
            Set(entries, key, value);
        else if (Find(entries, key) is { } entry)
            text.Remove(entries, entry);
    }

    /// <summary>Takes a source out, and its name from <c>auto</c>.</summary>
    public void RemoveSource(string name)
    {
        text.Remove(Sources ?? throw NoSuchSource(name), FindSource(name) ?? throw NoSuchSource(name));
        while (Auto is { } auto && NamesIn(auto).FirstOrDefault(each => IsName(each, name)) is { } listed)
        {
            if (NamesIn(auto).Count() == 1)
                text.Remove(text.Top, Find(text.Top, "auto")!);
            else
                text.Remove(auto, listed);
        }
    }

    public void AddToAuto(string name)
    {
        var listed = Auto is null ? [] : NamesIn(Auto).ToList();
        if (listed.Exists(each => IsName(each, name)))
            return;
        if (Auto is { IsDotted: false } auto)
            text.AppendWord(auto, ConfigText.Name(name));
        else
            Set("auto", string.Join(' ', listed.Select(each => each.Word ?? "").Append(name).Select(ConfigText.Name)));
    }

    /// <summary>Writes it durably, through a link and with its old mode, unless the result has a mistake.</summary>
    public void Save()
    {
        var target = FileSystem.RealPath(Path);
        var draft = $"{target}.{Environment.ProcessId}.draft";
        SyncBarrier.Around(barrier => FileSystem.CreateDirectory(FileSystem.ParentOf(target), barrier));
        try
        {
            FileSystem.Replace(draft, stream => stream.Write(text.Bytes));
            if (FileSystem.Status(target) is { } old)
                FileSystem.SetMode(draft, old.Mode & 0xFFF);
            Check(draft);
            using var held = LockWait.Default(default)
                .For(target, () => OpenFile.TryOpenLocked(target, OpenFlags.Write | OpenFlags.Create));
            if (!ReadSaved().AsSpan().SequenceEqual(original))
                throw new MailException($"{Path}: another program changed it meanwhile; run this again");
            FileSystem.Move(draft, target);
            FileSystem.SyncDirectory(FileSystem.ParentOf(target));
        }
        finally
        {
            FileSystem.DeleteIfPossible(draft);
        }
    }

    private static bool RefersTo(ConfigSpan span, StoredSecret secret) =>
        span.Items is [{ Word: "secret" }, var kind, var name] && (kind.Word, name.Word) == (secret.Kind, secret.Name)
        || span.Items?.Any(item => RefersTo(item, secret)) == true;

    private static ConfigSpan? Find(ConfigSpan list, string key) =>
        Array.Find(list.Items!, entry => entry.Key?.TrimEnd('?') == key.TrimEnd('?'));

    /// <summary>Entries may follow their key, or stand in a list of their own.</summary>
    private static ConfigSpan EntriesOf(ConfigSpan entry) =>
        entry.Items is [_, { Items: [] or [{ Items: not null }, ..] } inner] ? inner : entry;

    private IEnumerable<ConfigSpan> NamesIn(ConfigSpan auto) =>
        auto.Items!.Skip(auto.Start == Find(text.Top, "auto")!.Start ? 1 : 0);

    private bool IsName(ConfigSpan written, string name) => text.Spells(written.Word?.TrimStart(':'), name);

    private ConfigSpan? FindSource(string name) => Sources?.Items!.FirstOrDefault(each => text.Spells(each.Key, name));

    private MailException NoSuchSource(string name) => new($"{Path}: it has no source \"{name}\"");

    private byte[] ReadSaved() => FileSystem.Exists(Path) ? SavedText.ReadBytes(Path) : [];

    private void Set(ConfigSpan list, string key, string value)
    {
        if (Find(list, key) is { } entry)
            text.Replace(entry, $"({key} {value})");
        else
            text.AppendLines(list, $"({key} {value})");
    }

    private void Check(string draft)
    {
        try
        {
            _ = new FetchConfig(new FetchRequest { ConfigPath = draft }, settings);
        }
        catch (Exception failure) when (failure is FormatException || KnownFailures.IsExpected(failure))
        {
            var mistake = failure.Message.Replace(draft, Path);
            throw new MailException($"{Path} is unchanged, since it would have had this mistake: {mistake}", failure);
        }
    }
}
