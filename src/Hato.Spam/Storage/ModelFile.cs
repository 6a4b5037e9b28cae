using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hato.Mail.Content;
using Hato.Mail.Files;
using Hato.Spam.Learning;

namespace Hato.Spam.Storage;

/// <summary>
/// A spam model on disk: a header, a table of weights for each method, and the examples. Only training reads those.
/// </summary>
/// <remarks>A file is never changed, only replaced whole. So readers need no lock, and a crash leaves the old one.</remarks>
internal sealed class ModelFile : IDisposable
{
    public const int Format = 1;

    private readonly OpenFile? file;
    private readonly Header header;

    /// <summary>Opens a model. One that does not exist, or is empty, is untrained.</summary>
    public ModelFile(string path)
    {
        Path = path;
        if (FileSystem.Status(path) is not { } status || status is { IsRegular: true, Length: 0 })
            return;
        file = status.IsRegular ? new OpenFile(path, OpenFlags.Read) : throw NotAModel();
        try
        {
            header = ReadHeader(file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public int HamCount => header.HamCount;

    public int SpamCount => header.SpamCount;

    public long Length => file is null ? 0 : header.FileLength;

    private static ulong Magic => MemoryMarshal.Read<ulong>("HatoSpam"u8);

    public static string DefaultPath(string hatoDirectory) => System.IO.Path.Join(hatoDirectory, "spam.db");

    /// <summary>Changes a model's examples and, if that did change them, learns afresh. Trainers take turns.</summary>
    public static void Update(string path, Func<ModelFile?, Examples?> change, bool readsOld = true)
    {
        // Through any link, which replacing would otherwise cut.
        FileSystem.CreateDirectory(FileSystem.ParentOf(path));
        var real = FileSystem.RealPath(path);
        using var turn = LockWait.Default(CancellationToken.None)
            .For(path, () => OpenFile.TryOpenLocked($"{real}.lock", OpenFlags.ReadWrite | OpenFlags.Create));
        using var old = readsOld ? new ModelFile(path) : null;
        if (change(old) is { } examples)
            FileSystem.Replace(real, output => Write(output, examples));
    }

    public Scorer ScorerFor(Method method)
    {
        if (file is null)
            return Scorer.Untrained(method);
        var index = Array.IndexOf(Method.All, method);
        var start = header.StartOfTable(index);
        return new Scorer(method, new WeightTable(
            header.TableLengths[index],
            header.Biases[index],
            (slots, first) => file.ReadExactly(MemoryMarshal.AsBytes(slots), start + (4L * first))));
    }

    public Examples ReadExamples()
    {
        var examples = new Examples();
        var words = GC.AllocateUninitializedArray<uint>(header.ExampleWords);
        file?.ReadExactly(MemoryMarshal.AsBytes(words.AsSpan()), header.StartOfTable(Method.All.Length));
        if (Sum(0, words) != header.ExampleSum)
            throw Damaged();
        for (var (rest, i) = (new ArraySegment<uint>(words), 0); rest.Count > 0; i++)
        {
            var identity = MessageDigest.FromBytes(MemoryMarshal.AsBytes(rest[..4].AsSpan()));
            var features = rest.Slice(5, (int)rest[4]).ToArray();
            examples.Apply(new Lesson(identity, IsSpam: i >= HamCount, features));
            rest = rest[(5 + features.Length)..];
        }

        return examples;
    }

    public void Dispose() => file?.Dispose();

    private static void Write(Stream output, Examples examples)
    {
        var scorers = Scorer.Learn(examples.All, Method.All);
        var header = new Header { Magic = Magic, Format = Format, HamCount = examples.HamCount, SpamCount = examples.SpamCount };
        for (var i = 0; i < scorers.Length; i++)
            (header.TableLengths[i], header.Biases[i]) = (scorers[i].Table.Length, scorers[i].Table.Bias);
        foreach (var words in examples.All.SelectMany(WordsOf))
            (header.ExampleWords, header.ExampleSum) = (header.ExampleWords + words.Length, Sum(header.ExampleSum, words));

        output.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Header>(in header)));
        foreach (var scorer in scorers)
            output.Write(MemoryMarshal.AsBytes(scorer.Table.Slots));
        foreach (var words in examples.All.SelectMany(WordsOf))
            output.Write(MemoryMarshal.AsBytes(words.AsSpan()));
    }

    private static uint[][] WordsOf(Example example) =>
        [[.. MemoryMarshal.Cast<byte, uint>(example.Identity.ToBytes()), (uint)example.Features.Length], example.Features];

    private static uint Sum(uint sum, ReadOnlySpan<uint> words)
    {
        foreach (var word in words)
            sum = BitOperations.Crc32C(sum, word);
        return sum;
    }

    private Header ReadHeader(OpenFile opened)
    {
        var (found, length) = (default(Header), opened.Status.Length);
        var bytes = MemoryMarshal.AsBytes(new Span<Header>(ref found));
        opened.ReadExactly(bytes[..(int)Math.Min(bytes.Length, length)], 0);
        if (found.Magic != Magic)
            throw NotAModel();
        if (found.Format > Format)
            throw new MailException($"{Path}: it has format {found.Format}, which needs a newer Hato");
        return found.FileLength == length && (found.TableLengths[0] | found.TableLengths[1] | found.ExampleWords) >= 0
            ? found
            : throw Damaged();
    }

    private MailException NotAModel() => new($"{Path}: not a spam model");

    private MailException Damaged() => new($"{Path}: the spam model is damaged; restore it with -load, or remove it and train again");

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private struct Header
    {
        public ulong Magic;
        public int Format;
        public int HamCount;
        public int SpamCount;
        public InlineArray2<int> TableLengths;
        public InlineArray2<float> Biases;
        public int ExampleWords;
        public uint ExampleSum;

        public readonly long FileLength => StartOfTable(2) + (4L * ExampleWords);

        public readonly long StartOfTable(int index)
        {
            long start = Unsafe.SizeOf<Header>();
            for (var i = 0; i < index; i++)
                start += 4L * TableLengths[i];
            return start;
        }
    }
}
