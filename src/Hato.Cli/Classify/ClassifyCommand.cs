using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Spam;
using Hato.Spam.Learning;
using Hato.Spam.Storage;
using Hato.Spam.Tokens;

namespace Hato.Cli.Classify;

/// <summary>hato-classify. Its status 1 means spam, so every failure is 2 or more.</summary>
internal sealed class ClassifyCommand(ClassifyArguments arguments)
{
    public const string Tool = "hato-classify";

    private const int Spam = 1;
    private const int Trouble = 2;
    private const int ReasonsShown = 10;

    private readonly StreamWriter output = new(OpenFile.StandardOutput, bufferSize: 1 << 14);
    private int status;

    private MailReader Reader => new(Complain);

    public static int Run(string[] commandLine) => new ClassifyCommand(new ClassifyArguments(commandLine)).Run();

    private static string Count(int count, string noun) => $"{count:N0} {noun}";

    private int Run()
    {
        try
        {
            if (arguments.InsertsHeader)
                InsertHeader();
            else
                Act();
            output.Flush();
        }
        catch (Exception failure)
        {
            Complain(KnownFailures.Describe(failure));
        }

        return status;
    }

    private void Complain(string message) => status = Terminal.Fail(Tool, message, Trouble);

    private void RefuseMistake()
    {
        if (arguments.Mistake is { } mistake)
            throw new MailException(Terminal.WithHint(mistake, Tool));
    }

    private void Act()
    {
        RefuseMistake();
        Action act = arguments.Action switch
        {
            ClassifyAction.Help => () => output.WriteLine(ClassifyArguments.Usage),
            ClassifyAction.Version => () => Terminal.PrintVersion(Tool),
            ClassifyAction.Train => Train,
            ClassifyAction.Evaluate => Evaluate,
            ClassifyAction.Stats => Describe,
            ClassifyAction.Dump => Dump,
            ClassifyAction.Load => Load,
            _ => Classify,
        };
        act();
    }

    private bool Judge(double probability)
    {
        var isSpam = probability > arguments.Threshold;
        if (arguments.SetsExitCode && status != Trouble)
            status = isSpam ? Spam : ExitStatus.Success;
        return isSpam;
    }

    private void Classify()
    {
        using var model = new ModelFile(arguments.Model);
        if (!Console.IsErrorRedirected && (model.HamCount == 0 || model.SpamCount == 0))
            Terminal.Warn(Tool, $"{model.Path} has not been trained on both classes; see -spam and -ham");
        var scorer = model.ScorerFor(arguments.Method);
        var results = Reader.Select(arguments.Paths, (message, tokenizer) =>
        {
            var labels = arguments.Explains ? new Dictionary<uint, string>() : null;
            var features = tokenizer.Find(message, labels);
            var explanation = labels is null ? "" : Explain(scorer, features, labels);
            return (message.Origin, scorer.Probability(features), explanation);
        });
        foreach (var (origin, probability, reasons) in results)
        {
            var verdict = Judge(probability) ? "spam" : "ham";
            if (arguments.PrintsResult)
                output.Write($"{verdict} {SpamFields.Format(probability)}\t{Printable.Line(origin)}\n{reasons}");
        }
    }

    private static string Explain(Scorer scorer, uint[] features, Dictionary<uint, string> labels)
    {
        var odds = new Dictionary<string, double>();
        scorer.Probability(
            features, (feature, part) => odds[labels[feature]] = odds.GetValueOrDefault(labels[feature]) + part);
        var strongest = odds.OrderByDescending(each => Math.Abs(each.Value)).ToList();
        return Side("spam", 1) + Side("ham", -1);

        string Side(string name, int sign)
        {
            var reasons = strongest.FindAll(each => each.Value * sign > 0);
            return $"  for {name}, {reasons.Sum(each => each.Value):+0.000;-0.000} in all:\n" + string.Concat(
                reasons.Take(ReasonsShown)
                    .Select(each => $"    {each.Value:+0.000;-0.000}  {Printable.Line(each.Key)}\n"));
        }
    }

