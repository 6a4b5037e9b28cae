using System.Text.RegularExpressions;
using Hato.Configuration.Editing;
using Hato.Mail.Files;

namespace Hato.Configuration.Secrets;

/// <summary>The place of one password or OAuth 2 grant. Every failure is a <see cref="Mail.MailException"/>.</summary>
/// <param name="name">Its name in its store.</param>
/// <param name="directory">Where its lock is.</param>
internal abstract partial class StoredSecret(string name, string directory)
{
    public const int MostBytes = 1 << 16;

    public string Name => name;

    /// <summary>The word for its store in a config.</summary>
    public abstract string Kind { get; }

    /// <summary>What follows <c>secret</c> in the source that uses it.</summary>
    public string Reference => $"{Kind} {ConfigText.Quote(name)}";

    /// <summary>The entry by which a source refers to it.</summary>
    public string Entry => $"(secret {Reference})";

    /// <summary>The most that its store takes, in bytes.</summary>
    public virtual int Capacity => MostBytes;

    /// <summary>A name like this one that is safe as a file's and as an argument.</summary>
    public static string NameLike(string text) =>
        Unsafe().Replace(text.Length > 80 ? text[..80] : text, "_") is [_, ..] safe ? safe : "_";

    /// <summary>Null if nothing is stored there.</summary>
    public abstract string? Read(CancellationToken cancel);

    /// <summary>Returns once the store has it for good.</summary>
    public abstract void Write(string value, CancellationToken cancel);

    public abstract void Erase(CancellationToken cancel);

    /// <summary>Keeps other processes and threads from changing it, for one that reads it and then writes.</summary>
    public IDisposable Lock(CancellationToken cancel)
    {
        var path = Path.Join(directory, $".{name}.lock");
        FileSystem.CreateDirectory(directory);
        return LockWait.Default(cancel)
            .For(path, () => OpenFile.TryOpenLocked(path, OpenFlags.Write | OpenFlags.Create));
    }

    [GeneratedRegex(@"\A[.-]|[^A-Za-z0-9._@+-]")]
    private static partial Regex Unsafe();
}
