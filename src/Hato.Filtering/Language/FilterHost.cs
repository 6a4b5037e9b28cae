using Hato.Filtering.Databases;
using Hato.Filtering.Matching;
using Hato.Mail.Resolving;
using Hato.Spam.Learning;

namespace Hato.Filtering.Language;

/// <summary>What a filter can see besides its message.</summary>
/// <param name="DefaultFolder">The default folder's path.</param>
/// <param name="FolderExists">Tells whether a folder name is in use.</param>
/// <param name="Databases">The user's databases.</param>
/// <param name="Earlier">What earlier messages of the batch wrote to those, which is not yet committed.</param>
internal sealed record FilterContext(
    string DefaultFolder, Func<string, bool> FolderExists, DatabaseSet Databases, DatabaseChanges Earlier)
{
    /// <summary>Null where there is no mail directory, and every message is taken to be new.</summary>
    public DuplicateScope? Scope { get; init; }

    /// <summary>
    /// Whether keeping a message leaves it where it is, and so is not the same as filing it into INBOX.
    /// </summary>
    public bool KeepsInPlace { get; init; }
}

/// <summary>What the filter procedures work with: a filter's own things, or as many as a script may have.</summary>
internal interface IFilterHost
{
    FilterContext Context { get; }

    Patterns Patterns { get; }

    Resolver Resolver { get; }

    /// <summary>Waits for a check that asks DNS.</summary>
    T Await<T>(Func<Task<T>> check);
}

/// <summary>The host of a script, whose writes are made at once and not with a delivery.</summary>
internal interface IScriptHost : IFilterHost
{
    KeyValueFile Open(string path);

    void Write(KeyValueFile file, string key, string? value);

    void Teach(string model, Lesson lesson);
}
