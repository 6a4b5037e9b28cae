using System.Globalization;
using System.Text;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Configuration;

/// <summary>
/// Dated lines, in a file that is opened for each write so that it can be rotated, or else on standard error.
/// </summary>
internal sealed class Log(string? path)
{
    private const int MostHeldCharacters = 1 << 18;

    private readonly StringBuilder held = new();
    private readonly Lock gate = new();

    /// <summary>Why the log could not be written, if it could not. Mail flows regardless.</summary>
    public string? Failure { get; private set; }

    /// <summary>Whether that was for want of room on its disk.</summary>
    public bool IsOutOfSpace { get; private set; }

    /// <summary>Adds a line, which may be held until <see cref="Flush"/>.</summary>
    public void Write(string level, string text)
    {
        lock (gate)
        {
            held.Append(CultureInfo.InvariantCulture, $"[{DateTime.Now:yyyy-MM-dd HH:mm:ss}] [{level}] ");
            held.Append(Printable.Line(text)).Append('\n');
            if (held.Length > MostHeldCharacters)
                Flush();
        }
    }

    public void WriteNow(string level, string text)
    {
        Write(level, text);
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
        lock (gate)
        {
            try
            {
                if (held.Length > 0)
                    Append(held.ToString());
            }
            catch (IOException failure)
            {
                Failure = failure.Message;
                IsOutOfSpace = failure is FileException { Error: Errno.NoSpace or Errno.OverQuota };
            }

            held.Clear();
        }
    }

    private void Append(string lines)
    {
        if (path is null)
        {
            Console.Error.Write(lines);
            return;
        }

        FileSystem.CreateDirectory(FileSystem.ParentOf(path));
        using var file = new OpenFile(path, OpenFlags.Write | OpenFlags.Create | OpenFlags.Append);
        file.Write(Encoding.UTF8.GetBytes(lines));
    }
}
