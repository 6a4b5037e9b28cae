using Hato.Mta.Configuration;

namespace Hato.Mta.Receiving;

/// <summary>What a dialogue asks about its mail, and hands it to. A refusal is an answer, and consent is null.</summary>
internal interface IMessageReceiver
{
    MtaSettings Settings { get; }

    Task<SmtpAnswer?> CheckSender(Client client, string sender);

    Task<SmtpAnswer?> CheckRecipient(Client client, string sender, string recipient);

    /// <summary>One answer, or for LMTP one for each recipient. Any that is 250 stands for a durable message.</summary>
    Task<SmtpAnswer[]> Take(Client client, ReceivedMessage received, IReadOnlyList<string> recipients);
}
