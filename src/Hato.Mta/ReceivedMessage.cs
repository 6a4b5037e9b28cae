using System.Security.Cryptography;
using Hato.Mail;
using Hato.Mail.Content;

namespace Hato.Mta;

/// <summary>A message that the server has taken in, with its own trace fields on top.</summary>
/// <param name="Id">What the log and the queue know it by.</param>
/// <param name="Envelope">How it came. Its sender is never null.</param>
/// <param name="Content">Its bytes, with LF line ends.</param>
/// <param name="IsOwn">Whether one of the site's own users or programs sent it, so that the site may sign it.</param>
internal sealed record ReceivedMessage(string Id, Envelope Envelope, MessageContent Content, bool IsOwn) : IDisposable
{
    public string Sender => Envelope.Sender!;

    /// <summary>Ids sort by time.</summary>
    public static string NewId() =>
        $"{DateTimeOffset.UtcNow.ToUnixTimeMilliseconds():X11}{RandomNumberGenerator.GetHexString(7)}";

    /// <summary>The same under a list's own sender, if there is one. A bounce stays one. It owns nothing.</summary>
    public ReceivedMessage From(string? owner) =>
        owner is null || Sender == "" ? this : this with { Envelope = Envelope with { Sender = owner } };

    public void Dispose() => Content.Dispose();
}
