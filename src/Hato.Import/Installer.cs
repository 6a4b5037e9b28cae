using System.Text;
using Hato.Configuration;
using Hato.Configuration.Secrets;
using Hato.Fetch.Accounts;
using Hato.Fetch.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Import.Drafting;
using Hato.Mail.Files;

namespace Hato.Import;

/// <summary>Merges a translation into ~/.hato. What is there stays, or is saved under another name first.</summary>
/// <param name="translation">What to merge.</param>
/// <param name="settings">The user's home.</param>
/// <param name="tell">Is told what is done.</param>
internal sealed class Installer(Translation translation, MailSettings settings, Action<string> tell)
{
    private readonly ConfigEditor editor = new(settings);
    private readonly List<StoredSecret> stored = [];

    // What is true only once the config has been saved.
    private readonly List<string> news = [];

    public void Install()
    {
        var config = new FetchConfig(new FetchRequest(), settings);
        var present = File.Exists(editor.Path) ? ConfigValue.ReadEntries(editor.Path) : [];
        try
        {
            var addsSources = AddSources(config.Secrets, present);
            if (AddEntries(present) || addsSources)
            {
                BackUp(editor.Path);
                editor.Save();
                news.ForEach(tell);
                tell($"wrote {editor.Path}");
            }
        }
        catch (Exception failure) when (KnownFailures.IsExpected(failure))
        {
            stored.ForEach(secret => secret.Erase(default));
            throw;
        }

        foreach (var (name, text) in translation.Filters)
            WriteFilter(Path.Join(settings.HatoDirectory, name), text);
    }

    /// <summary>A datum as a form would be written, for telling whether it is there already.</summary>
    private static Form ToForm(ConfigValue value) => value.Items is { } items ? Form.List(items.Select(ToForm))
        : value.String
            ?? Form.Word(value.Symbol ?? (value.Boolean is { } flag ? flag ? "#t" : "#f" : $"{value.Integer}"));

    /// <summary>
    /// What says which mail a source takes and where that goes. Two that agree on it would double the mail.
    /// </summary>
    private static string Identity(Form source) => string.Join(' ', source.Items!
        .Where(entry =>
            entry.Head is "host" or "port" or "username" or "username-command" or "mailboxes" or "sync"
                or "destination")
        .Select(entry => $"{entry}").Order(StringComparer.Ordinal));

    private bool AddSources(SecretStore secrets, ConfigValue[] present)
    {
        var old = present.Where(entry => entry.Items is [{ Symbol: "sources" }, ..])
            .SelectMany(entry => SourceEntry.UnwrapEntries(entry.Items![1..]))
            .ToLookup(source => Identity(ToForm(source)), source => source.Items![0].Word!);
        var (added, taken) = (new List<SourceDraft>(), editor.SourceNames.ToHashSet());

        // A partner comes after the source that names it, and has to have its name first.
        foreach (var source in translation.Sources.OrderBy(source => source.Partner is not null))
        {
            if (old[Identity(source.ToForm())].FirstOrDefault() is { } same)
            {
                tell($"the config has {source.Name} already{(same == source.Name ? "" : $", as {same}")}");
                source.Name = same;
                continue;
            }

            if (taken.Contains(source.Name))
            {
                source.Name = Translation.FreeName(
                    source.Name, name => taken.Contains(name) || translation.Sources.Exists(each => each.Name == name));
            }

            added.Add(source);
        }

        if (added is not []
            && FormWriter.Write(translation.Report, Form.Comment(translation.Comments)) is [_, ..] comments)
        {
            editor.Append(comments);
        }

        foreach (var source in translation.Sources.Intersect(added))
        {
            if (source.Password is { } password)
                stored.Add(secrets.Keep(source.Name, password, news.Add));
            editor.AddSource(
                FormWriter.Write(translation.Report, source.ToForm(source.Password is null ? null : stored[^1].Entry)));
            if (source.IsAuto)
                editor.AddToAuto(source.Name);
            news.Add($"added the source {source.Name}");
        }

        return added is not [];
    }

    private bool AddEntries(ConfigValue[] present)
    {
        var isChanged = false;
        foreach (var entry in translation.Entries)
        {
            if (present.Select(ToForm).FirstOrDefault(each => each.Head == entry.Head) is not { } old)
            {
                editor.Append(FormWriter.Write(translation.Report, entry));
                isChanged = true;
            }
            else if ($"{old}" != $"{entry}")
            {
                tell($"the config keeps its {old}, in place of {entry}");
            }
        }

        return isChanged;
    }

    private void WriteFilter(string path, string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        if (File.Exists(path) && File.ReadAllBytes(path).SequenceEqual(bytes))
        {
            tell($"{path} is this filter already");
            return;
        }

        BackUp(path);
        Write(FileSystem.RealPath(path), bytes);
        tell($"wrote {path}");
    }

    private void BackUp(string path)
    {
        if (!File.Exists(path))
            return;
        var copy =
            Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? $"{path}.bak" : $"{path}.bak.{number}")
            .First(name => !Path.Exists(name));
        Write(copy, File.ReadAllBytes(path));
        tell($"saved the old {Path.GetFileName(path)} as {copy}");
    }

    private static void Write(string path, byte[] bytes)
    {
        SyncBarrier.Around(barrier => FileSystem.CreateDirectory(FileSystem.ParentOf(path), barrier));
        FileSystem.Replace(path, stream => stream.Write(bytes));
    }
}
