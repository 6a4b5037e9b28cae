using Hato.Mail;

namespace Hato.Delivery.Destinations;

/// <summary>One message on its way into one folder, here or on a server.</summary>
/// <param name="message">The message.</param>
/// <param name="folder">The folder.</param>
/// <param name="flags">Flags and keywords that it is to have besides its own.</param>
internal sealed class PendingCopy(Message message, StoreDestination folder, IReadOnlyList<string> flags)
{
    public Message Original => message;

    public Message Message { get; } = message.WithFlags(flags);

    public StoreDestination Folder => folder;

    public IReadOnlyList<string> Flags => flags;

    public CopyMethod Method { get; set; }

    /// <summary>Why it is not safely there, once it has been tried.</summary>
    public string? Failure { get; set; }

    /// <summary>Whether readers can see it, even if it has failed.</summary>
    public bool IsPublished { get; set; }

    /// <summary>The file that holds it and nothing else.</summary>
    public string? File { get; set; }

    /// <summary>What a server says that it has made of it.</summary>
    public string? Receipt { get; set; }
}

internal enum CopyMethod
{
    Write,

    /// <summary>Its server has the message in another mailbox, and is told to copy it.</summary>
    ServerCopy,
    ServerMove,
}
