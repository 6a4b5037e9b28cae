using System.Buffers;
using System.Runtime.InteropServices;
using System.Runtime.InteropServices.Marshalling;
using System.Text;
using System.Text.Unicode;

namespace Hato.Mail;

/// <summary>
/// A file's name is any bytes, and .NET can only spell those that are UTF-8. Here each other byte becomes a lone
/// surrogate, U+DC80 to U+DCFF, and is that byte again when it goes back to the kernel.
/// </summary>
[CustomMarshaller(typeof(string), MarshalMode.Default, typeof(FileName))]
internal static unsafe class FileName
{
    private const char Escape = '\uDC00';

    public static string FromBytes(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
            return Encoding.UTF8.GetString(bytes);

        var name = new StringBuilder();
        while (!bytes.IsEmpty)
        {
            var isValid = Rune.DecodeFromUtf8(bytes, out var rune, out var length) == OperationStatus.Done;
            name.Append(isValid ? $"{rune}" : $"{(char)(Escape + bytes[0])}");
            bytes = bytes[(isValid ? length : 1)..];
        }

        return name.ToString();
    }

    public static byte[] ToBytes(string name)
    {
        var bytes = new byte[Encoding.UTF8.GetMaxByteCount(name.Length)];
        return bytes[..Encode(name, bytes)];
    }

    public static bool IsUtf8(string name) => name.AsSpan().IndexOfAnyInRange('\uDC80', '\uDCFF') < 0
        || Utf8.IsValid(ToBytes(name));

    /// <summary>The name as valid text, with each stray byte as <c>\xE7</c>. Different names stay different.</summary>
    public static string Spell(string name) => IsUtf8(name)
        ? name
        : string.Concat(ToBytes(name).Select(each => each < 0x80 ? $"{(char)each}" : $@"\x{each:X2}"));

    public static byte* ConvertToUnmanaged(string? name)
    {
        if (name is null)
            return null;

        var room = Encoding.UTF8.GetMaxByteCount(name.Length) + 1;
        var bytes = (byte*)NativeMemory.Alloc((nuint)room);
        bytes[Encode(name, new Span<byte>(bytes, room))] = 0;
        return bytes;
    }

    public static string? ConvertToManaged(byte* name) =>
        name is null ? null : FromBytes(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(name));

    public static void Free(byte* name) => NativeMemory.Free(name);

    private static int Encode(ReadOnlySpan<char> name, Span<byte> bytes)
    {
        for (var length = 0; ;)
        {
            var status = Utf8.FromUtf16(
                name, bytes[length..], out var read, out var written, replaceInvalidSequences: false);
            length += written;
            if (status == OperationStatus.Done)
                return length;

            // Never an ASCII byte, or a lone surrogate from elsewhere could stand for a slash.
            bytes[length++] = (byte)(name[read] | 0x80);
            name = name[(read + 1)..];
        }
    }
}
