using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hato.Mail.Files;
using Hato.Spam.Learning;

namespace Hato.Spam.Storage;

/// <summary>Reads the examples of a model of format 1. Its weights were another learner's, and are not used.</summary>
internal static class FormatOne
{
    public static Examples Read(OpenFile file)
    {
        var (length, indexBytes) = (file.Status.Length, Unsafe.SizeOf<Index>());
        var index = length >= indexBytes ? file.Read<Index>(length - indexBytes) : default;
        if ((index.Words | index.MarkovianSlots | index.BayesSlots) < 0
            || length != Front.Start + (4 * ((long)index.Words + index.MarkovianSlots + index.BayesSlots)) + indexBytes)
        {
            throw Layout.Damaged(file.Path);
        }

        ReadOnlySpan<uint> rest = file.ReadArray<uint>(Front.Start, index.Words);
        if (Layout.Sum(rest) != index.Sum)
            throw Layout.Damaged(file.Path);
        var examples = new Examples();
        for (var i = 0; !rest.IsEmpty; i++)
        {
            var identity = MessageDigest.FromBytes(MemoryMarshal.AsBytes(rest[..4]));
            var features = rest.Slice(5, (int)rest[4]).ToArray();
            examples.Apply(new Lesson(identity, IsSpam: i >= index.HamCount, features, Provenance.Unknown(i)));
            rest = rest[(5 + features.Length)..];
        }

        return examples;
    }

    private readonly record struct Index(
        int HamCount, int SpamCount, int Words, uint Sum, int MarkovianSlots, int BayesSlots, long Biases);
}
