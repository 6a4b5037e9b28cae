using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Delivery.Folders;

/// <summary>The folders that one batch goes to. Each name is looked into once, and each path is one folder.</summary>
internal sealed class BatchFolders(MailDirectory directory, Func<string, bool> mayLeave, CancellationToken cancel)
{
    private readonly Dictionary<string, (StoreDestination? Folder, string? Fault)> byName = [];
    private readonly Dictionary<string, StoreDestination> byPath = [];
    private readonly Dictionary<string, bool> existing = [];
    private readonly Dictionary<StoreDestination, string> names = [];

    /// <summary>False if a server stands in for the default folder.</summary>
    public bool HasDefault { get; init; } = true;

    /// <summary>What stands in for the default folder, unless that is asked for by name.</summary>
    public StoreDestination? InPlace { get; set; }

    public bool MeansDefault(string? name) => name is null || (!HasDefault && name == directory.DefaultFolder);

    /// <summary>The folder, or null and the reason, or neither if there is none to have.</summary>
    public StoreDestination? OpenDefault(out string? fault)
    {
        fault = null;
        return HasDefault ? InPlace ?? Open(directory.DefaultFolder, out fault) : null;
    }

    /// <summary>The folder, or null and the reason.</summary>
    public StoreDestination? Open(string name, out string? fault)
    {
        if (!byName.TryGetValue(name, out var known))
            byName[name] = known = TryOpen(name);
        fault = known.Fault;
        return known.Folder;
    }

    /// <summary>
    /// Counts a folder that an earlier message of the batch will create, so that batch size changes nothing.
    /// </summary>
    public bool Exists(string name) => byName.GetValueOrDefault(name).Folder is not null
        || (existing.TryGetValue(name, out var known) ? known : existing[name] = directory.Exists(name));

    public string NameOf(StoreDestination folder) =>
        names.TryGetValue(folder, out var known) ? known : names[folder] = directory.NameOf(folder);

    /// <summary>Says which copies are a filter's, before they are made. Mail is delivered even if that fails.</summary>
    public void NoteFilings(IEnumerable<PendingCopy> copies, Log log)
    {
        try
        {
            directory.NoteFilings(copies);
        }
        catch (Exception failure) when (MailException.IsExpected(failure))
        {
            log.Write("error", failure.Message);
        }
    }

    private (StoreDestination? Folder, string? Fault) TryOpen(string name)
    {
        try
        {
            var folder = directory.Open(name, mayLeave, cancel);
            byPath.TryAdd(folder.Name, folder);
            return (byPath[folder.Name], null);
        }
        catch (Exception failure) when (MailException.IsExpected(failure) && failure is not ServerUnavailableException)
        {
            return (null, failure.Message);
        }
    }
}
