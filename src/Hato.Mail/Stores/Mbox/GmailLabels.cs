namespace Hato.Mail.Stores.Mbox;

/// <summary>The labels in which Google Takeout writes a message's flags, in the account's own language.</summary>
internal static class GmailLabels
{
    private static readonly HashSet<string> Unread = Words("""
        Unread, Ungelesen, Non lus, Non lu, No leídos, No leído, Sin leer, Da leggere, Non letti, Non letto,
        Não lida, Não lidas, Não lido, Não lidos, Ongelezen, Oläst, Olästa, Ulæst, Ulæste, Ulest, Uleste, Lukematon,
        Lukemattomat, Nieprzeczytane, Nepřečtené, Nepřečteno, Neprečítané, Olvasatlan, Necitite, Necitit, Nepročitano,
        Neprebrano, No llegits, Okunmamış, Okunmadı, Μη αναγνωσμένα, Непрочитанные, Непрочитанное, Не прочитано,
        Непрочитані, Непрочетени, Непрочитано, Neskaityti, Nelasītas, Lugemata, לא נקרא, לא נקראו, غير مقروءة,
        غير المقروءة, Belum dibaca, Chưa đọc, ยังไม่ได้อ่าน, नहीं पढ़े गए, 未読, 未读, 未读邮件, 未讀, 未讀取, 未讀郵件,
        읽지않음, 읽지 않음
        """);

    private static readonly HashSet<string> Starred = Words("""
        Starred, Markiert, Favoris, Suivis, Messages suivis, Destacados, Destacado, Speciali, Com estrela,
        Marcadas com estrela, Met ster, Stjärnmärkt, Stjärnmärkta, Stjernemarkeret, Stjernemarkerede, Stjernemerket,
        Tähdellä merkityt, Oznaczone gwiazdką, S hviezdičkou, S hvězdičkou, Csillagozott, Cu stea, Sa zvjezdicom,
        Z zvezdico, Destacats, Yıldızlı, Με αστέρι, Помеченные, Із зірочкою, Със звезда, מסומן בכוכב, المميّزة بنجمة,
        Berbintang, Có gắn dấu sao, ติดดาว, スター付き, 已加星标, 已加星號, 별표편지함
        """);

    private static readonly HashSet<string> Drafts = Words("""
        Draft, Drafts, Entwurf, Entwürfe, Brouillon, Brouillons, Borrador, Borradores, Bozza, Bozze, Rascunho,
        Rascunhos, Concept, Concepten, Utkast, Kladder, Luonnokset, Wersje robocze, Koncepty, Piszkozatok,
        Mesaje nefinalizate, Skice, Osnutki, Esborranys, Taslaklar, Πρόχειρα, Черновики, Чернетки, Чернови, טיוטות,
        المسودات, Draf, Thư nháp, ร่างจดหมาย, 下書き, 草稿, 임시보관함
        """);

    public static MessageFlags ToFlags(string field)
    {
        var labels = field.Split(',', StringSplitOptions.TrimEntries);
        return (Unread.Overlaps(labels) ? MessageFlags.None : MessageFlags.Seen)
            | (Starred.Overlaps(labels) ? MessageFlags.Flagged : MessageFlags.None)
            | (Drafts.Overlaps(labels) ? MessageFlags.Draft : MessageFlags.None);
    }

    private static HashSet<string> Words(string list) =>
        new(list.Split(',', StringSplitOptions.TrimEntries), StringComparer.OrdinalIgnoreCase);
}
