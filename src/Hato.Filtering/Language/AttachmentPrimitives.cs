using Hato.Filtering.Verdicts;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Filtering.Language;

/// <summary>Attached files, those of attached messages included.</summary>
internal static class AttachmentPrimitives
{
    [Primitive("attachments")]
    public static Value All(FilterRun run) =>
        Lists.Of(run.Parts.Where(part => part.IsAttachment).Select(part => (Value)part));

    [Primitive("attachment-name")]
    public static string Name(MessagePart attachment) => attachment.FileName ?? "attachment";

    [Primitive("attachment-type")]
    public static string Type(MessagePart attachment) => attachment.Part.MediaType;

    /// <summary>The bytes that it has once it is decoded.</summary>
    [Primitive("attachment-size")]
    public static long Size(MessagePart attachment)
    {
        var size = attachment.Part.Unpack(int.MaxValue, new()).Length;
        Budget.Work(size / 8);
        return size;
    }

    /// <summary>Asks for it to be saved as the message is delivered.</summary>
    [Primitive("save-attachment")]
    public static void Save(FilterRun run, MessagePart attachment, string directory, Value? name = null) =>
        run.Actions.Save(new SavedFile(
            Path.Join(
                ProgramPrimitives.HostOf(run).Grants.FindDirectory(directory),
                name is { IsTrue: true } chosen ? MimeFields.MakeSafe(Argument.Text(chosen)) : Name(attachment)),
            attachment.Part));
}
