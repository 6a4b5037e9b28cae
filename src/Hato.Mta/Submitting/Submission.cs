using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Mta.Configuration;
using Hato.Mta.Privileges;
using Hato.Mta.Queueing;
using Hato.Mta.Receiving;
using Hato.Mta.Routing;

namespace Hato.Mta.Submitting;

/// <summary>What a program asks of sendmail.</summary>
internal sealed record SubmissionRequest(IReadOnlyList<string> Recipients)
{
    public string? Sender { get; init; }

    public string? FullName { get; init; }

    /// <summary>Whether To, Cc and Bcc name recipients too.</summary>
    public bool ReadsRecipients { get; init; }

    /// <summary>Whether a line with only a dot is text, and not the end.</summary>
    public bool IgnoresDots { get; init; }
}

/// <summary>A message that cannot be sent as it is.</summary>
internal sealed class BadMessageException(string message) : MailException(message);

/// <summary>Takes mail from a program of this machine, and leaves it for the server.</summary>
internal sealed class Submission(MtaSettings settings) : IMessageReceiver
{
    public MtaSettings Settings => settings;

    public void Submit(Stream input, SubmissionRequest request)
    {
        var sender = request.Sender?.Trim('<', '>', ' ') is "" ? "" : Qualify(request.Sender ?? LocalUser.Name)[0];
        using var text = Read(input, request.IgnoresDots);
        using var message = new Message(Completion.Separate(text, 0));
        var headers = message.Headers;
        var prefix = headers.Contains("Resent-To") || headers.Contains("Resent-Cc") || headers.Contains("Resent-Bcc")
            ? "Resent-"
            : "";
        string[] fields = request.ReadsRecipients ? [$"{prefix}To", $"{prefix}Cc", $"{prefix}Bcc"] : [];
        string[] recipients =
            [.. request.Recipients.Concat(fields.SelectMany(headers.GetAddresses)).SelectMany(Qualify).Distinct()];
        if (recipients is [])
            throw new BadMessageException("there are no recipients");

        var hidden = headers.Fields.Where(field => headers.HasAnyName(field, ["Bcc", "Resent-Bcc"]));
        using var shown = new Message(message.Content.Under("", hidden));
        using var received = new ReceivedMessage(
            ReceivedMessage.NewId(),
            new Envelope { Sender = sender },
            Completion.Complete(shown, 0, settings, sender, request.FullName),
            IsOwn: true);
        Leave(received, recipients);
    }

    /// <summary>Takes mail in SMTP, as <c>sendmail -bs</c> does.</summary>
    public void Converse(Stream input, Stream output) =>
        new SmtpSession(new SmtpChannel(input, output, TimeSpan.FromDays(1)), new Client(Service.Smtp, null), () =>
            this)
        { IsOnConsole = true }
            .RunAsync(CancellationToken.None).GetAwaiter().GetResult();

    public Task<SmtpAnswer?> CheckSender(Client client, string sender) => Task.FromResult<SmtpAnswer?>(null);

    // Only the server may be able to tell who exists, and it bounces what it cannot deliver.
    public Task<SmtpAnswer?> CheckRecipient(Client client, string sender, string recipient) =>
        Task.FromResult<SmtpAnswer?>(null);

    public Task<SmtpAnswer[]> Take(Client client, ReceivedMessage received, IReadOnlyList<string> recipients)
    {
        using var message = Completion.Mend(received with { IsOwn = true }, client, settings);
        Leave(received with { Content = message.Content }, recipients);
        return Task.FromResult<SmtpAnswer[]>([SmtpAnswer.Ok]);
    }

    private void Leave(ReceivedMessage received, IEnumerable<string> recipients)
    {
        if (new HeaderBlock(received.Content.Start(MailLimits.HeaderBytes)).Named("Received")
            .Count() >= settings.Receiving.Hops)
        {
            throw new BadMessageException("it has made too many hops, and is probably in a loop");
        }

        var box = new DropBox(settings);
        if (!Directory.Exists(box.Directory))
            Installation.Prepare(settings);
        box.Leave(received, recipients);
    }

    private string[] Qualify(string text)
    {
        string[] addresses = MailPath.IsValid(text) ? [text]
            : [.. AddressList.Parse(System.Text.Encoding.UTF8.GetBytes(text)).Select(mailbox => mailbox.Address)];
        return addresses is [] || !addresses.All(MailPath.IsValid)
            ? throw new BadMessageException($"\"{text}\" is not a mail address")
            : Array.ConvertAll(
                addresses, each => MailPath.Split(each).Domain is null ? $"{each}@{settings.MailDomain}" : each);
    }

    private MessageContent Read(Stream input, bool ignoresDots)
    {
        using var raw = new ContentBuilder(1 << 13, convertsCrLf: true);
        var (chunk, recent, total) = (new byte[1 << 16], 0x0A, 0L);
        for (var isOver = false; !isOver && input.Read(chunk) is > 0 and var count;)
        {
            // Reading stops at the dot, since whoever typed it will not close the input.
            for (var i = 0; !ignoresDots && i < count; i++)
            {
                recent = (recent << 8) | chunk[i];
                if ((recent & 0xFFFFFF) == 0x0A2E0A || recent == 0x0A2E0D0A)
                    (isOver, count) = (true, i + 1);
            }

            if ((total += count) > settings.Receiving.MessageBytes)
                throw new BadMessageException($"a message may have {settings.Receiving.MessageBytes} bytes at most");
            raw.Write(chunk.AsSpan(0, count));
        }

        using var all = raw.Finish();
        var window = all.OpenWindow();
        var start = window.Matches(0, System.Text.Encoding.UTF8.Preamble) ? 3 : 0L;
        if (window.Matches(start, "From "u8) && window.Find("\n"u8, start, all.Length) is >= 0 and var lineEnd
            && HeaderBlock.StartsWithField(window.Peek(lineEnd + 1, 1000).Span))
        {
            start = lineEnd + 1;
        }

        var endsInDot = !ignoresDots
            && (window.Matches(all.Length - 3, "\n.\n"u8) || (all.Length == 2 && window.Matches(0, ".\n"u8)));
        using var content = new ContentBuilder(all.Length);
        window.CopyTo(content, start, all.Length - (endsInDot ? 2 : 0));
        return content.Finish();
    }
}
