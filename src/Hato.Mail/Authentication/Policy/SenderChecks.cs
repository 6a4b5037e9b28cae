using Hato.Mail.Authentication.Signatures;
using Hato.Mail.Authentication.Spf;
using Hato.Mail.Resolving;

namespace Hato.Mail.Authentication.Policy;

/// <summary>
/// Every check of who sent one message. Each is made when it is first asked for, and they share one allowance of time.
/// Await one before asking for the next.
/// </summary>
internal sealed class SenderChecks(Message message, Resolver resolver)
{
    public Resolver Resolver { get; } = resolver.Within(MailLimits.DnsForMessage);

    public Task<SignatureFinding[]> Dkim => field ??= Signatures.Dkim.VerifyAsync(Text, Resolver);

    public Task<SignatureFinding[]> DomainKeys => field ??= Signatures.DomainKeys.VerifyAsync(Text, Resolver);

    public Task<Finding> Arc => field ??= Signatures.Arc.VerifyAsync(Text, Resolver);

    public Task<SpfFinding> Spf => field ??= SpfCheck.RunAsync(message.Envelope, Resolver);

    public Task<DmarcFinding> Dmarc =>
        field ??= Policy.Dmarc.CheckAsync(message, async () => await Dkim, async () => await Spf, Resolver);

    private SignedText Text => field ??= new(message);
}
