using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Spam;
using Hato.Spam.Learning;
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
        var model = new ModelCommands(arguments, Reader, output);
        Action act = arguments.Action switch
        {
            ClassifyAction.Help => () => output.WriteLine(ClassifyArguments.Usage),
            ClassifyAction.Version => () => Terminal.PrintVersion(Tool),
            ClassifyAction.Train => model.Train,
            ClassifyAction.Evaluate => model.Evaluate,
            ClassifyAction.Suspects => model.ListSuspects,
            ClassifyAction.Relearn => () => Training.Relearn(arguments.Model),
            ClassifyAction.Stats => model.Describe,
            ClassifyAction.Dump => model.Dump,
            ClassifyAction.Load => model.Load,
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
        using var model = Training.OpenUpgraded(arguments.Model);
        if (!Console.IsErrorRedirected && (model.HamCount == 0 || model.SpamCount == 0))
            Terminal.Warn(Tool, $"{model.Path} has not been trained on both classes; see -spam and -ham");
        var scorer = model.ScorerFor(arguments.Method);
        var results = Reader.Select(arguments.Paths, (message, tokenizer) =>
        {
            var labels = arguments.Explains ? new Dictionary<uint, string>() : null;
            var features = tokenizer.Glance(message, labels);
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

    private static string Explain(Scorer scorer, ReadOnlySpan<uint> features, Dictionary<uint, string> labels)
    {
        var odds = new Dictionary<string, double>();
        var total = scorer.LogOdds(
            features, (feature, part) => odds[labels[feature]] = odds.GetValueOrDefault(labels[feature]) + part);
        var strongest = odds.OrderByDescending(each => Math.Abs(each.Value)).ToList();
        var caution = total - odds.Values.Sum();
        return Side("spam", 1) + Side("ham", -1)
            + (Math.Abs(caution) < 0.0005 ? "" : $"  for caution, {caution:+0.000;-0.000}\n");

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
            using var model = Training.OpenUpgraded(arguments.Model);
            probability = model.ScorerFor(arguments.Method).Probability(new Tokenizer().Find(message));
        }
        catch
        {
            message.Content.CopyTo(copy);
            throw;
        }

        SpamFields.Insert(message, Judge(probability), probability, copy);
    }
}
