using Hato.Filtering.Databases;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>What a filter can see besides its message.</summary>
/// <param name="DefaultFolder">The default folder's path.</param>
/// <param name="FolderExists">Tells whether a folder name is in use.</param>
/// <param name="Databases">The user's databases.</param>
/// <param name="Earlier">What earlier messages of the batch wrote to those, which is not yet committed.</param>
internal sealed record FilterSurroundings(
    string DefaultFolder, Func<string, bool> FolderExists, DatabaseSet Databases, DatabaseChanges Earlier);

/// <summary>One run of a filter on one message. To the filter, it is <c>(current-mail)</c>.</summary>
internal sealed class FilterRun(Message message, FilterSurroundings surroundings, Patterns patterns)
    : HeapObject, IHostState
{
    private Dictionary<string, IReadOnlyList<string>>? addresses;
    private long written;

    public Message Message { get; } = message;

    /// <summary>Charges for a search of the header, which an ill-meant message can make long.</summary>
    public HeaderBlock Headers
    {
        get
        {
            Budget.Work(Message.Headers.Length / 8);
            return Message.Headers;
        }
    }

    public FilterSurroundings Surroundings { get; } = surroundings;

    public Patterns Patterns { get; } = patterns;

    public DatabaseChanges? Changes { get; private set; }

    /// <summary>Remembered, since asking is what records the message.</summary>
    public bool? IsDuplicate { get; set; }

    public double? SpamProbability { get; set; }

    /// <summary>The decoded header values and text parts.</summary>
    public string[] Texts =>
        field ??= [.. Message.Headers.All.Select(header => header.Value), .. MessageText.Parts(Message)];

    public override string Description => "mail";

    /// <summary>The addresses in a field, parsed once however many rules ask.</summary>
    public IReadOnlyList<string> Addresses(string field)
    {
        if (!(addresses ??= []).TryGetValue(field, out var found))
            addresses[field] = found = Headers.GetAddresses(field);
        return found;
    }

    public string? Read(KeyValueFile file, string key)
    {
        const int lookupCost = 4096;
        Budget.Work(lookupCost);
        return (Changes is not null && Changes.TryGet(file, key, out var value))
            || Surroundings.Earlier.TryGet(file, key, out value)
            ? value
            : file.Get(key);
    }

    public void Write(KeyValueFile file, string key, string? value)
    {
        Changes ??= new DatabaseChanges();
        if (Changes.TryGet(file, key, out var replaced))
            written -= key.Length + (replaced?.Length ?? 0);
        written += key.Length + (value?.Length ?? 0);
        if (written > FilterLimits.DatabaseWrites)
        {
            throw Errors.General(
                $"a filter may write {FilterLimits.DatabaseWrites:N0} characters to databases for one message");
        }

        Changes.Set(file, key, value);
    }

    /// <summary>Notes what the spam model should learn of the message. The last word on it stands.</summary>
    public void Teach(bool? isSpam)
    {
        const int tokenizingCost = 100_000;
        Budget.Work(tokenizingCost);
        var (spam, lessons) = (Surroundings.Databases.Spam, (Changes ??= new DatabaseChanges()).Lessons);
        lessons.Clear();
        lessons.Add((spam.Path, spam.LessonOf(Message, isSpam)));
    }

    public override void Measure(HeapMeter meter)
    {
    }
}
