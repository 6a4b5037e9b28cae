using CsCheck;

namespace Hato.Tests.Support;

public static class Property
{
    /// <summary>Generated values that are the same on every run.</summary>
    public static IEnumerable<T> Examples<T>(this Gen<T> generator, int count, ulong seed = 1)
    {
        var random = new PCG(1, seed);
        for (var i = 0; i < count; i++)
            yield return generator.Generate(random, null, out _);
    }

    public static Gen<T> AnyOf<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    /// <summary>Text made of awkward pieces, in any order.</summary>
    public static Gen<string> TextFrom(int mostPieces, params string[] pieces) =>
        AnyOf(pieces).Array[0, mostPieces].Select(string.Concat);
}
