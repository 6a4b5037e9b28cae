using Hato.Configuration;
using Hato.Delivery.Destinations;
using Hato.Delivery.Folders;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Mail.Stores.Mbox;

namespace Hato.Delivery;

/// <summary>Delivers the one message that a mail server or a fetcher has piped in, and has no other copy of.</summary>
internal sealed class PipedDelivery(MailSettings settings, Relay relay)
{
    /// <summary>What the user should know, though the message is safe.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>Whether a filter's refusal is for the caller to pass on. Otherwise the message is set aside.</summary>
    public bool CanRefuse { get; init; }

    /// <summary>All of the input, less the From line that a server puts first. Nothing is unquoted or split.</summary>
    public static Message Parse(MessageContent input)
    {
        var window = input.OpenWindow();
        var firstLine = window.Peek(0, FromLine.LongestLine).Span;
        var hasFromLine = firstLine.StartsWith("From "u8) && firstLine.Contains((byte)'\n')
            && !HeaderBlock.StartsWithField(firstLine);
        return new Message(input.Slice(hasFromLine ? firstLine.IndexOf((byte)'\n') + 1 : 0, input.Length))
        {
            Origin = "standard input",
            EnvelopeSender = hasFromLine ? FromLine.Read(window, 0)?.EnvelopeSender : null,
            Arrived = DateTimeOffset.UtcNow,
        };
    }

    /// <summary>Returns the filter's reason if it refuses the message, and null if the message is safe.</summary>
    /// <exception cref="MailException">It is not safe.</exception>
    public string? Deliver(Message message, string? filterPath)
    {
        using var filter = OpenFilter(filterPath, message);
        if (filter is null)
        {
            using var directory = new MailDirectory(settings);
            var failure = directory.OpenDefault().Take([message])[0].Failure;
            Warnings.AddRange(directory.Notices);
            return failure is null ? null : throw new MailException(failure);
        }

        filter.CanBeRefused = _ => CanRefuse;
        filter.BeforeDiscarding = KeepInTrash;
        var delivery = filter.Deliver([message], DeliveryJournal.None)[0];
        Warnings.AddRange([.. filter.Warnings, .. filter.Notices]);
        if (delivery is { Failure: null, Diversion: { } why })
            Warnings.Add($"{why}; the message is in the default folder");
        return delivery.Failure is null ? delivery.Remainder?.Refusal : throw new MailException(delivery.Failure);
    }

    // When in doubt, deliver.
    private FilteredDelivery? OpenFilter(string? path, Message message)
    {
        try
        {
            return path is null ? null : new FilteredDelivery(path, settings, relay);
        }
        catch (Exception failure) when (KnownFailures.IsExpected(failure))
        {
            Warnings.Add($"{failure.Message}; using the default folder");
            new Log(Path.Join(settings.HatoDirectory, "filter.log"))
                .WriteNow("error", $"{Warnings[^1]} for {message.Description}");
            return null;
        }
    }

    private string? KeepInTrash(Message message)
    {
        var trash = new Trash(settings);
        if (!trash.IsOn)
            return null;
        if (trash.Add([message], CancellationToken.None)[0].Failure is { } failure)
            return $"it cannot be kept in the trash: {failure}";

        try
        {
            trash.Prune(hasGrown: true);
        }
        catch (Exception trouble) when (MailException.IsExpected(trouble))
        {
            Warnings.Add(trouble.Message);
        }

        return null;
    }
}
