using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Hato.Mail.Files;
using Hato.Spam.Learning;

namespace Hato.Spam.Storage;

/// <summary>What follows a model's format number. The cards come next, and then the example of each.</summary>
internal readonly record struct Front(int HamCount, int SpamCount, int ExampleBytes, uint CardSum)
{
    public const int Start = 12;

    public static int StartOfCards => Start + Unsafe.SizeOf<Front>();

    public int Count => HamCount + SpamCount;

    public long StartOfExamples => StartOfCards + ((long)Count * Unsafe.SizeOf<Card>());

    public long End => StartOfExamples + ExampleBytes;
}

/// <summary>What follows the examples. Next come their forces, the two tables, and the log.</summary>
/// <param name="BodyBuckets">The length of one table, which is 0 without examples of both classes.</param>
/// <param name="HeaderBuckets">That of the other.</param>
/// <param name="Caution">What the training gives cause to doubt.</param>
/// <param name="ExampleSum">The checksum of the examples.</param>
internal readonly record struct Summary(int BodyBuckets, int HeaderBuckets, Caution Caution, uint ExampleSum);

/// <summary>An example's line in the catalogue. The example itself is its features, and then its name.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Card(Holding Holding, ushort NameBytes)
{
    public int ExampleBytes => (sizeof(uint) * Holding.Features) + NameBytes;

    public static Card Of(Example example) =>
        new(example.Holding, (ushort)Encoding.UTF8.GetByteCount(example.Provenance.Name));

    public Example Read(ReadOnlySpan<byte> bytes) => new(
        Holding.Identity,
        Holding.IsSpam,
        [.. MemoryMarshal.Cast<byte, uint>(bytes)[..Holding.Features]],
        new(Holding.Time, Holding.Sender, Encoding.UTF8.GetString(bytes[(ExampleBytes - NameBytes)..ExampleBytes])));

    /// <summary>Fills the start of some room, and returns that.</summary>
    public Span<byte> Write(Example example, Span<byte> room)
    {
        MemoryMarshal.AsBytes(example.Features).CopyTo(room);
        Encoding.UTF8.GetBytes(example.Provenance.Name, room[(ExampleBytes - NameBytes)..]);
        return room[..ExampleBytes];
    }
}

/// <summary>Values as they lie in memory, which is how a model stores them.</summary>
internal static class Layout
{
    public static T Read<T>(this OpenFile file, long offset)
        where T : unmanaged => file.ReadArray<T>(offset, 1)[0];

    public static T[] ReadArray<T>(this OpenFile file, long offset, int count)
        where T : unmanaged
    {
        var values = GC.AllocateUninitializedArray<T>(count);
        file.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()), offset);
        return values;
    }

    public static void WriteValues<T>(this Stream output, params ReadOnlySpan<T> values)
        where T : unmanaged => output.Write(MemoryMarshal.AsBytes(values));

    /// <summary>Carries a CRC-32C on over some values.</summary>
    public static uint Sum<T>(ReadOnlySpan<T> values, uint sum = 0)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values);
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
            sum = BitOperations.Crc32C(sum, word);
        foreach (var last in bytes[^(bytes.Length % sizeof(ulong))..])
            sum = BitOperations.Crc32C(sum, last);
        return sum;
    }

    public static MailException Damaged(string path) =>
        new($"{path}: the spam model is damaged; restore it with -load, or remove it and train again");
}
