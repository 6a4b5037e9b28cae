using Hato.Filtering.Verdicts;
using Hato.Mail;
using Hato.Scheme.Data;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>A MIME part, which may hold others, as a filter sees it.</summary>
internal sealed class MessagePart(MimePart part, ArraySegment<MessagePart> inside) : HeapObject
{
    public const string Expected = "an attachment or other part of a message";

    public MimePart Part => part;

    /// <summary>The parts inside it, at any depth.</summary>
    public IReadOnlyList<MessagePart> Inside => inside;

    // A sender may write a name that MimeKit gives up on, and that mail readers show all the same.
    public string? FileName =>
        MimeFields.FileName(FieldOf) ?? (part.FileName is { } loose ? MimeFields.MakeSafe(loose) : null);

    public bool IsAttachment => part.MediaType.Split('/')[0] switch
    {
        "multipart" => false,
        "text" or "message" =>
            FileName is not null || MimeFields.Parse(FieldOf("content-disposition"))?.Head == "attachment",
        _ => true,
    };

    public override string Description => "part";

    /// <summary>The message itself and each part, with a part before those inside it.</summary>
    public static MessagePart[] AllOf(Message message)
    {
        if (message.Content.Length > FilterLimits.PartsBytes)
            throw Errors.General($"a message of more than {FilterLimits.PartsBytes >> 20} MB cannot be taken apart");

        Budget.Work(message.Content.Length / 16);
        var found = MimePart.Of(message, FilterLimits.PartsBytes).SelectMany(leaf => Ancestry(leaf).Reverse())
            .Distinct()
            .ToList();
        var counts = found.SelectMany(Ancestry).CountBy(each => each).ToDictionary();
        var parts = new MessagePart[found.Count];
        foreach (var (index, each) in found.Index())
            parts[index] = new MessagePart(each, new(parts, index + 1, counts[each] - 1));
        return parts;
    }

    /// <summary>A part, the one that it lies in, and so on up to the message.</summary>
    public static IEnumerable<MimePart> Ancestry(MimePart leaf)
    {
        for (var each = leaf; each is not null; each = each.Parent)
            yield return each;
    }

    public override void Measure(HeapMeter meter) => meter.Add(64);

    private string? FieldOf(string name) => part.Headers.Named(name).Select(part.Headers.Unfolded).FirstOrDefault();
}
