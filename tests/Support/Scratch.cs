using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Hato.Tests.Support;

/// <summary>
/// A directory that lasts for one test. Text is Latin-1, so that a string stands for exactly its bytes.
/// </summary>
public sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("hato-test-").FullName;

    public string this[string relative] => $"{Root}/{relative}";

    public string Write(string relative, string bytes) => Write(relative, Encoding.Latin1.GetBytes(bytes));

    public string Write(string relative, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[relative]));
        File.WriteAllBytes(this[relative], bytes);
        return this[relative];
    }

    public string WriteUtf8(string relative, string text) => Write(relative, Encoding.UTF8.GetBytes(text));

    public string Read(string relative) => ReadFile(this[relative]);

    public bool Has(string relative) => Path.Exists(this[relative]);

    /// <summary>The messages of a maildir in the order they were delivered, read with no help from Hato.</summary>
    public string[] Maildir(string relative) => [.. MaildirFiles(this[relative]).Select(ReadFile)];

    public static string ReadFile(string path) => Encoding.Latin1.GetString(File.ReadAllBytes(path));

    public static IEnumerable<string> MaildirFiles(string path) => new[] { "new", "cur" }
        .SelectMany(part => Directory.EnumerateFiles($"{path}/{part}"))
        .OrderBy(
            file => Regex.Replace(Path.GetFileName(file), @"\d+", number => number.Value.PadLeft(20, '0')),
            StringComparer.Ordinal);

    public void Dispose() => Directory.Delete(Root, recursive: true);

    /// <summary>Keeps every test, and every program that one starts, away from the real home and spool.</summary>
    [ModuleInitializer]
    internal static void LeaveTheRealHome()
    {
        var home = new Scratch();
        Environment.SetEnvironmentVariable("HOME", home.Root);
        Environment.SetEnvironmentVariable("MAIL", home["spool"]);
        Environment.SetEnvironmentVariable("HATO_PASSWORD", null);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => home.Dispose();
    }
}
