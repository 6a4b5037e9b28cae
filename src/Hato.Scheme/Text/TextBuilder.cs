using System.Text;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Text;

/// <summary>Collects text of unknown length, paying for its memory as it grows.</summary>
internal sealed class TextBuilder : TextWriter
{
    private char[] buffer = new char[32];

    public int Length { get; private set; }

    public int Capacity => buffer.Length;

    public override Encoding Encoding => Encoding.Unicode;

    public void Clear() => Length = 0;

    public void Append(Rune character) => Length += character.EncodeToUtf16(RoomFor(2));

    public override void Write(char value) => Write([value]);

    public override void Write(string? value) => Write(value.AsSpan());

    public override void Write(ReadOnlySpan<char> text)
    {
        text.CopyTo(RoomFor(text.Length));
        Length += text.Length;
    }

    public override string ToString() => new(buffer, 0, Length);

    private Span<char> RoomFor(int count)
    {
        if (buffer.Length - Length < count)
        {
            var larger = Budget.NewArray<char>(Math.Max(2L * buffer.Length, (long)Length + count));
            buffer.AsSpan(0, Length).CopyTo(larger);
            buffer = larger;
        }

        return buffer.AsSpan(Length);
    }
}
