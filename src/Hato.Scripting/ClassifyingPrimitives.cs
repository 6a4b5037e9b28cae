using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mail.Stores;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using Hato.Spam;
using Hato.Spam.Learning;
using Hato.Spam.Storage;
using Hato.Spam.Tokens;

namespace Hato.Scripting;

/// <summary><c>(hato prob)</c>: hato-classify's model.</summary>
[PrimitiveGroup("mail/classifying")]
internal static class ClassifyingPrimitives
{
    private const int TokenizingCost = 100_000;

    /// <summary>Trains on every message if it is told their class, and then judges the last.</summary>
    [Primitive("feature-fold", Needs = Capabilities.FileRead)]
    public static MailStatistics? Classify(
        Machine machine, FilterRun run, Value sources, params ReadOnlySpan<Value> options)
    {
        var given = NamedArguments.OfKeywords(options, Keywords.Classifying);
        if (given.Has("spam?") && given.Has("ham?"))
            throw Errors.General("choose between spam?: and ham?:");
        var isTraining = given.Has("spam?") || given.Has("ham?");
        if (isTraining)
            machine.Demand(Capabilities.FileWrite);

        var path = HostCalls.FileName(given.Text("db-file") ?? ModelFile.DefaultPath(UserFiles.HatoDirectory));
        return HostCalls.OnDisk(cancel =>
        {
            var (tokenizer, lessons) = (new Tokenizer(), new List<Lesson>());
            Message? last = null;
            foreach (var message in (sources.AsList ?? [sources]).SelectMany(each => MessagesIn(each, cancel)))
            {
                Budget.Work(TokenizingCost);
                last = new Message(new(message.Content.Start(MailLimits.ParsedBytes).ToArray()));
                if (isTraining)
                    lessons.Add(Lesson.Of(message, given.Has("spam?"), tokenizer));
            }

            if (lessons is not [] && Training.Teach(path, lessons).Dropped.Notice is { } notice)
                machine.Ports.Error.Write($"{notice}\n");
            if (last is null)
                return null;
            using var model = new ModelFile(path);
            var scorer = model.ScorerFor(given.Has("naive-bayes?") ? Method.NaiveBayes : Method.Markovian);
            return new MailStatistics(
                new FilterRun(last, run.Host, run.Decision) { OwnsMessage = true },
                scorer.Probability(tokenizer.Find(last)));
        });
    }

    [Primitive("mstats?")]
    public static bool IsStatistics(Value value) => value.Object is MailStatistics;

    [Primitive("mstats-prob")]
    public static double Probability(MailStatistics statistics) => statistics.Probability;

    [Primitive("mstats-urls")]
    public static Value Urls(MailStatistics statistics) => MentionPrimitives.Urls(statistics.Mail);

    [Primitive("mstats-emails")]
    public static Value Emails(MailStatistics statistics) => MentionPrimitives.Emails(statistics.Mail);

    [Primitive("mstats-ips")]
    public static Value Ips(MailStatistics statistics) => MentionPrimitives.Ips(statistics.Mail);

    [Primitive("mstats-features")]
    public static Value Features(MailStatistics statistics)
    {
        Budget.Work(TokenizingCost);
        var labels = new Dictionary<uint, string>();
        return Lists.OfStrings(
            new Tokenizer().Find(statistics.Mail.Message, labels).Select(feature => labels[feature]));
    }

    /// <summary>Text in lower case, with digits read as the letters that the classifier takes them for.</summary>
    [Primitive("deleet")]
    public static string Undisguise(SchemeString text, int start = 0, int? end = null) => string.Concat(
        SchemeString.ToText(text.Characters[Argument.Range(text.Length, start, end)])
            .Select(each => char.IsAsciiDigit(each) ? Folding.LetterLike(each) : char.ToLowerInvariant(each)));

    [Primitive("i3db-file-name", Needs = Capabilities.Environment)]
    public static string CountsFile(int keyBytes, int countBytes) =>
        Path.Join(UserFiles.HatoDirectory, $"spam-k{keyBytes}-v{countBytes}.db");

    /// <summary>A string names a message's file or a folder. Anything else is a message itself.</summary>
    private static IEnumerable<Message> MessagesIn(Value source, CancellationToken cancel) =>
        source.AsString is { } path
            ? MessageCursor.Each(LocalStores.OpenSource(path).Open(cancel), cancel)
            : [RawText.MessageOf(source)];
}
