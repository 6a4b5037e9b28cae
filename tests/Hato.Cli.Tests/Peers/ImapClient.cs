using System.Net.Sockets;
using System.Text;

namespace Hato.Cli.Tests;

public static class ImapClient
{
    /// <summary>Runs IMAP commands as a mail reader would, and returns all that the server said.</summary>
    public static string Run(int port, string user, params string[] commands)
    {
        using var client = new TcpClient("127.0.0.1", port);
        using var reader = new StreamReader(client.GetStream(), Encoding.Latin1);
        var said = new StringBuilder();
        string[] login = reader.ReadLine().StartsWith("* PREAUTH") ? [] : [$"LOGIN {user} secret"];
        foreach (var command in login.Concat(commands).Append("LOGOUT"))
        {
            client.GetStream().Write(Encoding.Latin1.GetBytes($"tag {command}\r\n"));
            string line;
            while (!(line = reader.ReadLine()).StartsWith("tag "))
                said.AppendLine(line);
            Assert.StartsWith("tag OK", line);
        }

        return said.ToString();
    }
}