    private void InsertHeader()
    {
        if (arguments.Paths is not [_] || (arguments.Mistake is not null && !Console.IsInputRedirected))
            RefuseMistake();
        using var message = MailReader.ReadWhole(arguments.Paths.FirstOrDefault(MailReader.StandardInput));
        using var copy = new BufferedStream(OpenFile.StandardOutput, 1 << 14);
        double probability;
        try
        {
            RefuseMistake();
            if (MailReader.IsPacked(message.Content))
                throw new MailException("no field can be added to a message that is gzipped or re-encoded");
            using var model = new ModelFile(arguments.Model);
            probability = model.ScorerFor(arguments.Method).Probability(new Tokenizer().Find(message));
        }
        catch
        {
            message.Content.CopyTo(copy);
            throw;
        }

        SpamFields.Insert(message, Judge(probability), probability, copy);
    }

    private IEnumerable<Lesson> Lessons() => arguments.Labelled.SelectMany(mail =>
        Reader.Select(mail.Paths, (message, tokenizer) => Lesson.Of(message, mail.IsSpam, tokenizer)));

    private void Train()
    {
        var (outcomes, examples) = Training.Teach(arguments.Model, Lessons());
        var counts = outcomes.Order().CountBy(outcome => outcome)
            .Select(each => Count(each.Value, $"{each.Key}".ToLowerInvariant()))
            .Concat(examples.Dropped > 0 ? [Count(examples.Dropped, "of the oldest dropped for room")] : []);
        if (!Console.IsOutputRedirected)
        {
            output.WriteLine($"{string.Join(", ", counts.DefaultIfEmpty("No messages"))}; the model has "
                + $"{Count(examples.HamCount, "ham")} and {Count(examples.SpamCount, "spam")}.");
        }
    }

    private void Evaluate()
    {
        var evaluation = arguments.Folds is { } folds ? CrossValidate(folds) : ScoreByModel();
        if (evaluation.Ham is [] || evaluation.Spam is [])
            throw new MailException("-evaluate needs at least one message of each class");
        EvaluationReport.Write(evaluation, arguments.Threshold, output);
    }

    private Evaluation CrossValidate(int folds)
    {
        var examples = new Examples();
        foreach (var lesson in Lessons())
            examples.Apply(lesson);
        return Evaluation.CrossValidate(examples, arguments.Method, folds);
    }

    private Evaluation ScoreByModel()
    {
        using var model = new ModelFile(arguments.Model);
        if (model.HamCount == 0 || model.SpamCount == 0)
        {
            Terminal.Warn(
                Tool, $"{model.Path} has not been trained on both classes; -folds 5 evaluates without a model");
        }

        var scorer = model.ScorerFor(arguments.Method);
        return new Evaluation(Scores(isSpam: false), Scores(isSpam: true));

        IEnumerable<double> Scores(bool isSpam) => Reader.Select(
            arguments.Labelled.Where(mail => mail.IsSpam == isSpam).SelectMany(mail => mail.Paths),
            (message, tokenizer) => scorer.Probability(tokenizer.Find(message)));
    }

    private void Describe()
    {
        using var model = new ModelFile(arguments.Model);
        var examples = model.ReadExamples();
        output.Write($"""
            model     {Printable.Line(model.Path)}
            format    {ModelFile.Format}
            bytes     {model.Length}
            ham       {model.HamCount}
            spam      {model.SpamCount}
            features  {examples.All.Sum(example => example.Features.Length)}
            full      {100 * examples.Fullness:0.0}%

            """);
    }

    private void Dump()
    {
        using var model = new ModelFile(arguments.Model);
        var (examples, path) = (model.ReadExamples(), arguments.Paths[0]);
        if (path is MailReader.StandardInput)
        {
            ModelDump.Write(examples, output);
            return;
        }

        if (FileSystem.Status(path) is not null)
            throw new MailException($"{path}: it exists; -dump writes a new file, and -db-file names the model");
        FileSystem.Replace(path, file =>
        {
            using var text = new StreamWriter(file, leaveOpen: true);
            ModelDump.Write(examples, text);
        });
    }

    private void Load()
    {
        using var dump = MailReader.ReadWhole(arguments.Paths[0]);
        using var text = new StreamReader(dump.Content.OpenStream());
        var examples = ModelDump.Read(text, dump.Origin);
        ModelFile.Update(arguments.Model, _ => examples, isRestoring: true);
    }
}
