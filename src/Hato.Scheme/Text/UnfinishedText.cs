using Hato.Scheme.Ports;

namespace Hato.Scheme.Text;

/// <summary>What an editor needs to know of code that is still being typed.</summary>
internal static class UnfinishedText
{
    /// <summary>Whether more must follow. Text that no ending could mend is finished.</summary>
    public static bool NeedsMore(string text)
    {
        var port = new TextInputPort(text + "\n");
        try
        {
            for (var reader = new Reader(port); !reader.Read(out _).IsEof;)
                continue;
            return false;
        }
        catch (SchemeException)
        {
            return port.Peek() < 0;
        }
    }

    /// <summary>How many lists are open at the end. Inside a string or a block comment, none count.</summary>
    public static int Depth(string text)
    {
        var lexer = new Lexer(new TextInputPort(text), map: null);
        try
        {
            var depth = 0;
            while (lexer.Next().Kind is not TokenKind.End and var kind)
            {
                depth += kind is TokenKind.OpenList or TokenKind.OpenVector or TokenKind.OpenBytevector ? 1
                    : kind is TokenKind.Close ? -1
                    : 0;
            }

            return Math.Max(depth, 0);
        }
        catch (SchemeException)
        {
            return 0;
        }
    }
}
