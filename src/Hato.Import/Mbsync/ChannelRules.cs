using System.Text.RegularExpressions;
using Hato.Import.Drafting;
using Hato.Import.Reading;
using Hato.Import.Syncing;

namespace Hato.Import.Mbsync;

/// <summary>What a channel carries, as entries of a source.</summary>
internal sealed partial class ChannelRules
{
    private static readonly string[] Types = ["new", "flags", "delete", "renew", "old"];

    private readonly Section channel;
    private readonly bool isReversed;
    private readonly Report report;

    /// <param name="channel">With the global settings as its defaults.</param>
    /// <param name="server">The store that is Hato's far side.</param>
    /// <param name="local">The other.</param>
    /// <param name="isReversed">Whether the server is mbsync's near side.</param>
    /// <param name="report">Is told what differs.</param>
    public ChannelRules(Section channel, Section server, Section local, bool isReversed, Report report)
    {
        (this.channel, this.isReversed, this.report) = (channel, isReversed, report);
        var carried = ReadSync();
        var rules = new SyncRules
        {
            Direction = carried["new"] | carried["flags"] | carried["delete"],
            Deletions = carried["delete"],
            NewFolders = ReadSides("Create"),
            FolderRemovals = ReadSides("Remove"),
            Removals = ReadSides("Expunge"),
            Expunges = true,
        };
        IsIdle = rules.Direction == Ways.None;
        if (IsIdle)
        {
            Comments.AddRange(report.Keep(channel["Sync"]!, "it carries nothing", rules.Removals != Ways.None));
            return;
        }

        if (carried["new"] != rules.Direction || carried["flags"] != rules.Direction)
        {
            Differ(channel["Sync"]!, "Hato carries new mail and flags together, in one direction or both");

            // A flag that mbsync did not carry must not get a message deleted.
            rules = rules with { Removals = rules.Removals & carried["flags"] };
        }

        Entries.AddRange(rules.ToEntries());
        ReadTrash(server, local);
        ReadLimits(server, local);
    }

    public bool IsIdle { get; }

    public List<Form> Entries { get; } = [];

    public List<string> Comments { get; } = [];

    private Ways Toward(bool isNear) => isNear != isReversed ? Ways.Pull : Ways.Push;

    private void Differ(Setting setting, string why) => Comments.AddRange(report.Keep(setting, why, changesMail: true));

    private Ways ReadSides(string key) => channel.All(key)
        .SelectMany(setting => setting.Values.Select(word => word.ToLowerInvariant() switch
        {
            "none" => Ways.None,
            "both" => Ways.Both,
            "near" or "slave" => Toward(isNear: true),
            "far" or "master" => Toward(isNear: false),
            _ => throw setting.Place.Error($"{key} takes None, Far, Near or Both"),
        }))
        .Aggregate(Ways.None, (all, each) => all | each);

    /// <summary>
    /// Plain words choose the cells where their rows and columns cross, unless there is a compound one.
    /// </summary>
    private Dictionary<string, Ways> ReadSync()
    {
        var cells = Types.ToDictionary(type => type, _ => Ways.None);
        var (rows, columns, isNone) = (Ways.None, new HashSet<string>(), false);
        foreach (var (setting, word) in channel.All("Sync")
            .SelectMany(each => each.Values.Select(word => (each, word))))
        {
            if (SyncWord().Match(word.ToLowerInvariant()) is not { Success: true, Groups: var groups })
                throw setting.Place.Error("Sync takes None, All, or words such as Pull, Push, New, Flags and PullNew");

            var ways = groups["way"].Success ? Toward(isNear: groups["way"].Value == "pull") : Ways.None;
            var type = groups["type"].Value switch { "gone" => "delete", "upgrade" => "renew", var other => other };
            isNone |= groups[0].Value is "none" or "noop";
            if (type is "" or "full" or "all")
                rows |= ways == Ways.None && type != "" ? Ways.Both : ways;
            else if (ways == Ways.None)
                columns.Add(type);
            else
                cells[type] |= ways;
        }

        var isCompound = cells.Values.Any(ways => ways != Ways.None);
        return Types.ToDictionary(type => type, type => isNone ? Ways.None
            : isCompound ? cells[type] | rows | (columns.Contains(type) ? Ways.Both : Ways.None)
            : columns.Count > 0 && !columns.Contains(type) ? Ways.None
            : rows == Ways.None ? Ways.Both : rows);
    }

    private void ReadTrash(Section server, Section local)
    {
        if (server["Trash"] is { } trash)
        {
            Entries.Add(Form.Call("server-trash?", Form.True));
            report.Note(trash.Place, "Trash: Hato uses the folder that the server has for its trash");
        }

        if (local["Trash"] is { } near)
        {
            Comments.AddRange(
                report.Keep(near, "what Hato removes here goes to its own trash, for 30 days", changesMail: false));
        }
    }

    private void ReadLimits(Section server, Section local)
    {
        if (server["MaxSize"] is { Word: not "0" } upward)
            Differ(upward, "Hato uploads messages of any size");
        if ((channel["MaxSize"] ?? local["MaxSize"]) is { } limit)
        {
            if (Size().Match(limit.Word) is not { Success: true, Groups: [_, var number, var unit] })
                throw limit.Place.Error("MaxSize takes a size such as 500k or 5m");
            if (number.Value.Trim('0') != "")
            {
                Entries.Add(Form.Call("max-size", number.Value + unit.Value.ToUpperInvariant()));
                report.Note(limit.Place, "MaxSize: larger messages stay on the server, and have no placeholder here");
            }
        }

        if (channel["MaxMessages"] is { } most && most.ToNumber() > 0)
        {
            Entries.Add(Form.Call("max-messages", most.ToNumber()));
            report.Note(most.Place, "MaxMessages: Hato downloads no more than that, but does not remove older ones");
        }

        // Hato always copies the date, and nothing is lost by that.
        channel.All("CopyArrivalDate");
    }

    [GeneratedRegex(
        @"\A(?:none|noop|(?=.)(?<way>pull|push)?(?<type>new|renew|upgrade|old|delete|gone|flags|full|all)?)\z")]
    private static partial Regex SyncWord();

    [GeneratedRegex(@"\A([0-9]{1,9})([km]?)b?\z")]
    private static partial Regex Size();
}
