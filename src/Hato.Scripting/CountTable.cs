using Hato.Filtering.Databases;
using Hato.Mail;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using Hato.Spam.Tokens;

namespace Hato.Scripting;

/// <summary>
/// <c>(hato i3db)</c>: a spam and a ham count for each hash, in a filter's kind of database. Changes are written when
/// it is closed, since a transaction for each word would be a sync for each.
/// </summary>
[PrimitiveGroup("mail/counts")]
internal sealed class CountTable(KeyValueFile file, int keyBytes, int countBytes, bool isWritable) : HeapObject
{
    public const string Expected = "an i3db";

    private const string Sizes = "sizes";
    private const string Totals = "totals";

    private Dictionary<string, (long Spam, long Ham)>? changes = [];

    public override string Description => "i3db";

    private Dictionary<string, (long Spam, long Ham)> Changes => changes ?? throw Errors.General("the i3db is closed");

    private long MostCount => (1L << (8 * countBytes)) - 1;

    private long KeyMask => (1L << (8 * keyBytes)) - 1;

    [Primitive("i3db-open", Needs = Capabilities.FileRead)]
    public static CountTable? Open(Machine machine, string path, int keyBytes, int countBytes, bool isWritable = false)
    {
        if (keyBytes is < 1 or > 4 || countBytes is < 1 or > 4)
            throw Errors.General("a key or a count has 1 to 4 bytes");
        if (isWritable)
            machine.Demand(Capabilities.FileWrite);

        var (file, sizes) = (new KeyValueFile(Path.GetFullPath(HostCalls.FileName(path))), $"({keyBytes} {countBytes})");
        if (isWritable && !file.Exists)
            file.Apply([(Sizes, sizes)]);
        if (file.Get(Sizes) == sizes)
            return new CountTable(file, keyBytes, countBytes, isWritable);
        file.Dispose();
        return null;
    }

    [Primitive("i3db-hash")]
    public static long Hash(CountTable table, SchemeString text, int start = 0, int? end = null, long earlier = 0)
    {
        var hash = (ulong)earlier;
        foreach (var character in text.CodePoints[Argument.Range(text.Length, start, end)])
            hash = Feature.Mix(hash, (ulong)character);
        return (long)(Feature.Mix(hash, 0) >> 32) & table.KeyMask;
    }

    [Primitive("i3db-ref", Needs = Capabilities.FileRead)]
    public static Value Ref(CountTable table, long key)
    {
        var (spam, ham) = table.Get(table.NameOf(key));
        return new MultipleValues([spam, ham]);
    }

    [Primitive("i3db-set!", Needs = Capabilities.FileWrite)]
    public static void Set(CountTable table, long key, long spam, long ham)
    {
        // Halving both keeps their ratio, which is what they are for.
        while (Math.Max(spam, ham) > table.MostCount)
            (spam, ham) = (spam / 2, ham / 2);
        table.Put(table.NameOf(key), spam, ham);
    }

    [Primitive("i3db-update!", Needs = Capabilities.FileWrite)]
    public static void Update(CountTable table, long key, long moreSpam, long moreHam)
    {
        var (spam, ham) = table.Get(table.NameOf(key));
        Set(table, key, long.CreateSaturating((Int128)spam + moreSpam), long.CreateSaturating((Int128)ham + moreHam));
    }

    [Primitive("i3db-spam", Needs = Capabilities.FileRead)]
    public static long SpamTotal(CountTable table) => table.Get(Totals).Spam;

    [Primitive("i3db-ham", Needs = Capabilities.FileRead)]
    public static long HamTotal(CountTable table) => table.Get(Totals).Ham;

    [Primitive("i3db-update-totals!", Needs = Capabilities.FileWrite)]
    public static void UpdateTotals(CountTable table, long moreSpam, long moreHam) =>
        table.Put(Totals, SpamTotal(table) + moreSpam, HamTotal(table) + moreHam);

    [Primitive("i3db-close")]
    public static void Close(CountTable table) => table.Commit();

    public override void Measure(HeapMeter meter) => meter.Add(100 + (100L * changes?.Count ?? 0));

    private string NameOf(long key) => $"{key & KeyMask}";

    private (long Spam, long Ham) Get(string name)
    {
        const int lookupCost = 4096;
        if (Changes.TryGetValue(name, out var changed))
            return changed;
        Budget.Work(lookupCost);
        return (file.Get(name) ?? "(0 0)").Trim('(', ')').Split(' ') is [var first, var second]
            && long.TryParse(first, out var spam) && long.TryParse(second, out var ham)
                ? (spam, ham)
                : throw new MailException($"the i3db is damaged at the key {name}");
    }

    private void Put(string name, long spam, long ham) => Changes[name] = isWritable
        ? (Math.Max(spam, 0), Math.Max(ham, 0))
        : throw Errors.General("the i3db was opened read-only");

    private void Commit()
    {
        if (changes is { Count: > 0 })
            file.Apply(changes.Select(each => (each.Key, (string?)$"({each.Value.Spam} {each.Value.Ham})")));
        changes = null;
        file.Dispose();
    }
}
