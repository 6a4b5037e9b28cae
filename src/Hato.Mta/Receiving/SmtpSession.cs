using System.Net.Security;
using Hato.Configuration;
using Hato.Mta.Admission;
using Hato.Mta.Configuration;
using Hato.Mta.Logging;

namespace Hato.Mta.Receiving;

/// <summary>The server's side of one dialogue in SMTP (RFC 5321) or LMTP (RFC 2033).</summary>
/// <param name="channel">The connection.</param>
/// <param name="client">Who is on it.</param>
/// <param name="receiver">Gives what takes mail, as the settings now stand.</param>
internal sealed class SmtpSession(SmtpChannel channel, Client client, Func<IMessageReceiver> receiver)
{
    private const int LongestName = 255;
    private const string Nameless = "unknown";

    private Transaction? transaction;
    private int errors;
    private int idleCommands;
    private int failedLogins;

    public Func<SslStreamCertificateContext>? Certificate { get; init; }

    public Logins? Logins { get; init; }

    /// <summary>Answers EVAL. Only a dialogue on the operator's own input has one.</summary>
    public Func<string, SmtpAnswer>? Evaluate { get; init; }

    /// <summary>Whether the client is a terminal or a script, which may end its lines in LF alone.</summary>
    public bool IsOnConsole { get; init; }

    public MtaLog? Log { get; init; }

    private MtaSettings Settings => receiver().Settings;

    private bool IsLmtp => client.Service == Service.Lmtp;

    private bool OffersTls => Certificate is not null && !client.UsesTls && !IsLmtp;

    private bool OffersLogin => Logins is not null && client is { IsSubmitting: true, UsesTls: true };

    /// <param name="stop">Ends the dialogue, though not in the middle of a message.</param>
    public async Task RunAsync(CancellationToken stop)
    {
        try
        {
            var isOver = Say(new SmtpAnswer(220, null, $"{Settings.HostName} {(IsLmtp ? "LMTP" : "ESMTP")} Hato"));
            while (!isOver)
            {
                var interrupt = transaction is null ? stop : default;
                interrupt.ThrowIfCancellationRequested();
                isOver = Say(Judge(await Obey(await channel.ReadLineAsync(interrupt))));
            }
        }
        catch (OperationCanceledException)
        {
            Say(stop.IsCancellationRequested
                ? new SmtpAnswer(421, "4.3.2", $"{Settings.HostName} is shutting down")
                : new(421, "4.4.2", $"{Settings.HostName} has waited too long"));
        }
        catch (EndOfStreamException)
        {
            // A message that was not ended was not taken.
        }

        await channel.FlushAsync();
    }

    private bool Say(params SmtpAnswer[] answers)
    {
        foreach (var answer in answers)
        {
            if (Log?.IsDebugging == true)
                Log.Debug($"{client} > {answer.ToString().TrimEnd().Replace("\r\n", " | ")}");
            channel.Say(answer);
        }

        return answers is [.., { IsLast: true }];
    }

    /// <summary>Hangs up on a client that only makes mistakes, or only passes the time.</summary>
    private SmtpAnswer[] Judge(SmtpAnswer[] answers)
    {
        errors += answers is [{ Code: >= 500 and not 502 }, ..] ? 1 : 0;
        var reason = errors >= Settings.Receiving.Errors || failedLogins >= MtaLimits.FailedLogins ? "Too many errors"
            : idleCommands > MtaLimits.IdleCommands + (10 * Settings.Receiving.Recipients * (transaction is null ? 0 : 1))
                ? "Too many commands"
            : null;
        return reason is null || IsOnConsole || answers is [.., { IsLast: true }]
            ? answers
            : [.. answers, new(421, "4.7.0", reason)];
    }

    private async Task<SmtpAnswer[]> Obey(string? line)
    {
        idleCommands++;
        if (line is null)
            return [new(500, "5.5.2", "That line is too long")];
        var words = line.Trim().Split([' ', '\t'], 2);
        var (word, argument) = (words[0], words.ElementAtOrDefault(1)?.Trim() ?? "");
        var verb = word.ToUpperInvariant();
        if (Log?.IsDebugging == true)
            Log.Debug($"{client} < {(verb == "AUTH" ? verb : line)}");

        // The thread that reads one client's commands reads all the others', and a look-up may wait for a disk.
        if (verb is "RCPT" or "AUTH")
            await Task.Yield();
        return verb switch
        {
            "DATA" when transaction is { HasRecipients: true } && argument == "" => await Receive(transaction),
            "STARTTLS" when OffersTls && argument == "" => await StartTls(),
            "MAIL" => [await Begin(argument)],
            "RCPT" when transaction is not null => [await transaction.AddRecipient(argument)],
            "AUTH" => [await LogIn(argument)],
            "EVAL" or ['(', ..] when Evaluate is not null => [Evaluate(verb == "EVAL" ? argument : line)],
            _ => [Answer(verb, argument)],
        };
    }

