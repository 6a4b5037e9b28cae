using Hato.Configuration;
using Hato.Fetch.Endpoints;

namespace Hato.Fetch.Configuration;

/// <summary>Reads the keys that say how a source is synced.</summary>
internal static class SyncEntries
{
    /// <summary>Those that may stand at the top too, for every source that is synced.</summary>
    public static readonly string[] SharedKeys = ["before-sync", "after-sync", "max-deletions"];

    public static readonly string[] Keys =
    [
        "sync", "flatten", "direction", "deletions", "new-folders", "folder-removals", "expunge?", "keep-deleted",
        "max-age", "max-size", "max-messages", "confirm", "sync-filter", .. SharedKeys,
    ];

    /// <summary>All but the places, whose paths start at home.</summary>
    public static SyncOptions Read(ConfigSection section)
    {
        return new SyncOptions
        {
            Flatten = section.GetParsed("flatten", SyncOptions.ParseFlatten),
            Direction = Parsed("direction", SyncOptions.ParseDirection),
            Deletions = Parsed("deletions", SyncOptions.ParseDirection),
            NewFolders = Parsed("new-folders", SyncOptions.ParseDirection),
            FolderRemovals = Parsed("folder-removals", SyncOptions.ParseDirection),
            Expunges = section.GetBoolean("expunge?"),
            KeepsDeleted = Parsed("keep-deleted", SyncOptions.ParseSide),
            MostDays = section.GetInteger("max-age", 1, SourceOptions.MostDays),
            MostBytes = Parsed("max-size", SyncOptions.ParseSize),
            MostMessages = section.GetInteger("max-messages", 1, int.MaxValue),
            MostDeletions = section.GetInteger("max-deletions", 0, int.MaxValue),
            Confirmed =
            [
                .. SourceEntry.Unwrap(section.GetAll("confirm") ?? [])
                    .Select(value => value.Word ?? throw value.Error("confirm takes the names of folders")),
            ],
            BeforeSync = section.GetString("before-sync"),
            AfterSync = section.GetString("after-sync"),
        };

        T? Parsed<T>(string key, Func<string, string, T> parse)
            where T : struct => section.Get(key) is { } value
                ? value.Parse(() => parse(key, value.AsArgument ?? "a list"))
                : null;
    }
}
