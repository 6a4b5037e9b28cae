using Hato.Cli.Fetch;
using Hato.Fetch.Endpoints;
using Hato.Mail;
using Hato.Mail.Authentication;
using Hato.Mail.Authentication.Policy;
using Hato.Mail.Authentication.Signatures;
using Hato.Mail.Authentication.Spf;
using Hato.Mail.Files;
using Hato.Mail.Resolving;
using Hato.Mail.Stores;
using Hato.Mail.Stores.MessageFiles;
using Hato.Spam;

namespace Hato.Cli.Senders;

/// <summary>hato verify.</summary>
internal static class VerifyCommand
{
    private const string Name = "hato verify";

    private const string Description = """
        Checks who sent a message, and prints each result and why. The exit status is 1
        if any is fail. A MESSAGE is a file or folder; the default is standard input.
        """;

    public static int Run(string[] words) => CommandLine.Run(Name, () => Describe().Parse(words), Verify);

    private static CommandLine Describe()
    {
        var command = new CommandLine(Name, "[MESSAGE...]", Description);
        EnvelopeOptions.AddTo(command);
        command.Repeated("--block-list", "ZONE", "Look the client up in this DNS block list too");
        command.Valued("--dns-server", "HOST:PORT", "Whom to ask [default: the fetch config's, or the system's]");
        return command;
    }

    private static int Verify(CommandLine command)
    {
        var setEnvelope = EnvelopeOptions.Read(command);
        var resolver = new Resolver(command.Text("--dns-server") is { } server
            ? Resolver.ParseServer(server)
            : FetchCommand.ReadConfig(new FetchRequest()).Settings.DnsServer);
        var (status, isFirst) = (ExitStatus.Success, true);
        foreach (var batch in command.Operands.DefaultIfEmpty("-").SelectMany(Read))
        {
            using var _ = batch;
            foreach (var failure in batch.Failures)
                status = Terminal.Fail("hato", $"{failure.Origin}: {failure.Reason}");
            foreach (var message in batch.Messages)
            {
                if (!isFirst || batch.Messages.Count > 1 || command.Operands.Length > 1)
                    Console.WriteLine($"{(isFirst ? "" : "\n")}{Printable.Line(message.Description)}");
                setEnvelope(message);
                foreach (var (method, finding) in Check(message, resolver, command.All("--block-list")).Result)
                {
                    Console.WriteLine(Printable.Line($"{method}={finding.Word}{Subject(finding)}: {Why(finding)}"));
                    status = finding.Result == AuthResult.Fail ? ExitStatus.Failure : status;
                }

                isFirst = false;
            }
        }

        return isFirst && status == ExitStatus.Success
            ? Terminal.Fail("hato", "there is no message to verify")
            : status;
    }

    // A mailbox is opened. Other text is one message, whatever its header looks like, and is given no other.
    private static IEnumerable<MessageBatch> Read(string path) =>
        path == "-" || (FileSystem.Status(path) is { IsRegular: true } && FileKinds.Of(path) == FileKind.NotMail)
            ? ReadAsItIs(path)
            : LocalStores.OpenSource(path).Read();

    private static IEnumerable<MessageBatch> ReadAsItIs(string path)
    {
        var name = path == "-" ? "standard input" : path;
        using var raw = MailReader.ReadWhole(path);

        // Named so, any header at all is taken for that of mail.
        using var unpacked = MailReader.IsPacked(raw.Content)
            ? PackedMail.Unpack(raw.Content.OpenStream(), $"{name}.eml", CancellationToken.None)
            : null;
        var content = unpacked ?? raw.Content;
        if (!PackedMail.IsMail(content.Start(PackedMail.SniffedBytes), $"{name}.eml"))
            throw PackedMail.NotMail(name);
        foreach (var batch in PackedMail.Read(content, name, arrived: null))
            yield return batch;
    }

    private static async Task<List<(string, Finding)>> Check(Message message, Resolver resolver, string[] zones)
    {
        var checks = new SenderChecks(message, resolver);
        var unsigned = new Finding(AuthResult.None, "it has no such signature");
        List<(string, Finding)> findings =
        [
            .. (await checks.Dkim).DefaultIfEmpty(unsigned).Select(finding => ("dkim", finding)),
            .. (await checks.DomainKeys).DefaultIfEmpty(unsigned).Select(finding => ("domainkeys", finding)),
            ("spf", await checks.Spf), ("dmarc", await checks.Dmarc), ("arc", await checks.Arc),
        ];
        foreach (var zone in zones)
        {
            findings.Add(("block-list", message.Envelope.Client is { } client
                ? await BlockList.CheckAsync(client, zone, checks.Resolver)
                : new Finding(AuthResult.None, "the client's address is not known") { Domain = zone }));
        }

        return findings;
    }

    private static string Subject(Finding finding) => finding switch
    {
        { Domain: null or "" } => "",
        SignatureFinding { Selector: { } selector } => $" ({finding.Domain}, selector {selector})",
        DmarcFinding { Policy: { } policy } => $" ({finding.Domain}, policy {$"{policy}".ToLowerInvariant()})",
        _ => $" ({finding.Domain})",
    };

    private static string Why(Finding finding) =>
        finding is SpfFinding { Explanation: { } words } ? $"{finding.Reason}, which says: {words}" : finding.Reason;
}
