using Hato.Mail.Selection;

namespace Hato.Mail;

/// <summary>Somewhere that mail can be read from.</summary>
public abstract class MessageSource
{
    private protected MessageSource()
    {
    }

    /// <summary>What the user knows it as.</summary>
    public abstract string Name { get; }

    /// <summary>The same for every spelling of one store, or null if it is never the same twice.</summary>
    internal abstract string? Key { get; }

    /// <summary>Reads the messages that are there now, in order, and changes none.</summary>
    /// <exception cref="MailException">The source as a whole cannot be read, or not any further.</exception>
    public IEnumerable<MessageBatch> Read(CancellationToken cancel = default)
    {
        using var view = Open(cancel);
        foreach (var batch in view.Read(_ => true, Criterion.Everything, cancel))
            yield return batch;
    }

    internal abstract SourceView Open(CancellationToken cancel);

    /// <summary>Opens it, and may leave out the messages that it had when a view had some stamp.</summary>
    internal virtual SourceView OpenSince(string stamp, CancellationToken cancel) => Open(cancel);

    /// <summary>Prepares to look for messages in it, reading as little as its kind allows.</summary>
    internal virtual StoreIndex Index(CancellationToken cancel) => StoreIndex.OfAll(Read(cancel));
}
