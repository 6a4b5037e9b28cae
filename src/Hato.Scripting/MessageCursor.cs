using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Selection;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scripting;

/// <summary>Hands a source's messages to Scheme one at a time, holding no more than a batch.</summary>
[PrimitiveGroup("mail/cursor")]
internal sealed class MessageCursor : HeapObject
{
    public const string Expected = "a cursor";

    private readonly CancellationTokenSource stop = new();
    private readonly IEnumerator<Message> messages;
    private readonly Func<Message, Value> idOf;
    private readonly bool isLocal;

    public MessageCursor(SourceView view, Func<Message, Value> idOf, bool isLocal) =>
        (messages, this.idOf, this.isLocal) = (Each(view, stop.Token).GetEnumerator(), idOf, isLocal);

    /// <summary>Each lasts until the next is asked for. One that cannot be read is an error, after its batch.</summary>
    public static IEnumerable<Message> Each(SourceView view, CancellationToken cancel)
    {
        foreach (var batch in view.Read(_ => true, Criterion.Everything, cancel))
        {
            using (batch)
            {
                foreach (var message in batch.Messages)
                    yield return message;
                if (batch.Failures is [var first, ..])
                    throw new MailException($"{first.Origin}: {first.Reason}");
            }
        }
    }

    /// <summary>A pair of the next message's id and text, or <c>#f</c>.</summary>
    [Primitive("cursor-next!")]
    public static Value Next(MessageCursor cursor) =>
        cursor.isLocal ? HostCalls.OnDisk(cursor.Advance) : HostCalls.Talk(cursor.Advance);

    public override void Measure(HeapMeter meter) => meter.Add(MailLimits.BatchBytes);

    private Value Advance(CancellationToken cancel)
    {
        using var link = cancel.Register(stop.Cancel);
        return messages.MoveNext()
            ? Value.Cons(idOf(messages.Current), RawText.Decode(messages.Current.Content))
            : Value.False;
    }
}
