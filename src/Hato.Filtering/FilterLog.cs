using System.Globalization;
using System.Text;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Filtering;

/// <summary>~/.hato/filter.log: what filters print, and why a message did not go where its filter said.</summary>
internal sealed class FilterLog(string path)
{
    private const int MostHeldCharacters = 1 << 18;

    private readonly StringBuilder held = new();

    /// <summary>Why the log could not be written, if it could not. Mail flows regardless.</summary>
    public string? Failure { get; private set; }

    public void Write(string level, string text)
    {
        held.Append(
            CultureInfo.InvariantCulture, $"[{DateTime.Now:yyyy-MM-dd HH:mm:ss}] [{level}] {Printable.Line(text)}\n");
        if (held.Length > MostHeldCharacters)
            Flush();
    }

    public void WriteOutput(string output)
    {
        if (output == "")
            return;
        foreach (var line in (output.EndsWith('\n') ? output[..^1] : output).Split('\n'))
            Write("info", line);
    }

    /// <summary>Appends whole lines in one write, so that two processes' lines do not mix.</summary>
    public void Flush()
    {
        if (held.Length == 0)
            return;
        try
        {
            FileSystem.CreateDirectory(FileSystem.ParentOf(path));
            using var file = new OpenFile(path, OpenFlags.Write | OpenFlags.Create | OpenFlags.Append);
            file.Write(Encoding.UTF8.GetBytes(held.ToString()));
        }
        catch (MailException failure)
        {
            Failure = failure.Message;
        }

        held.Clear();
    }
}
