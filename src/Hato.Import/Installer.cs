using System.Text;
using Hato.Configuration;
using Hato.Configuration.Secrets;
using Hato.Fetch.Accounts;
using Hato.Fetch.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Import.Drafting;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Import;

/// <summary>Merges a translation into ~/.hato. What is there stays, or is saved under another name first.</summary>
/// <param name="translation">What to merge.</param>
/// <param name="settings">The user's home.</param>
/// <param name="tell">Is told what is done.</param>
internal sealed class Installer(Translation translation, MailSettings settings, Action<string> tell)
{
    private static readonly string[] AccountKeys = ["host", "port", "username", "username-command"];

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

    /// <summary>A source's entries as text, but for how it gets its secret.</summary>
    private static HashSet<string> EntriesOf(Form source, params string[] only) =>
    [
        .. source.Items!.Where(entry => entry.Head is not (null or "secret" or "password")
            && (only is [] || only.Contains(entry.Head))).Select(entry => $"{entry}"),
    ];

    private static bool Agree(Form one, Form other, params string[] only) =>
        EntriesOf(one, only).SetEquals(EntriesOf(other, only));

    /// <summary>The name that the config has for a source that is there already, or null.</summary>
    /// <exception cref="MailException">It has an earlier form of it, which would go on beside this one, or for it.</exception>
    private string? FindSame(SourceDraft source, List<Form> old)
    {
        var form = source.ToForm();
        if (old.Find(each => Agree(each, form)) is { } same)
            return same.Head;
        foreach (var other in old.Where(each => Agree(each, form, AccountKeys)
            && !translation.Sources.Exists(draft => Agree(each, draft.ToForm()))))
        {
            if (Agree(other, form, "mailboxes") && (other.Head == source.Name || Agree(other, form, "sync", "destination")))
            {
                var keys = other.Items!.Concat(form.Items!).Select(entry => entry.Head).OfType<string>().Distinct()
                    .Where(key => !Agree(other, form, key));
                throw new MailException(
                    $"{editor.Path}: it has this mail as the source {other.Head}, with another {string.Join(", ", keys)}, "
                    + $"so nothing was written; edit that source, or run hato account remove {other.Head} first");
            }

            news.Add($"the source {other.Head} uses the same account as {source.Name}; check that you want both");
        }

        return null;
    }

    private bool AddSources(SecretStore secrets, ConfigValue[] present)
    {
        var old = present.Where(entry => entry.Items is [{ Symbol: "sources" }, ..])
            .SelectMany(entry => SourceEntry.UnwrapEntries(entry.Items![1..]))
            .Select(source => Form.Call(source.Items![0].Word!, SourceEntry.UnwrapEntries(source.Items[1..]).Select(ToForm)))
            .ToList();
        var (added, taken) = (new List<SourceDraft>(), editor.SourceNames.ToHashSet());

        // A partner comes after the source that names it, and has to have its name first.
        foreach (var source in translation.Sources.OrderBy(source => source.Partner is not null))
        {
            if (FindSame(source, old) is { } same)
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
