using Hato.Cli.Senders;
using Hato.Delivery;
using Hato.Delivery.Destinations;
using Hato.Fetch.Endpoints;
using Hato.Fetch.Planning;
using Hato.Filtering;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Stores.MessageFiles;

namespace Hato.Cli.Fetch;

/// <summary>hato deliver: a delivery agent for .forward, fetchmail's mda and Postfix's mailbox_command.</summary>
internal static class DeliverCommand
{
    private const string Tool = "hato deliver";

    private const string Description = """
        Files the one message on standard input, as procmail does: where FILTER says,
        or else ~/.hato/filter, or else in the default folder. It exits with 75, for
        "try again later", whenever the message is not safe.
        """;

    public static int Run(string[] words)
    {
        using var sizeLimit = Detaching.SurviveSizeLimit();
        var status = CommandLine.Run(Tool, () => new Arguments(words), Deliver);

        // A mail server bounces the message for any other status, and a typing mistake must not do that.
        return status switch
        {
            ExitStatus.Success or ExitStatus.BadData or ExitStatus.Refused => status,
            ExitStatus.Usage when !Console.IsInputRedirected || Console.OpenStandardInput().ReadByte() < 0 =>
                ExitStatus.BadUsage,
            _ => ExitStatus.TryLater,
        };
    }

    private static int Deliver(Arguments arguments)
    {
        var (request, setEnvelope) = (arguments.ToRequest(), EnvelopeOptions.Read(arguments));
        var config = FetchCommand.ReadConfig(request);
        var keychain = new Keychain(config.Settings.Home, _ => throw new MailException("no password"));
        var planner = new Planner(request, config, keychain);
        using var relay = new Relay(planner.Outgoing(), arguments.Has("--allow-relay"));
        var usual = Path.Join(config.Settings.HatoDirectory, "filter");
        var filter = arguments.Filter is { } named ? config.Settings.ExpandHome(named)
            : Path.Exists(usual) ? usual
            : null;

        using var input = ReadInput();
        using var message = PipedDelivery.Parse(input);
        if (message.Content.Length == 0)
            return Terminal.Fail("hato", "standard input: there is no message", ExitStatus.BadData);

        setEnvelope(message);
        var delivery = new PipedDelivery(planner.Settings(), relay) { CanRefuse = arguments.Has("--bounce") };
        var refusal = delivery.Deliver(message, filter);
        delivery.Warnings.ForEach(warning => Terminal.Warn("hato", warning));
        if (refusal is null)
            return ExitStatus.Success;

        // The server quotes this to the sender.
        Console.Error.WriteLine(refusal == "" ? "The recipient does not want this message" : Printable.Line(refusal));
        return ExitStatus.Refused;
    }

    private static MessageContent ReadInput() =>
        PackedMail.Collect(Console.OpenStandardInput(), hasMacLineEnds: false, default, MailLimits.MessageBytes);

    private sealed class Arguments : SourceArguments
    {
        public Arguments(string[] words)
            : base(Tool, "[FILTER]", Description)
        {
            Flag("--bounce", "Exit with 77 if the filter refuses it, and do not set it aside");
            Flag("--allow-relay", "Let the filter forward to addresses that are not of this machine");
            EnvelopeOptions.AddTo(this);
            AddGeneralOptions();
            Parse(words);
        }

        /// <summary>With or without the <c>hato:</c> that hato-fetch needs.</summary>
        public string? Filter => Operands is not [var path] || path == "hato:" ? null
            : path.StartsWith("hato:", StringComparison.Ordinal) ? path["hato:".Length..]
            : path;

        public FetchRequest ToRequest() => Operands.Length > 1
            ? throw new FormatException("name one filter at most; the message is standard input")
            : GeneralRequest();
    }
}
