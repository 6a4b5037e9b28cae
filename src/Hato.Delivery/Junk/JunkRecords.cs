using System.Security.Cryptography;
using System.Text;
using Hato.Configuration;
using Hato.Mail;

namespace Hato.Delivery.Junk;

/// <summary>
/// The file in which the watching of junk folders remembers where each message was. Filters note there what they
/// file, so that it is not taken for a move by the user.
/// </summary>
internal static class JunkRecords
{
    private const string Schema = """
        CREATE TABLE folders(key TEXT PRIMARY KEY, tree TEXT NOT NULL, junk INTEGER NOT NULL, stamp TEXT);
        CREATE TABLE copies(folder TEXT, id TEXT, message INTEGER NOT NULL, PRIMARY KEY(folder, id)) WITHOUT ROWID;
        CREATE INDEX copies_by_message ON copies(message);
        CREATE TABLE messages(message INTEGER PRIMARY KEY, junk INTEGER, due INTEGER DEFAULT 0, lapses INTEGER);
        CREATE INDEX messages_due ON messages(due) WHERE due;
        CREATE INDEX messages_lapsing ON messages(lapses) WHERE lapses IS NOT NULL;
        CREATE TABLE filings(message INTEGER, folder TEXT, lapses INTEGER, PRIMARY KEY(message, folder)) WITHOUT ROWID;
        CREATE INDEX filings_lapsing ON filings(lapses);
        """;

    private static readonly SqliteFormat Format = new("Hato's record of junk folders", 0x4861744A, Schema);
    private static readonly string[] Fields = ["Received", "Message-Id", "Date", "From", "Subject"];

    /// <summary>When to forget a filing that nobody has looked at, or a message that is in no folder.</summary>
    public static long Lapse => DateTimeOffset.UtcNow.AddDays(30).ToUnixTimeSeconds();

    public static string PathIn(MailSettings settings) => Path.Join(settings.HatoDirectory, "fetch", "junk.db");

    public static SqliteFile Open(MailSettings settings) => new(PathIn(settings), Format);

    /// <summary>The same in every folder, and known from the header. A sender cannot forge the last Received.</summary>
    public static long KeyOf(Message message) => BitConverter.ToInt64(
        SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', Fields.Select(message.Headers.GetAscii)))));

    /// <summary>Notes the folders that messages are about to go to, if this user's folders are watched.</summary>
    public static void NoteFilings(MailSettings settings, IEnumerable<(Message Message, string Folder)> filings)
    {
        using var records = Open(settings);
        if (!filings.Any() || !records.HasTables)
            return;
        records.Write(() =>
        {
            records.Execute("DELETE FROM filings WHERE lapses < unixepoch()");
            foreach (var (message, folder) in filings)
                records.Execute("REPLACE INTO filings VALUES (?1, ?2, ?3)", KeyOf(message), folder, Lapse);
        });
    }
}
