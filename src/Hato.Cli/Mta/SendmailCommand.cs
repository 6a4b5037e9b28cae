using Hato.Configuration;
using Hato.Mail.Files;
using Hato.Mta.Configuration;
using Hato.Mta.Hosting;
using Hato.Mta.Queueing;
using Hato.Mta.Submitting;
using Hato.Scripting;

namespace Hato.Cli.Mta;

/// <summary>hato sendmail, whose options and exit statuses are the ones that programs expect of that name.</summary>
internal sealed class SendmailCommand
{
    private const string Tool = "sendmail";
    private const int UsageError = 64, DataError = 65, TryAgain = 75;

    private const string Usage = """
        Usage: hato sendmail [OPTION...] [RECIPIENT...]

        Sends the message on standard input.

          -t           To, Cc and Bcc name recipients too
          -i, -oi      A line with only a dot does not end the message
          -f ADDRESS   The envelope's sender
          -F NAME      The sender's name, for a message with no From
          -bs          Speak SMTP on standard input and output
          -bp          List the queue
          -q           Try the whole queue now
          -bi          Check the aliases, which need no compiling
          --base=DIR   The server's directory, as for hato-mta. HATO_BASE does the same.

        Other options of sendmail's are accepted, and mean nothing.
        """;

    private readonly List<string> settingWords = [];
    private readonly List<string> recipients = [];
    private SubmissionRequest request;
    private string mode = "m";

    private SendmailCommand(string[] words)
    {
        request = new SubmissionRequest(recipients);
        for (var rest = new Queue<string>(words); rest.TryDequeue(out var word);)
        {
            if (word == "--")
            {
                recipients.AddRange(rest);
                break;
            }

            if (word is ['-', '-', ..])
                TakeSetting(word, rest);
            else if (word is ['-', _, ..])
                TakeLetters(word[1..], rest);
            else
                recipients.Add(word);
        }
    }

    public static int Run(string[] words)
    {
        if (words is ["-h"] || words.TakeWhile(word => word != "--").Contains("--help"))
        {
            Console.WriteLine(Usage);
            return ExitStatus.Success;
        }

        try
        {
            using var sizeLimit = Detaching.SurviveSizeLimit();
            return new SendmailCommand(words).Run();
        }
        catch (FormatException mistake)
        {
            return Terminal.Fail(Tool, Terminal.WithHint(mistake.Message, "hato sendmail"), UsageError);
        }
        catch (Exception failure)
        {
            return Terminal.Fail(
                Tool, KnownFailures.Describe(failure), failure is BadMessageException ? DataError : TryAgain);
        }
    }

    private int Run()
    {
        var arguments = new ServerArguments(Tool, "", "").WithSettings(isShown: false);
        arguments.Parse([.. settingWords]);
        var settings = arguments.ReadSettings(prefersSystem: true);
        switch (mode)
        {
            case "p" or "q":
                return QueueCommand.Run(settings, isJson: false, mode == "p" ? "list" : "retry");
            case "i":
                _ = MailServer.Check(settings);
                return ExitStatus.Success;
            case "s":
                new Submission(settings).Converse(Console.OpenStandardInput(), Console.OpenStandardOutput());
                break;
            case "m" when recipients is not [] || request.ReadsRecipients:
                new Submission(settings).Submit(Console.OpenStandardInput(), request);
                break;
            default:
                throw new FormatException(mode == "m" ? "name a recipient, or give -t" : $"there is no mode -b{mode}");
        }

        DeliverIfNobodyWill(settings);
        return ExitStatus.Success;
    }

    // The message is safe by now, so whatever goes wrong here must not make the caller send it again.
    private static void DeliverIfNobodyWill(MtaSettings settings) => Terminal.Run(Tool, () =>
    {
        if (FileSystem.IsWritable(new QueueDirectory(settings.Paths).Path) && PidFile.OwnerOf(settings.Paths.Pid) is null)
            MtaCommand.RunQueue(settings);
        return ExitStatus.Success;
    });

    private void TakeSetting(string word, Queue<string> rest)
    {
        settingWords.Add(word);
        var isFlag = MtaOption.All.Any(option => option.Value is null && option.Names.Split(' ').Contains(word));
        if (!isFlag && !word.Contains('=') && rest.TryDequeue(out var value))
            settingWords.Add(value);
    }

    /// <summary>As getopt reads them: letters may be bundled, and a value is the rest of the word or the next.</summary>
    private void TakeLetters(string letters, Queue<string> rest)
    {
        var (letter, after) = (letters[0], letters[1..]);
        var takesValue = "bfrFoOBNRVXLhCeA".Contains(letter);
        var value = !takesValue || after != "" ? after
            : rest.TryDequeue(out var next) ? next
            : throw new FormatException($"-{letter} needs a value");
        (request, mode) = letter switch
        {
            't' => (request with { ReadsRecipients = true }, mode),
            'i' or 'o' when letter == 'i' || value == "i" => (request with { IgnoresDots = true }, mode),
            'f' or 'r' => (request with { Sender = value }, mode),
            'F' => (request with { FullName = value }, mode),
            'b' => (request, value),
            'q' => (request, "q"),
            _ when takesValue || "vmnUG".Contains(letter) => (request, mode),
            _ => throw new FormatException($"there is no option -{letter}"),
        };
        if (!takesValue && after != "" && letter != 'q')
            TakeLetters(after, rest);
    }
}
