using Hato.Filtering.Databases;
using Hato.Filtering.Matching;
using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Mail.Content;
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

    /// <summary>The name of the folder that the message is read from, if it is read from one.</summary>
    public string? SourceFolder { get; init; }

    /// <summary>Gives the name of the folder that has a use such as "Junk", or null if none has.</summary>
    public Func<string, string?> FindSpecialFolder { get; init; } = _ => null;

    /// <summary>Null in a dry run.</summary>
    public IProgramRunner? Programs { get; init; }
}

/// <summary>How a program ended, what it printed, and the start of what it said about its troubles.</summary>
internal sealed record ProgramResult(int Status, MessageContent Output, string Complaint) : IDisposable
{
    public void Dispose() => Output.Dispose();
}

internal interface IProgramRunner
{
    /// <exception cref="MailException">It could not be started, was killed, or passed a limit.</exception>
    ProgramResult Run(ProgramCall call, MessageContent input, Envelope envelope, long mostOutput);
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

/// <summary>The host of a filter that was read from a file, which alone can name programs and directories.</summary>
internal interface IFileHost : IFilterHost
{
    FilterGrants Grants { get; }

    /// <summary>Waits for a program.</summary>
    ProgramResult AwaitProgram(Func<ProgramResult> run);
}

/// <summary>The host of a script, whose writes are made at once and not with a delivery.</summary>
internal interface IScriptHost : IFilterHost
{
    KeyValueFile Open(string path);

    void Write(KeyValueFile file, string key, string? value);

    void Teach(string model, Lesson lesson);
}
