using Hato.Mail;
using Hato.Mail.Headers;
using Hato.Mail.Network;
using Hato.Mail.Smtp;

namespace Hato.Delivery.Destinations;

/// <summary>Sends mail on to addresses: those of this machine, and others if the user has allowed that.</summary>
/// <param name="server">The SMTP or LMTP server.</param>
/// <param name="allowsRemote">Whether the user has.</param>
/// <param name="sender">The envelope's sender, if the user chose one.</param>
internal sealed class Relay(ServerAccount server, bool allowsRemote, string? sender = null) : IDisposable
{
    private SmtpSender? client;

    public ServerAccount Server => server;

    private SmtpSender Client => client ??= new(server);

    /// <summary>Why mail may not be sent to an address, or null if it may. An LMTP server never sends it on.</summary>
    public string? FindFault(string address) =>
        !EnvelopeAddress.IsPlain(address) ? "it is not a plain address"
        : allowsRemote || server.Protocol == Protocol.Lmtp || LocalUser.IsLocal(address) ? null
        : "it is not an address of this machine, so it needs --allow-relay";

    public void Connect(CancellationToken cancel) => Client.Connect(cancel);

    /// <summary>Returns why the message was not taken, or null if it was.</summary>
    /// <exception cref="MailException">The server cannot be reached.</exception>
    public string? Send(Message message, string address, CancellationToken cancel, bool isReply = false) =>
        FindFault(address) ?? Client.Send(message, isReply ? "" : sender ?? SenderOf(message), address, cancel);

    public void Dispose() => client?.Dispose();

    /// <summary>
    /// Bounces should go to the user who sent it on. LMTP sends none, and files the sender as Return-Path.
    /// </summary>
    private string SenderOf(Message message)
    {
        if (server.Protocol != Protocol.Lmtp)
        {
            return server.User is { } user && user.Contains('@') && EnvelopeAddress.IsPlain(user)
                ? user
                : LocalUser.Address;
        }

        var original = message.EnvelopeSender ?? message.Headers.Get("Return-Path")?.Trim('<', '>') ?? "";
        return EnvelopeAddress.IsStrict(original) ? original : "";
    }
}
