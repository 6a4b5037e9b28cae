using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hato.Mail.Files;
using Hato.Spam.Learning;

namespace Hato.Spam.Storage;

/// <summary>What a message now is in a model: an example that was learned with some force, or none.</summary>
internal sealed record Change(MessageDigest Identity, Example? Example, float Force = 0);

/// <summary>
/// The lessons at the end of a model, which have been learned one by one since its tables were made. A record has its
/// length, a checksum, a <see cref="Head"/>, the entries that it amends, and its changes.
/// </summary>
/// <remarks>A record counts whole or not at all. What a crash leaves of one is ignored, and written over.</remarks>
internal sealed class LessonLog
{
    /// <summary>Everyone who opens the model reads the log, so it is cut short long before this.</summary>
    private const int MostBytes = 64 << 20;
    private const int FrameBytes = 8;

    private readonly List<ReadOnlyMemory<byte>> records = [];
    private readonly long start;

    public LessonLog(OpenFile file, long start)
    {
        this.start = start;
        var length = file.Status.Length - start;
        if (length is < 0 or > MostBytes)
            throw Layout.Damaged(file.Path);
        ReadOnlyMemory<byte> rest = file.ReadArray<byte>(start, (int)length);
        while (IsWhole(rest.Span))
        {
            records.Add(rest[FrameBytes..LengthOf(rest.Span)]);
            Length += LengthOf(rest.Span);
            rest = rest[LengthOf(rest.Span)..];
        }

        // A crash tears only the last record.
        if (LengthOf(rest.Span) is > 0 and var broken && IsWhole(rest.Span[broken..]))
            throw Layout.Damaged(file.Path);
    }

    /// <summary>In bytes.</summary>
    public int Length { get; }

    /// <summary>What the model holds after the last record, if there is one.</summary>
    public (int Ham, int Spam)? Counts => records is [.., var last] && HeadOf(last) is var head
        ? (head.HamCount, head.SpamCount)
        : null;

    public int ChangeCount => records.Sum(record => HeadOf(record).Changes);

    public Dictionary<uint, Entry> ReadAmendments()
    {
        var amendments = new Dictionary<uint, Entry>(records.Sum(record => HeadOf(record).Amendments));
        foreach (var record in records)
        {
            var all = MemoryMarshal.Cast<byte, Amendment>(record.Span[Unsafe.SizeOf<Head>()..]);
            foreach (var (feature, entry) in all[..HeadOf(record).Amendments])
                amendments[feature] = entry;
        }

        return amendments;
    }

    /// <summary>Oldest first.</summary>
    public List<Change> ReadChanges()
    {
        var changes = new List<Change>();
        foreach (var record in records)
        {
            var rest = record.Span[Unsafe.SizeOf<Head>()..];
            rest = rest[(HeadOf(record).Amendments * Unsafe.SizeOf<Amendment>())..];
            while (!rest.IsEmpty)
            {
                var (card, force, isHeld) = MemoryMarshal.Read<ChangeHead>(rest);
                rest = rest[Unsafe.SizeOf<ChangeHead>()..];
                changes.Add(new(card.Holding.Identity, isHeld ? card.Read(rest) : null, force));
                rest = rest[card.ExampleBytes..];
            }
        }

        return changes;
    }

    /// <summary>Adds a record to the file that this was read from, durably. This does not see it.</summary>
    public void Append(string path, (int Ham, int Spam) counts, List<Change> changes, Amendment[] amendments)
    {
        using var record = new MemoryStream { Position = FrameBytes };
        record.WriteValues(new Head(counts.Ham, counts.Spam, amendments.Length, changes.Count));
        record.WriteValues<Amendment>(amendments);
        foreach (var (identity, example, force) in changes)
        {
            var card = example is null ? new Card(new(identity, 0, 0, 0, false), 0) : Card.Of(example);
            record.WriteValues(new ChangeHead(card, force, IsHeld: example is not null));
            record.Write(example is null ? [] : card.Write(example, new byte[card.ExampleBytes]));
        }

        var bytes = record.GetBuffer().AsSpan(0, (int)record.Length);
        record.Position = 0;
        record.WriteValues((uint)bytes.Length, Layout.Sum<byte>(bytes[FrameBytes..], (uint)bytes.Length));
        using var file = new OpenFile(path, OpenFlags.Write);
        file.MoveTo(start + Length);
        file.Write(bytes);
        file.Sync();
    }

    private static Head HeadOf(ReadOnlyMemory<byte> record) => MemoryMarshal.Read<Head>(record.Span);

    /// <summary>That of the record at the start of some bytes, or 0 if none can lie there.</summary>
    private static int LengthOf(ReadOnlySpan<byte> bytes) => bytes.Length >= FrameBytes
        && BitConverter.ToInt32(bytes) is > FrameBytes and var length && length <= bytes.Length
            ? length
            : 0;

    private static bool IsWhole(ReadOnlySpan<byte> bytes) => LengthOf(bytes) is > 0 and var length
        && Layout.Sum(bytes[FrameBytes..length], (uint)length) == BitConverter.ToUInt32(bytes[sizeof(int)..]);

    /// <summary>A feature's entry, in place of any that it had.</summary>
    public readonly record struct Amendment(uint Feature, Entry Entry);

    private readonly record struct Head(int HamCount, int SpamCount, int Amendments, int Changes);

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private readonly record struct ChangeHead(Card Card, float Force, bool IsHeld);
}
