using Hato.Mail.Network;

namespace Hato.Mail.Pop;

/// <summary>A POP3 mailbox.</summary>
internal sealed class PopSource(ServerAccount account) : MessageSource
{
    public override string Name => $"{account}";

    internal override string Key => account.Key;

    internal override SourceView Open(CancellationToken cancel) => new PopView(account, cancel);
}
