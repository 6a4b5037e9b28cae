using System.ComponentModel;
using System.Diagnostics;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Spam;
using Hato.Spam.Learning;
using Hato.Spam.Storage;

namespace Hato.Cli.Classify;

/// <summary>What hato-classify does besides classifying: training a model, and looking into it.</summary>
internal sealed class ModelCommands(ClassifyArguments arguments, MailReader reader, TextWriter output)
{
    private const string Tool = ClassifyCommand.Tool;

    public void Train()
    {
        var training = Training.Teach(arguments.Model, Lessons(), heedsWants: true);
        Report(training.Dropped);
        if (training.WantsRelearning && !Training.IsRelearning(arguments.Model))
            RelearnInTheBackground();
        if (Console.IsOutputRedirected)
            return;
        var counts = training.Outcomes.Order().CountBy(outcome => outcome)
            .Select(each => $"{each.Value:N0} {each.Key}".ToLowerInvariant());
        output.WriteLine($"{string.Join(", ", counts.DefaultIfEmpty("No messages"))}; the model has "
            + $"{training.HamCount:N0} ham and {training.SpamCount:N0} spam.");
    }

    public void ListSuspects()
    {
        var examples = arguments.Labelled is [] ? StoredExamples() : GivenExamples();
        if (examples.HamCount == 0 || examples.SpamCount == 0)
            throw new MailException("-suspects needs training of both classes");
        var suspects = new Learned(examples.All).Suspects.ToList();

        // Mail moves, and an earlier Hato kept no names. So it may be looked for where it is now.
        var wanted = suspects.Select(suspect => suspect.Example.Identity).ToHashSet();
        var names = reader
            .Select(arguments.Paths, (message, _) => (Id: Lesson.IdentityOf(message), Provenance.Of(message).Name))
            .Where(each => wanted.Contains(each.Id))
            .ToLookup(each => each.Id, each => each.Name);
        foreach (var ((identity, isSpam, _, provenance), probability) in suspects)
        {
            var name = names[identity].FirstOrDefault(provenance.IsKnown ? provenance.Name : $"{identity.Value:x32}\t");
            output.WriteLine($"{(isSpam ? "spam" : "ham")} {SpamFields.Format(probability)}\t{name}");
        }

        if (arguments.Paths is [] && suspects.Exists(suspect => !suspect.Example.Provenance.IsKnown))
            Terminal.Warn(Tool, "an earlier Hato kept only digests; name your folders after -suspects to find those");
    }

    public void Evaluate()
    {
        var evaluation = arguments.Folds is { } folds
            ? Evaluation.CrossValidate(GivenExamples(), arguments.Method, folds)
            : ScoreByModel();
        if (evaluation.Ham is [] || evaluation.Spam is [])
            throw new MailException("-evaluate needs at least one message of each class");
        EvaluationReport.Write(evaluation, arguments.Threshold, output);
    }

    public void Describe()
    {
        using var model = new ModelFile(arguments.Model);
        var examples = model.ReadExamples();
        output.Write($"""
            model     {Printable.Line(model.Path)}
            format    {model.StoredFormat}
            bytes     {model.Status?.Length ?? 0}
            ham       {model.HamCount}
            spam      {model.SpamCount}
            features  {examples.All.Sum(example => example.Features.Length)}
            full      {100 * examples.Fullness:0.0}%

            """);
        foreach (var weakness in Weaknesses.Of(examples, model.Knowledge))
            output.WriteLine($"warning   {weakness}");
    }

    public void Dump()
    {
        var (examples, path) = (StoredExamples(), arguments.Paths[0]);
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

    public void Load()
    {
        using var dump = MailReader.ReadWhole(arguments.Paths[0]);
        using var text = new StreamReader(dump.Content.OpenStream());
        var examples = ModelDump.Read(text, dump.Origin);
        Training.Restore(arguments.Model, examples);
        Report(examples.Dropped);
    }

    private static void Report(Dropped dropped)
    {
        if (dropped.Notice is { } notice)
            Terminal.Warn(Tool, notice);
    }

    // So that no one call waits for it. If it fails, the log grows until a call learns afresh itself, and says why.
    private void RelearnInTheBackground()
    {
        string[] words = ["classify", "-relearn", "-db-file", Path.GetFullPath(arguments.Model)];
        var start = new ProcessStartInfo(Environment.ProcessPath!, words);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        try
        {
            Process.Start(start)?.Dispose();
        }
        catch (Win32Exception)
        {
            Training.Relearn(arguments.Model);
        }
    }

    private IEnumerable<Lesson> Lessons() => arguments.Labelled.SelectMany(mail =>
        reader.Select(mail.Paths, (message, tokenizer) => Lesson.Of(message, mail.IsSpam, tokenizer)));

    private Examples StoredExamples()
    {
        using var model = new ModelFile(arguments.Model);
        return model.ReadExamples();
    }

    private Examples GivenExamples()
    {
        var examples = new Examples();
        foreach (var lesson in Lessons())
            examples.Apply(lesson);
        examples.Trim();
        Report(examples.Dropped);
        return examples;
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

        IEnumerable<double> Scores(bool isSpam) => reader.Select(
            arguments.Labelled.Where(mail => mail.IsSpam == isSpam).SelectMany(mail => mail.Paths),
            (message, tokenizer) => scorer.Probability(tokenizer.Find(message)));
    }
}
