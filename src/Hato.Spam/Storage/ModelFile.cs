using System.Runtime.CompilerServices;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Spam.Learning;

namespace Hato.Spam.Storage;

/// <summary>
/// A spam model on disk, as it stood when it was opened: the examples, the tables that were learned from them, and a
/// log of lessons since. Only training reads the examples.
/// </summary>
/// <remarks>
/// A file is only added to, or replaced whole. So readers need no lock, and a crash leaves what was there.
/// </remarks>
internal sealed class ModelFile : IDisposable
{
    public const int Format = 2;

    private readonly OpenFile? file;
    private readonly Front front;
    private readonly Summary summary;
    private readonly Examples? formatOne;

    /// <summary>Opens a model. One that does not exist, or is empty, is untrained.</summary>
    /// <param name="path">The file.</param>
    public ModelFile(string path)
    {
        Path = path;
        if (Open(path) is not var (opened, format))
            return;
        try
        {
            (file, StoredFormat, Status) = (opened, format, opened.Status);
            if (format == 1)
            {
                formatOne = FormatOne.Read(opened);
                (HamCount, SpamCount) = (formatOne.HamCount, formatOne.SpamCount);
                return;
            }

            front = ReadWithin<Front>(Front.Start);
            summary = ReadWithin<Summary>((front.HamCount | front.SpamCount | front.ExampleBytes) < 0 ? -1 : front.End);
            if (!IsTableLength(summary.BodyBuckets) || !IsTableLength(summary.HeaderBuckets))
                throw Layout.Damaged(path);
            Log = new LessonLog(opened, StartOfBucket((long)summary.BodyBuckets + summary.HeaderBuckets));
            (HamCount, SpamCount) = Log.Counts ?? (front.HamCount, front.SpamCount);
        }
        catch
        {
            opened.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public int StoredFormat { get; } = Format;

    /// <summary>Null if it is untrained.</summary>
    public FileStatus? Status { get; }

    public int HamCount { get; }

    public int SpamCount { get; }

    /// <summary>Null unless the file is of today's format.</summary>
    public LessonLog? Log { get; }

    /// <summary>The size of the examples that the tables were made from.</summary>
    public int ExampleBytes => front.ExampleBytes;

    /// <summary>Null without examples of both classes.</summary>
    public Knowledge? Knowledge => HamCount == 0 || SpamCount == 0 ? null : field ??= ReadKnowledge();

    private static ReadOnlySpan<byte> Magic => "HatoSpam"u8;

    private bool HasTables => front is { HamCount: > 0, SpamCount: > 0 };

    public static string DefaultPath(string hatoDirectory) => System.IO.Path.Join(hatoDirectory, "spam.db");

    /// <summary>Fails unless a model may take a path: nothing is there, or a model is, even a damaged one.</summary>
    public static void RequireModel(string path) => Open(path)?.File.Dispose();

    /// <summary>Learns from some examples, and writes them and the result.</summary>
    public static void Write(OpenFile file, Example[] examples)
    {
        var output = new BufferedStream(file, 1 << 16);

        // The examples go to disk while they are being learned from.
        var learning = Task.Factory.StartNew(
            () => new Learned(examples), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var cards = Array.ConvertAll(examples, Card.Of);
        var ham = examples.Count(example => !example.IsSpam);
        output.Write(Magic);
        output.WriteValues(Format);
        output.WriteValues(new Front(
            ham, cards.Length - ham, cards.Sum(card => card.ExampleBytes), Layout.Sum<Card>(cards, (uint)ham)));
        output.WriteValues<Card>(cards);
        var (sum, room) = (0u, new byte[cards.Select(card => card.ExampleBytes).DefaultIfEmpty().Max()]);
        foreach (var (card, example) in cards.Zip(examples))
        {
            var bytes = card.Write(example, room);
            sum = Layout.Sum<byte>(bytes, sum);
            output.Write(bytes);
        }

        output.Flush();
        if (!learning.IsCompleted)
            file.Sync();
        var learned = learning.GetAwaiter().GetResult();
        var known = learned.Knowledge;
        output.WriteValues(
            new Summary(known?.Body.Length ?? 0, known?.Header.Length ?? 0, known?.Caution ?? default, sum));
        output.WriteValues<float>(Array.ConvertAll(examples, learned.ForceOf));
        output.Write(known is null ? [] : known.Body.Bytes);
        output.Write(known is null ? [] : known.Header.Bytes);
        output.Flush();
    }

    public Scorer ScorerFor(Method method) => new(method, Knowledge);

    /// <summary>Only for a file that has a <see cref="Log"/>.</summary>
    public Catalogue ReadCatalogue() => new(file!, front, Log!.ReadChanges());

    /// <summary>The caller may change them, and should then use nothing else of this.</summary>
    public Examples ReadExamples() => Log is null ? formatOne ?? new() : ReadCatalogue().ReadAll(summary.ExampleSum);

    public void Dispose() => file?.Dispose();

    private static (OpenFile File, int Format)? Open(string path)
    {
        if (FileSystem.Status(path) is not { } status || status is { IsRegular: true, Length: 0 })
            return null;
        var file = status.IsRegular ? new OpenFile(path, OpenFlags.Read) : throw NotAModel();
        try
        {
            var start = file.ReadStart(Math.Min(file.Status.Length, Front.Start));
            var format = !start.StartsWith(Magic) ? throw NotAModel()
                : start.Length < Front.Start ? Format
                : BitConverter.ToInt32(start, Magic.Length);
            return format <= Format
                ? (file, format)
                : throw new MailException($"{path}: it has format {format}, which needs a newer Hato");
        }
        catch
        {
            file.Dispose();
            throw;
        }

        MailException NotAModel() => new($"{path}: not a spam model");
    }

    private T ReadWithin<T>(long offset)
        where T : unmanaged => offset >= 0 && offset + Unsafe.SizeOf<T>() <= Status!.Value.Length
            ? file!.Read<T>(offset)
            : throw Layout.Damaged(Path);

    private bool IsTableLength(int buckets) => HasTables ? buckets >= FeatureTable.Reach : buckets == 0;

    private long StartOfBucket(long number) => front.End + Unsafe.SizeOf<Summary>()
        + ((long)sizeof(float) * front.Count) + (FeatureTable.BucketBytes * number);

    private Knowledge? ReadKnowledge()
    {
        if (formatOne is not null)
            return new Learned(formatOne.All).Knowledge;
        var (body, header) = (TableAt(0, summary.BodyBuckets), TableAt(summary.BodyBuckets, summary.HeaderBuckets));
        return new Knowledge(body, header, front.HamCount, front.SpamCount)
        {
            Caution = summary.Caution,
            Amendments = Log!.ReadAmendments(),
        };

        FeatureTable TableAt(int first, int length) =>
            new(length, (bytes, offset) => file!.ReadExactly(bytes, StartOfBucket(first) + offset));
    }
}
