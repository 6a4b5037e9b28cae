using Hato.Configuration;
using Hato.Mail.Stores.Trees;

namespace Hato.Delivery.Junk;

/// <summary>The config's wish to learn from moves, and which folders then count as what.</summary>
/// <param name="Names">Junk folders, besides those that their use or usual name shows.</param>
internal sealed record JunkWatch(IReadOnlyList<string> Names)
{
    public const string Key = "watch-junk";

    // A tree on disk does not say what its folders are for, and emptying junk into the trash must not teach ham.
    private static readonly string[] TrashNames =
    [
        "papierkorb", "gelöschte elemente", "gelöschte objekte", "gelöscht", "corbeille", "éléments supprimés",
        "papelera", "elementos eliminados", "cestino", "posta eliminata", "lixeira", "lixo", "itens excluídos",
        "prullenbak", "verwijderde items", "papperskorgen", "papirkurv", "roskakori", "kosz", "koš", "kuka",
        "çöp kutusu", "корзина", "удаленные", "удалённые", "кошик", "ゴミ箱", "ごみ箱", "已删除", "已删除邮件", "垃圾桶",
        "휴지통", "deleted",
    ];

    /// <summary>Null if the key is absent or false.</summary>
    public static JunkWatch? Read(ConfigSection top) => top.GetAll(Key) switch
    {
        [{ Word: not null }, ..] and var names => new(
            [.. names.Select(name => name.Word ?? throw name.Error($"{Key} takes #t, or the names of junk folders"))]),
        _ => top.GetBoolean(Key) == true ? new([]) : null,
    };

    /// <summary>Whether a folder is junk, or null if a move there says nothing of a message.</summary>
    public bool? IsJunk(Branch folder)
    {
        var uses = folder.Path.Select(level => SpecialUses.Guess([level])).Append(folder.Use).ToList();
        if (uses.Contains(SpecialUse.Junk) || Names.Any(name => IsNamed(folder, name)))
            return true;
        var isPassedOver = uses.Exists(use => use is SpecialUse.Trash or SpecialUse.Sent or SpecialUse.Drafts)
            || folder.Path.Any(level => TrashNames.Contains(level.ToLowerInvariant()));
        return isPassedOver ? null : false;
    }

    private static bool IsNamed(Branch folder, string name) =>
        $"/{string.Join('/', folder.Path)}/".Contains($"/{name}/", StringComparison.OrdinalIgnoreCase);
}
