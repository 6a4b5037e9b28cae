using Hato.Import.Python;
using Hato.Import.Reading;
using Hato.Import.Syncing;
using static Hato.Import.Python.Expression;

namespace Hato.Import.OfflineImap;

/// <summary>Which of an account's folders are synced, and under which names.</summary>
internal sealed class AccountFolders
{
    private readonly Report report;

    /// <param name="remote">The server's repository.</param>
    /// <param name="local">The other.</param>
    /// <param name="directory">Where that is, unless it is a server too.</param>
    /// <param name="report">Is told what differs.</param>
    public AccountFolders(Section remote, Section local, string? directory, Report report)
    {
        this.report = report;
        var choices = ReadChoices(remote);
        var separator = directory is null ? "/"
            : local["sep"] is { } sep ? SyncPart.ReadSeparator(sep) ?? "/"
            : ".";
        var setting = remote["nametrans"];
        var names = Understand(
            setting ?? remote.Heading,
            function => new NameTranslation(function, choices, separator, report, (setting ?? remote.Heading).Place),
            setting is null ? "lambda name: name" : setting.Value);
        if (names is not { IsExact: true })
        {
            Differ(setting ?? remote.Heading, "no map can give every folder the name that it has here, so no new "
                + "folder is made on either side; add the rest to map");
        }

        // The local one undoes the remote one, which a map does by itself.
        local.All("nametrans");
        if (local["folderfilter"] is { } upward)
        {
            Comments.AddRange(report.Keep(
                upward, "Hato goes by the server's names alone, so it makes no new folder there", changesMail: false));
            NewFolders &= Ways.Pull;
        }

        var tree = directory is null ? null
            : (names?.IsMaildirPlusPlus == true ? "maildir++:" : "")
            + report.ShortPath($"{directory}/{names?.Prefix}".TrimEnd('/') is [_, ..] path ? path : "/");
        Parts = choices.ConvertAll(choice => new SyncPart(tree, choice, [.. names?.Map ?? []])
        {
            Flatten = separator == "/" || names?.IsMaildirPlusPlus == true ? null : separator,
        });
    }

    public List<SyncPart> Parts { get; }

    public List<string> Comments { get; } = [];

    /// <summary>The ways in which it is safe to make folders.</summary>
    public Ways NewFolders { get; private set; } = Ways.Both;

    private void Differ(Setting setting, string why)
    {
        Comments.AddRange(report.Keep(setting, why, changesMail: true));
        NewFolders = Ways.None;
    }

    private T? Understand<T>(Setting setting, Func<Lambda, T> translate, string code)
        where T : class
    {
        try
        {
            Comments.AddRange(setting.ClaimComments());
            return PythonParser.Parse(code) is Lambda function ? translate(function) : null;
        }
        catch (UnreadablePythonException)
        {
            return null;
        }
    }

    private List<FolderChoice> ReadChoices(Section remote)
    {
        List<FolderChoice> choices = [FolderChoice.Everything];
        if (remote["reference"]?.Value.Trim('"', '\'', '/') is [_, ..] reference)
            choices = [new([$"{reference}*"], [])];
        if (remote["folderfilter"] is { } filter)
        {
            if (Understand(filter, function => new FolderFilter(function, report, filter.Place).ToChoices(),
                filter.Value) is { } chosen)
            {
                choices = chosen;
            }
            else
            {
                Differ(filter, "only Python can tell what this lets through, so Hato syncs the folders that are on "
                    + "both sides; name them in mailboxes");
            }
        }

        var more = Evaluator.ReadList(remote["folderincludes"], report).Where(name => name != "");
        return FolderChoice.Union([.. choices, new([.. more], [])], report, remote.Heading.Place);
    }
}
