using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Spam.Learning;

namespace Hato.Spam.Storage;

/// <summary>
/// A spam model on disk: its format, the examples, a table of weights for each method, and an index of those.
/// Only training reads the examples.
/// </summary>
/// <remarks>
/// A file is never changed, only replaced whole. So readers need no lock, and a crash leaves the old one.
/// </remarks>
internal sealed class ModelFile : IDisposable
{
    public const int Format = 1;

    private const int StartOfExamples = 12;

    private readonly OpenFile? file;
    private readonly Index index;

    /// <summary>Opens a model. One that does not exist, or is empty, is untrained.</summary>
    /// <param name="path">The file.</param>
    /// <param name="isToBeReplaced">Whether a damaged one counts as untrained too. A file of another kind never
    /// does.</param>
    public ModelFile(string path, bool isToBeReplaced = false)
    {
        Path = path;
        if (FileSystem.Status(path) is not { } status || status is { IsRegular: true, Length: 0 })
            return;
        file = status.IsRegular ? new OpenFile(path, OpenFlags.Read) : throw NotAModel();
        try
        {
            index = ReadIndex(file) ?? (isToBeReplaced ? default(Index) : throw Damaged());
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public int HamCount => index.HamCount;

    public int SpamCount => index.SpamCount;

    public long Length => file is null ? 0 : index.FileLength;

    private static ReadOnlySpan<byte> Magic => "HatoSpam"u8;

    public static string DefaultPath(string hatoDirectory) => System.IO.Path.Join(hatoDirectory, "spam.db");

    /// <summary>Changes a model's examples and, if that did change them, learns afresh. Trainers take turns.</summary>
    public static void Update(string path, Func<ModelFile, Examples?> change, bool isRestoring = false)
    {
        SyncBarrier.Around(barrier => FileSystem.CreateDirectory(FileSystem.ParentOf(path), barrier));

        // Through any link, which replacing would otherwise cut.
        var real = FileSystem.RealPath(path);
        using var turn = LockWait.Default(CancellationToken.None)
            .For(path, () => OpenFile.TryOpenLocked($"{real}.lock", OpenFlags.ReadWrite | OpenFlags.Create));
        using var old = new ModelFile(path, isRestoring);
        if (change(old) is { } examples)
            FileSystem.Replace(real, output => Write(output, examples));
    }

    public Scorer ScorerFor(Method method)
    {
        if (file is null)
            return Scorer.Untrained(method);
        var number = Array.IndexOf(Method.All, method);
        var start = index.StartOfTable(number);
        return new Scorer(method, new WeightTable(
            index.TableLengths[number],
            index.Biases[number],
            (slots, first) => file.ReadExactly(MemoryMarshal.AsBytes(slots), start + (4L * first))));
    }

    public Examples ReadExamples()
    {
        var examples = new Examples();
        var words = GC.AllocateUninitializedArray<uint>(index.ExampleWords);
        file?.ReadExactly(MemoryMarshal.AsBytes(words.AsSpan()), StartOfExamples);
        if (Sum(0, words) != index.ExampleSum)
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
        // The examples go out while they are being learned from.
        var learning = Task.Factory.StartNew(
            () => Scorer.Learn(examples.All, Method.All),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        var index = new Index { HamCount = examples.HamCount, SpamCount = examples.SpamCount };
        output.Write([.. Magic, .. BitConverter.GetBytes(Format)]);
        foreach (var words in examples.All.SelectMany(WordsOf))
        {
            (index.ExampleWords, index.ExampleSum) = (index.ExampleWords + words.Length, Sum(index.ExampleSum, words));
            output.Write(MemoryMarshal.AsBytes(words.AsSpan()));
        }

        foreach (var (i, scorer) in learning.GetAwaiter().GetResult().Index())
        {
            (index.TableLengths[i], index.Biases[i]) = (scorer.Table.Length, scorer.Table.Bias);
            output.Write(MemoryMarshal.AsBytes(scorer.Table.Slots));
        }

        output.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Index>(in index)));
    }

    private static uint[][] WordsOf(Example example) =>
    [
        [.. MemoryMarshal.Cast<byte, uint>(example.Identity.ToBytes()), (uint)example.Features.Length],
        example.Features,
    ];

    private static uint Sum(uint sum, ReadOnlySpan<uint> words)
    {
        foreach (var word in words)
            sum = BitOperations.Crc32C(sum, word);
        return sum;
    }

    private Index? ReadIndex(OpenFile opened)
    {
        var (found, length) = (default(Index), opened.Status.Length);
        var start = opened.ReadStart(Math.Min(length, StartOfExamples));
        if (!start.StartsWith(Magic))
            throw NotAModel();
        if (start.Length == StartOfExamples && BitConverter.ToInt32(start, Magic.Length) is > Format and var format)
            throw new MailException($"{Path}: it has format {format}, which needs a newer Hato");

        var bytes = MemoryMarshal.AsBytes(new Span<Index>(ref found));
        if (length >= bytes.Length)
            opened.ReadExactly(bytes, length - bytes.Length);
        return found.FileLength == length && (found.TableLengths[0] | found.TableLengths[1] | found.ExampleWords) >= 0
            ? found
            : null;
    }

    private MailException NotAModel() => new($"{Path}: not a spam model");

    private MailException Damaged() =>
        new($"{Path}: the spam model is damaged; restore it with -load, or remove it and train again");

    private struct Index
    {
        public int HamCount;
        public int SpamCount;
        public int ExampleWords;
        public uint ExampleSum;
        public InlineArray2<int> TableLengths;
        public InlineArray2<float> Biases;

        public readonly long FileLength => StartOfTable(2) + Unsafe.SizeOf<Index>();

        public readonly long StartOfTable(int number)
        {
            var start = StartOfExamples + (4L * ExampleWords);
            for (var i = 0; i < number; i++)
                start += 4L * TableLengths[i];
            return start;
        }
    }
}
