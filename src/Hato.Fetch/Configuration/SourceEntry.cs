using Hato.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Mail.Selection;

namespace Hato.Fetch.Configuration;

/// <summary>A source or destination as the config spells it out.</summary>
internal sealed record SourceEntry(Endpoint Endpoint, SourceOptions Options)
{
    /// <summary>The keys that a source takes from the top of the config, unless it has its own.</summary>
    public static readonly string[] OptionKeys =
    [
        "interval", "delete", "delete-after", "filter", "remove", "no-flag-seen?", "no-history?", "recursive?",
        "server-trash?", "map", "connections", "already-fetched",
    ];

    public static SourceOptions ReadOptions(ConfigSection section) => new()
    {
        Criteria =
        [
            .. ReadCriteria(section, "filter"),
            .. ReadCriteria(section, "remove").Select(each => new Criterion.Not(each)),
        ],
        Retention = Retention.From(
            section.GetBoolean("delete"), section.GetInteger("delete-after", 0, SourceOptions.MostDays)),
        IntervalSeconds = section.GetInteger("interval", 1, SourceOptions.LongestInterval),
        LeavesUnseen = section.GetBoolean("no-flag-seen?"),
        KeepsNoHistory = section.GetBoolean("no-history?"),
        IsRecursive = section.GetBoolean("recursive?"),
        Renamings = [.. (section.GetAll("map") ?? []).Select(each => each.Parse(() => Renaming.Parse(each.Word ?? "")))],
        UsesServerTrash = section.GetBoolean("server-trash?"),
        Connections = section.GetInteger("connections", 1, SourceOptions.MostConnections),
        Sync = SyncEntries.Read(section),
        AlreadyFetched = section.GetAll("already-fetched") switch
        {
            null => null,
            [{ String: [_, ..] path }] => new(path, Account: null),
            [{ String: [_, ..] path }, { String: { } account }] => new(path, account),
            _ => throw section.Error("already-fetched", "already-fetched takes a file, and for fetchmail's \"USER@HOST\""),
        },
    };

    /// <summary>
    /// Words may follow their key, as in (auto a b), or stand in a list of their own, as in (auto (a b)).
    /// </summary>
    public static ConfigValue[] Unwrap(ConfigValue[] values) => values is [{ Items: { } inner }] ? inner : values;

    /// <summary>The same for entries, which are lists themselves.</summary>
    public static ConfigValue[] UnwrapEntries(ConfigValue[] values) =>
        values is [{ Items: [] or [{ Items: not null }, ..] } list] ? list.Items : values;

    private static IEnumerable<Criterion> ReadCriteria(ConfigSection section, string key) =>
        UnwrapEntries(section.GetAll(key) ?? []).Select(CriterionEntries.Read);
}