    private SmtpAnswer Answer(string verb, string argument) => verb switch
    {
        "HELO" or "EHLO" or "LHLO" when IsLmtp == (verb == "LHLO") => Greet(argument, isExtended: verb != "HELO"),
        "RCPT" => new(503, "5.5.1", "MAIL comes first"),
        "DATA" when argument != "" => new(501, "5.5.4", "DATA takes no argument"),
        "DATA" => new(transaction is null || IsLmtp ? 503 : 554, "5.5.1", "There are no recipients"),
        "RSET" => Reset(),
        "NOOP" => SmtpAnswer.Ok,
        "QUIT" => new(221, "2.0.0", "Bye"),
        "VRFY" => new(252, "2.5.0", "Send some mail, and see"),
        "HELP" => new(214, "2.0.0", "See RFC 5321"),
        "STARTTLS" when client.UsesTls => new(503, "5.5.1", "TLS is on already"),
        "STARTTLS" when OffersTls => new(501, "5.5.4", "STARTTLS takes no argument"),
        "EXPN" or "STARTTLS" or "BDAT" or "ETRN" or "TURN" => new(502, "5.5.1", "That is not offered"),

        // A web page can make a browser post commands here.
        "GET" or "POST" or "CONNECT" => new(421, "4.7.0", "This is not a web server"),
        _ => new(500, "5.5.2", "That is not a command"),
    };

    private SmtpAnswer Reset()
    {
        transaction = null;
        return SmtpAnswer.Ok;
    }

    private SmtpAnswer Greet(string argument, bool isExtended)
    {

        // It goes into Received, where it must not pass for anything that the server found out itself.
        var name = string.Concat((argument == "" ? Nameless : argument).Split(' ')[0].Take(LongestName)
            .Select(each => char.IsAsciiLetterOrDigit(each) || "-._:[]".Contains(each) ? each : '_'));
        (client.Helo, client.IsExtended, transaction) = (name, isExtended, null);
        string?[] extensions =
        [
            "PIPELINING", $"SIZE {Settings.Receiving.MessageBytes}", "8BITMIME", "SMTPUTF8",
                OffersTls ? "STARTTLS" : null,
            OffersLogin ? "AUTH PLAIN LOGIN" : null, "ENHANCEDSTATUSCODES",
        ];
        return new(
            250, null, string.Join('\n', extensions.OfType<string>().Where(_ => isExtended).Prepend(Settings.HostName)));
    }

    private async Task<SmtpAnswer> Begin(string argument)
    {
        // Some printers never greet. A client that can start TLS can do that too.
        if (client.Helo is null && !IsOnConsole && (IsLmtp || client.UsesTls))
            return new(503, "5.5.1", $"{(IsLmtp ? "LHLO" : "EHLO")} comes first");
        client.Helo ??= Nameless;
        if (transaction is not null)
            return new(503, "5.5.1", "There is a sender already");
        if (client is { IsSubmitting: true, User: null })
            return new(530, "5.7.0", client.UsesTls ? "Log in first" : "Use STARTTLS, and then log in");
        var begun = new Transaction(receiver(), client);
        var refusal = await begun.Begin(argument);
        transaction = refusal is null ? begun : null;
        return refusal ?? new(250, "2.1.0", "OK");
    }

    private async Task<SmtpAnswer[]> Receive(Transaction ready)
    {
        var answers = await ready.Receive(channel, takesLf: IsOnConsole);
        transaction = null;
        if (answers.Any(answer => answer.Code == 250))
            (idleCommands, errors) = (0, 0);
        return answers;
    }

    // All that was said before is forgotten (RFC 3207 4.2).
    private async Task<SmtpAnswer[]> StartTls()
    {
        Say(new SmtpAnswer(220, "2.0.0", "Go ahead"));
        await channel.StartTlsAsync(Certificate!());
        (client.Helo, client.UsesTls, transaction) = (null, true, null);
        return [];
    }

    private async Task<SmtpAnswer> LogIn(string argument)
    {
        if (!OffersLogin)
        {
            return client.IsSubmitting
                ? new(538, "5.7.11", "Use STARTTLS first")
                : new(503, "5.5.1", "There is no logging in on this port");
        }

        if (client.Helo is null || client.User is not null || transaction is not null)
            return new(503, "5.5.1", "AUTH comes once, after EHLO and before MAIL");
        var (refusal, user, password) = await Login.AskAsync(channel, argument);
        if (refusal is not null)
            return refusal;
        var result = await Logins!.LogInAsync(client.Address, user, password);
        if ((client.User = result.User) is not null)
            return new(235, "2.7.0", "Logged in");

        failedLogins++;
        var (reason, why) = result.IsThrottled
            ? ("login-throttle", "there have been too many wrong passwords")
            : ("login", "the user name or password is wrong");
        Log?.Rejection($"{client}", reason, why);
        return result.IsThrottled
            ? new(454, "4.7.0", "There have been too many wrong passwords; try again later")
            : new(535, "5.7.8", "The user name or password is wrong");
    }
}
