using Hato.Configuration;
using Hato.Spam;
using Hato.Spam.Learning;

namespace Hato.Filtering.Databases;

/// <summary>Writes that have been asked for and not yet made. A null value is a deletion.</summary>
internal sealed class DatabaseChanges
{
    private readonly Dictionary<(KeyValueFile File, string Key), string?> values = [];

    /// <summary>What the spam model is to learn, and its path.</summary>
    public List<(string Model, Lesson Lesson)> Lessons { get; } = [];

    public bool TryGet(KeyValueFile file, string key, out string? value) => values.TryGetValue((file, key), out value);

    public void Set(KeyValueFile file, string key, string? value) => values[(file, key)] = value;

    public void Add(DatabaseChanges? later)
    {
        foreach (var (place, value) in later?.values ?? [])
            values[place] = value;
        Lessons.AddRange(later?.Lessons ?? []);
    }

    /// <param name="log">Is told what a full spam model drops.</param>
    public void Commit(Log? log = null)
    {
        foreach (var changes in values.GroupBy(change => change.Key.File, change => (change.Key.Key, change.Value)))
        {
            // Closed again, since the batch that opened it may be over.
            using (changes.Key)
                changes.Key.Apply(changes);
        }

        foreach (var lessons in Lessons.GroupBy(each => each.Model, each => each.Lesson))
        {
            if (Training.Teach(lessons.Key, lessons).Dropped.Notice is { } notice)
                log?.Write("notice", notice);
        }
    }
}
