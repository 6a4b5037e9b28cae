using System.Net.Sockets;
using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Content;
using Hato.Mail.Headers;
using Hato.Mail.Network;
using Hato.Mail.Resolving;
using Hato.Mail.Smtp;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;

namespace Hato.Scripting;

/// <summary><c>(hato smtp)</c>: making a message, and sending it in one call.</summary>
[PrimitiveGroup("mail/smtp")]
internal static class SendingPrimitives
{
    private const int MostServersTried = 5;

    private static readonly string[] Known =
        [.. Keywords.Message, .. Keywords.Sending, .. Keywords.Server.Except(["port:"])];

    public static string PlainAddress(string text) =>
        EnvelopeAddress.IsPlain(text) ? text : throw Errors.WrongType("a plain address", text);

    /// <summary>This machine's name is the environment's to tell.</summary>
    public static string OwnName(Machine machine, string? chosen) =>
        chosen ?? (machine.Grants(Capabilities.Environment) ? LocalUser.Host : "localhost");

    /// <summary>Returns the recipients that were not taken.</summary>
    [Primitive("send-mail", Needs = Capabilities.Network)]
    public static Value Send(Machine machine, FilterRun run, params ReadOnlySpan<Value> options)
    {
        var given = NamedArguments.OfKeywords(options, Known);
        var composer = new Composer(machine, given);
        var message = composer.Compose();
        var recipients = RecipientsOf(message, given);
        var sender = given.Text("sender")
            ?? message.Headers.GetAddresses("From").FirstOrDefault() ?? composer.OwnAddress();

        // As sendmail -t does, or it would tell everyone who else has the message.
        using var content = message.Content.Under("", given.Has("recipients") ? [] : message.Headers.Named("Bcc"));
        var parcel = new Parcel(
            content,
            sender is "" ? "" : PlainAddress(sender),
            OwnName(machine, given.Text("localhost")),
            demandsTls: given.Has("starttls?"));
        if (given.IsFalse("host"))
        {
            return Lists.OfStrings(recipients.GroupBy(DomainName.Of)
                .SelectMany(domain => SendDirectly(parcel, [.. domain], domain.Key, given, run.Host.Resolver)));
        }

        var server = ServerArguments.Read(machine, Protocol.Smtp, given.Text("host") ?? "localhost", given);
        return Lists.OfStrings(HostCalls.Talk(cancel => parcel.Offer(server, recipients, cancel)));
    }

    [Primitive("smtp-write-message")]
    public static void Write(Machine machine, Value port, params ReadOnlySpan<Value> options)
    {
        var message = new Composer(machine, NamedArguments.OfKeywords(options, Known)).Compose();
        EncodingPrimitives.Write(machine, message.Content.Start(int.MaxValue).Span, port);
    }

    [Primitive("mime-encode-header")]
    public static string EncodeHeader(Value name, string value, string charset = "utf-8", string lineEnd = "\r\n") =>
        Composer.Encode(name.AsSymbol ?? Argument.Text(name), value, charset).Replace("\n", lineEnd);

    [Primitive("smtp-generate-msgid")]
    public static string NewMessageId(Machine machine) => Composer.NewMessageId(OwnName(machine, null));

    private static string[] RecipientsOf(Message message, NamedArguments given)
    {
        string[] fields = ["to", "cc", "bcc"];
        var named = given.Has("recipients") ? ["recipients"] : fields;
        var addresses = named.Any(given.Has)
            ? named.SelectMany(name => Composer.Addresses(given[name]).Mailboxes).Select(each => each.Address)
            : fields.SelectMany(message.Headers.GetAddresses);
        return addresses.Distinct().Select(PlainAddress).ToArray() is [_, ..] found
            ? found
            : throw Errors.General("the message has no recipients");
    }

    /// <summary>
    /// Tries a domain's exchangers until one answers (RFC 5321 5.1). A failure is that of its recipients alone, since
    /// other domains may have the message already.
    /// </summary>
    private static string[] SendDirectly(
        Parcel parcel, string[] recipients, string domain, NamedArguments given, Resolver resolver)
    {
        var hosts = HostCalls.Await(resolver.ExchangersAsync(domain)) switch
        {
            { Failure: not null } => [],
            { Records: [] } => [domain],
            var answer => answer.Records.Order().Select(each => each.Host).Where(host => host is not ""),
        };
        var servers =
            from host in hosts
            from family in new[] { AddressFamily.InterNetwork, AddressFamily.InterNetworkV6 }
            from address in HostCalls.Await(resolver.AddressesAsync(host, family)).Records
            select new ServerAccount(Protocol.Smtp, host)
            {
                Address = address,
                Port = ServerArguments.Port(given) ?? ServerAccount.StandardPort(Protocol.Smtp, false),
                Tls = new TlsPolicy { IsOpportunistic = true },
            };
        return servers.Take(MostServersTried)
            .Select(server => HostCalls.Talk(cancel => parcel.TryOffer(server, recipients, cancel)))
            .FirstOrDefault(failed => failed is not null) ?? recipients;
    }

    private sealed class Parcel(MessageContent content, string sender, string ownName, bool demandsTls)
    {
        private bool hasBeenOffered;

        /// <summary>Returns the recipients that the server did not take.</summary>
        public string[] Offer(ServerAccount server, string[] recipients, CancellationToken cancel)
        {
            using var client = new SmtpSender(server) { OwnName = ownName };
            hasBeenOffered = false;
            client.Connect(cancel);
            if (demandsTls)
                client.Secure(cancel);
            hasBeenOffered = true;
            var replies = client.Offer(content, sender, recipients, cancel);
            return [.. recipients.Where((_, index) => !replies[index].IsPositive)];
        }

        /// <summary>Null if another server may be tried: this one cannot have got the message.</summary>
        public string[]? TryOffer(ServerAccount server, string[] recipients, CancellationToken cancel)
        {
            try
            {
                return Offer(server, recipients, cancel);
            }
            catch (MailException)
            {
                return hasBeenOffered ? recipients : null;
            }
        }
    }
}
