using Hato.Filtering.Databases;
using Hato.Mail;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Ports;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Filtering.Language;

/// <summary>What <c>open-db</c> returns.</summary>
internal sealed class DatabaseHandle(KeyValueFile file, bool isReadOnly) : HeapObject
{
    public const string Expected = "a database";

    public bool IsOpen { get; private set; } = true;

    /// <summary>A filter's files stay open for its next message.</summary>
    public bool OwnsFile { get; init; }

    public KeyValueFile ToRead => IsOpen ? file : throw Errors.General("the database is closed");

    public KeyValueFile ToWrite => isReadOnly ? throw Errors.General("the database was opened read-only") : ToRead;

    public override string Description => "database";

    public void Close()
    {
        IsOpen = false;
        if (OwnsFile)
            file.Dispose();
    }

    public override void Measure(HeapMeter meter) => meter.Add(32);
}

/// <summary>
/// Databases from strings to data, and the lists that are kept in them. Values are stored as <c>write</c> prints them.
/// </summary>
internal static class DatabasePrimitives
{
    private const string WhiteList = "white.db";
    private const string BlackList = "black.db";
    private const string MessageIds = "msgid.db";

    [Primitive("open-db")]
    public static DatabaseHandle Open(FilterRun run, string name, bool isReadOnly = false) => run.Decision is null
        ? new(((IScriptHost)run.Host).Open(name), isReadOnly) { OwnsFile = true }
        : new(run.Context.Databases.Open(name), isReadOnly);

    [Primitive("db?")]
    public static bool IsDatabase(Value value) => value.Object is DatabaseHandle;

    [Primitive("db-file?", Needs = Capabilities.FileRead)]
    public static bool IsDatabaseFile(string path)
    {
        using var file = new KeyValueFile(path);
        try
        {
            return file.Exists;
        }
        catch (MailException)
        {
            return false;
        }
    }

    [Primitive("close-db")]
    public static void Close(DatabaseHandle database) => database.Close();

    [Primitive("db-ref")]
    public static Value Ref(FilterRun run, DatabaseHandle database, string key, Value? otherwise = null) =>
        run.Read(database.ToRead, key) is { } stored ? Parse(stored) : otherwise ?? Value.False;

    [Primitive("db-set!")]
    public static void Set(FilterRun run, DatabaseHandle database, string key, Value value)
    {
        var text = Printer.ToText(value, PrintStyle.Write);
        try
        {
            Parse(text);
        }
        catch (SchemeException unreadable) when (unreadable is not SandboxException)
        {
            throw Errors.WrongType("data that can be written and read back", value);
        }

        run.Write(database.ToWrite, key, text);
    }

    [Primitive("db-delete!")]
    public static void Delete(FilterRun run, DatabaseHandle database, string key) =>
        run.Write(database.ToWrite, key, null);

    [Primitive("in-list?")]
    public static bool IsInList(FilterRun run, string list, Value? entry = null) =>
        ListKey(run, entry) is { } key && run.Read(run.Context.Databases.Open(list), key) is not null;

    [Primitive("set-in-list!")]
    public static void AddToList(FilterRun run, string list, Value? entry = null)
    {
        if (ListKey(run, entry) is { } key)
            Add(run, run.Context.Databases.Open(list), key);
    }

    [Primitive("white-list")]
    public static void AddToWhiteList(FilterRun run, Value? entry = null) => AddToList(run, WhiteList, entry);

    [Primitive("black-list")]
    public static void AddToBlackList(FilterRun run, Value? entry = null) => AddToList(run, BlackList, entry);

    [Primitive("white-list?")]
    public static bool IsInWhiteList(FilterRun run, Value? entry = null) => IsInList(run, WhiteList, entry);

    [Primitive("black-list?")]
    public static bool IsInBlackList(FilterRun run, Value? entry = null) => IsInList(run, BlackList, entry);

    // A message with no id, or only the brackets of one, is never a duplicate: else all but the first would be.
    [Primitive("is-duplicate?")]
    public static bool IsDuplicate(FilterRun run) => run.IsDuplicate ??=
        HeaderPrimitives.MessageId(run) is { } id && id.Trim('<', '>', ' ') != "" && IsKnown(run, id);

    private static Value Parse(string text) => new Reader(new TextInputPort(text)).Read(out _);

    private static string? ListKey(FilterRun run, Value? entry) => entry switch
    {
        null => AddressPrimitives.From(run)?.ToLowerInvariant(),
        { IsFalse: true } => null,
        { } given => Argument.Text(given).ToLowerInvariant(),
    };

    /// <summary>Records a key with the time when it was first seen.</summary>
    private static void Add(FilterRun run, KeyValueFile file, string key)
    {
        if (run.Read(file, key) is null)
            run.Write(file, key, $"{run.Now.ToUnixTimeSeconds()}");
    }

    private static bool IsKnown(FilterRun run, string id)
    {
        var file = run.Context.Databases.Open(MessageIds);
        var entry = run.Read(file, id);
        var (isDuplicate, comment) = Duplicates.Judge(entry, run.Original, run.Context.Scope, lasts: true);
        if (!isDuplicate || entry?.EndsWith(comment, StringComparison.Ordinal) != true)
            run.Write(file, id, $"{Duplicates.TimeIn(entry) ?? $"{run.Now.ToUnixTimeSeconds()}"}{comment}");
        return isDuplicate;
    }
}
