using System.Globalization;
using Hato.Fetch.History;
using Hato.Filtering.Sieve;
using Hato.Mail.Files;
using Hato.Spam;
using Hato.Spam.Learning;
using Hato.Spam.Storage;

namespace Hato.Cli.Classify;

internal enum ClassifyAction
{
    Classify,
    Train,
    Evaluate,
    Suspects,
    Relearn,
    Stats,
    Dump,
    Load,
    Help,
    Version,
}

/// <summary>Some mail, and what it is said to be: spam, ham, or null to be forgotten.</summary>
internal sealed record LabelledMail(bool? IsSpam, List<string> Paths);

/// <summary>
/// The command line of hato-classify, where an option takes one dash or two and labels the paths after it.
/// </summary>
internal sealed class ClassifyArguments
{
    public const string Usage = """
        Usage: hato-classify [OPTION...] [MAIL...]

        Tells spam from ham. MAIL is a message file, mbox, maildir, MH folder or
        directory of messages. With none, standard input is one message.
        Options take one dash or two.

        Classifying:
          -p, -print-result    Print ham or spam, the probability of spam and the
                               message's place (the default)
          -e, -exit-code       Exit with 0 if the last message is ham, and 1 if spam
          -i, -insert-header   Copy one message to the output, with
                               X-Spam-Classification and X-Spam-Probability
          -explain             Show the words and phrases that decided
          -t, -threshold X     Call it spam above this probability [default: 0.6]
          -naive-bayes         Judge by single words, and not by chains of them

        Training:
          -spam MAIL...        Learn that this is spam
          -ham MAIL...         Learn that this is ham; one call may have both
          -forget MAIL...      Take this out of the model
          -suspects [MAIL...]  List the training messages that look wrongly labelled,
                               at their places in MAIL if that is given
          -relearn             Learn afresh now, from all that the model holds
          -evaluate            Do not train, but show the model's errors on that mail
          -folds N             With -evaluate, cross-validate in N parts, with no model

        The model:
          -db-file FILE        Use this one, and not ~/.hato/spam.db
          -stats               Describe it, and warn if its training is not enough
          -dump [FILE]         Write it as text
          -load [FILE]         Replace it with what -dump wrote

        Others:
          -h, -help            Show this help
          -V, -version         Show the version

        Any error gives an exit status of 2 or more.
        """;

    private const int MostFolds = 100;

    private static readonly string[] LongNames =
    [
        "-print-result", "-exit-code", "-insert-header", "-explain", "-threshold", "-naive-bayes", "-spam", "-ham",
        "-forget", "-suspects", "-relearn", "-evaluate", "-folds", "-db-file", "-stats", "-dump", "-load", "-help",
        "-version",
    ];

    private readonly Queue<string> rest;
    private string? actionName;

    /// <summary>
    /// It reads on past a mistake, since <c>-insert-header</c> must pass its message on all the same.
    /// </summary>
    public ClassifyArguments(string[] arguments)
    {
        rest = new(arguments);
        for (var takesOptions = true; rest.TryDequeue(out var next);)
        {
            if (takesOptions && next is "--")
                takesOptions = false;
            else if (takesOptions && next is ['-', _, ..])
                Take(next);
            else
                (Labelled is [.., var last] ? last.Paths : Paths).Add(next);
        }

        if (Action is not (ClassifyAction.Help or ClassifyAction.Version))
            Settle();
    }

    public string? Mistake { get; private set; }

    public ClassifyAction Action { get; private set; }

    public List<string> Paths { get; } = [];

    public List<LabelledMail> Labelled { get; } = [];

    public string Model
    {
        get => field ??= ModelFile.DefaultPath(UserFiles.HatoDirectory);
        private set;
    }

    public Method Method { get; private set; } = Method.Markovian;

    public double Threshold { get; private set; } = Scorer.DefaultThreshold;

    public int? Folds { get; private set; }

    public bool PrintsResult { get; private set; }

    public bool SetsExitCode { get; private set; }

    public bool InsertsHeader { get; private set; }

    public bool Explains { get; private set; }

