using System.Text;
using Hato.Mail;
using Hato.Mail.Imap;

namespace Hato.Cli;

internal static class Passwords
{
    /// <summary>The password in $HATO_PASSWORD, or else one typed at the terminal, unseen.</summary>
    public static string For(ImapAccount account)
    {
        if (Environment.GetEnvironmentVariable("HATO_PASSWORD") is { Length: > 0 } given)
            return given;
        if (Console.IsInputRedirected)
            throw new MailException("no password: set HATO_PASSWORD, or run this at a terminal");

        // Asking whether a key is waiting turns the echo off, before the prompt invites any typing.
        _ = Console.KeyAvailable;
        Console.Error.Write($"Password for {Printable.Line(account.User)}@{account.Host}: ");
        var typed = new StringBuilder();
        while (Console.ReadKey(intercept: true).KeyChar is not ('\r' or '\n' or '\x04') and var key)
        {
            if (key is '\b' or '\x7F')
                typed.Length = Math.Max(0, typed.Length - 1);
            else if (key == '\x15')
                typed.Clear();
            else if (key != '\0')
                typed.Append(key);
        }

        Console.Error.WriteLine();
        return typed.ToString();
    }
}
