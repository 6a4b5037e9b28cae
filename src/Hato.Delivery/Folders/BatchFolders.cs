using Hato.Mail;
using Hato.Mail.Stores;

namespace Hato.Delivery.Folders;

/// <summary>The folders that one batch goes to. Each name is looked into once, and each path is one folder.</summary>
internal sealed class BatchFolders(MailDirectory directory, Func<string, bool> mayLeave)
{
    private readonly Dictionary<string, (LocalFolder? Folder, string? Fault)> byName = [];
    private readonly Dictionary<string, LocalFolder> byPath = [];

    /// <summary>False if a server stands in for the default folder.</summary>
    public bool HasDefault { get; init; } = true;

    public bool MeansDefault(string? name) => name is null || (!HasDefault && name == directory.DefaultFolder);

    /// <summary>The folder, or null and the reason, or neither if there is none to have.</summary>
    public LocalFolder? OpenDefault(out string? fault)
    {
        fault = null;
        return HasDefault ? Open(directory.DefaultFolder, out fault) : null;
    }

    /// <summary>The folder, or null and the reason.</summary>
    public LocalFolder? Open(string name, out string? fault)
    {
        if (!byName.TryGetValue(name, out var known))
            byName[name] = known = TryOpen(name);
        fault = known.Fault;
        return known.Folder;
    }

    /// <summary>
    /// Counts a folder that an earlier message of the batch will create, so that batch size changes nothing.
    /// </summary>
    public bool Exists(string name) => byName.GetValueOrDefault(name).Folder is not null || directory.Exists(name);

    private (LocalFolder? Folder, string? Fault) TryOpen(string name)
    {
        try
        {
            var folder = directory.Open(name, mayLeave);
            byPath.TryAdd(folder.Path, folder);
            return (byPath[folder.Path], null);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            return (null, failure.Message);
        }
    }
}