    private void Take(string option)
    {
        var parts = option[(option[1] == '-' ? 2 : 1)..].Split('=', 2);
        var attached = parts.ElementAtOrDefault(1);
        switch (parts[0])
        {
            case "db-file":
                Model = UserFiles.Expand(Value(), UserFiles.Home);
                Require(Model is not "", $"{option} needs a file");
                return;
            case "t" or "threshold":
                var isNumber = double.TryParse(Value(), CultureInfo.InvariantCulture, out var threshold);
                Require(isNumber && threshold is >= 0 and <= 1, "-threshold needs a number from 0 to 1");
                Threshold = threshold;
                return;
            case "folds":
                Folds = int.TryParse(Value(), CultureInfo.InvariantCulture, out var folds) ? folds : 0;
                Require(Folds is >= 2 and <= MostFolds, $"-folds needs a number from 2 to {MostFolds}");
                return;
            case "spam" or "ham" or "forget":
                Labelled.Add(new(parts[0] is "forget" ? null : parts[0] is "spam", attached is null ? [] : [attached]));
                return;
            default:
                if (!TakeFlag(parts[0]))
                    Mistake ??= Terminal.NoSuchOption(option.Split('=')[0], LongNames);
                Require(attached is null, $"-{parts[0]} takes no value");
                return;
        }

        string Value() => attached ?? (rest.TryDequeue(out var apart) ? apart : "");
    }

    private bool TakeFlag(string name) => name switch
    {
        "p" or "print-result" => PrintsResult = true,
        "e" or "exit-code" => SetsExitCode = true,
        "i" or "insert-header" => InsertsHeader = true,
        "explain" => Explains = true,
        "naive-bayes" => (Method = Method.NaiveBayes) is not null,
        "evaluate" => Choose(ClassifyAction.Evaluate, name),
        "suspects" => Choose(ClassifyAction.Suspects, name),
        "relearn" => Choose(ClassifyAction.Relearn, name),
        "stats" => Choose(ClassifyAction.Stats, name),
        "dump" => Choose(ClassifyAction.Dump, name),
        "load" => Choose(ClassifyAction.Load, name),
        "h" or "help" => Choose(ClassifyAction.Help, name),
        "V" or "version" => Choose(ClassifyAction.Version, name),
        _ => false,
    };

    private bool Choose(ClassifyAction action, string name)
    {
        Require(actionName is null || Action == action, $"-{actionName} and -{name} do not go together");
        (Action, actionName) = (action, name);
        return true;
    }

    private void Require(bool holds, string mistake) => Mistake ??= holds ? null : mistake;

    private void Settle()
    {
        if (Labelled is [var only])
        {
            only.Paths.InsertRange(0, only.Paths is [] && Paths is [] ? [MailReader.StandardInput] : Paths);
            Paths.Clear();
        }

        Action = Action is ClassifyAction.Classify && Labelled is not [] ? ClassifyAction.Train : Action;
        var weighsLabels = Action is ClassifyAction.Evaluate
            || (Action is ClassifyAction.Suspects && Labelled is not []);
        var takesLabels = weighsLabels || Action is ClassifyAction.Train;
        Require(takesLabels || Labelled is [], $"-{actionName} does not go with training");
        Require(
            !takesLabels || (Paths is [] && Labelled.TrueForAll(mail => mail.Paths is not [])),
            "each -spam, -ham and -forget needs its own mail after it");
        Require(
            !weighsLabels || Labelled.Select(mail => mail.IsSpam).ToHashSet().SetEquals([true, false]),
            $"-{actionName} needs both -ham and -spam");
        Require(Folds is null || Action is ClassifyAction.Evaluate, "-folds goes with -evaluate");
        Require(
            Action is ClassifyAction.Classify || !(InsertsHeader || Explains || PrintsResult || SetsExitCode),
            "-print-result, -exit-code, -insert-header and -explain are only for classifying");
        Require(!InsertsHeader || !(Explains || PrintsResult), "-insert-header prints the message and nothing else");
        Require(!InsertsHeader || Paths.Count <= 1, "-insert-header takes one message");
        var mostPaths = Action switch
        {
            ClassifyAction.Classify or ClassifyAction.Suspects => int.MaxValue,
            ClassifyAction.Stats or ClassifyAction.Relearn => 0,
            _ => 1,
        };
        Require(Paths.Count <= mostPaths, $"-{actionName} has too many files after it; name the model with -db-file");
        PrintsResult |= Explains || !(SetsExitCode || InsertsHeader);
        if (Paths is [] && Action is not ClassifyAction.Suspects)
            Paths.Add(MailReader.StandardInput);
    }
}
