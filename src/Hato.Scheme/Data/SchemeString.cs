using System.Runtime.InteropServices;
using System.Text;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

/// <summary>A string, held as code points so that indexing takes constant time.</summary>
internal sealed class SchemeString : HeapObject
{
    public const string Expected = "a string";

    private readonly Rune[] characters;

    // Set for constants only: they never change, so their host form can be kept.
    private string? constantText;

    public SchemeString(Rune[] characters) => this.characters = characters;

    public SchemeString(string text)
    {
        characters = Budget.NewArray<Rune>(text.Length);
        var count = 0;
        foreach (var character in text.EnumerateRunes())
            characters[count++] = character;
        Array.Resize(ref characters, count);
    }

    public int Length => characters.Length;

    public bool IsConstant => constantText is not null;

    public ReadOnlySpan<Rune> Characters => characters;

    /// <summary>The characters as integers, which the runtime compares and searches with vector instructions.</summary>
    public ReadOnlySpan<int> CodePoints => MemoryMarshal.Cast<Rune, int>(Characters);

    public Span<Rune> Mutable =>
        constantText is null ? characters : throw Errors.General("cannot change a constant string:", this);

    public static SchemeString Constant(string text) => new(text) { constantText = text };

    public static string ToText(ReadOnlySpan<Rune> characters)
    {
        var length = 0;
        foreach (var character in characters)
            length += character.Utf16SequenceLength;

        Budget.Allocate(2L * length);
        return string.Create(length, characters, static (text, source) =>
        {
            foreach (var character in source)
                text = text[character.EncodeToUtf16(text)..];
        });
    }

    public override string ToString() => constantText ?? ToText(characters);

    public override void Measure(HeapMeter meter) => meter.Add(56 + (4L * Length) + (2L * constantText?.Length ?? 0));
}
