using System.Text;
using Hato.Mail.Commands;

namespace Hato.Mail.Network;

/// <summary>The server would not take the user name and secret. The message is the server's own.</summary>
internal sealed class LoginRefusedException(string reply) : MailException(reply);

/// <summary>A password or OAuth 2 token, and the way to get another when a server refuses it.</summary>
internal sealed class Credential
{
    private const int LongestSecret = 1 << 16;
    private const int TypingTries = 3;

    private readonly Func<string?, CancellationToken, string> obtain;
    private readonly Lock gate = new();
    private int tries;
    private string? held;

    private Credential(Func<string?, CancellationToken, string> obtain, int tries) =>
        (this.obtain, this.tries) = (obtain, tries);

    public bool IsToken { get; private init; }

    private bool IsTyped { get; init; }

    /// <summary>What the user can do about a refusal.</summary>
    private string? Remedy { get; init; }

    public static Credential Fixed(string password) => new((_, _) => password, tries: 1);

    public static Credential Typed(Func<string> ask) => new((_, _) => ask(), TypingTries) { IsTyped = true };

    /// <summary>
    /// The first line that a command prints. A token is asked for at every login, since tokens expire.
    /// </summary>
    public static Credential FromCommand(string text, bool isToken)
    {
        var command = new ShellCommand(text, isToken ? "token-command" : "password-command", MailLimits.SecretCommand);
        return Renewable((_, cancel) => FirstLine(command, cancel), isToken, remedy: null);
    }

    /// <summary>From a function that is asked once more, and told which it was, if a secret is refused.</summary>
    public static Credential Renewable(Func<string?, CancellationToken, string> obtain, bool isToken, string? remedy) =>
        new(obtain, tries: 2) { IsToken = isToken, Remedy = remedy };

    /// <summary>The secret to try next.</summary>
    public string Obtain(ServerAccount account, CancellationToken cancel, string? refused = null)
    {
        try
        {
            lock (gate)
                return IsToken ? obtain(refused, cancel) : held ??= obtain(refused, cancel);
        }
        catch (MailException failure)
        {
            throw new MailException($"{account}: {failure.Message}", failure);
        }
    }

    /// <summary>Makes attempts until one is not refused, or there is no other secret to try.</summary>
    public void LogIn(ServerAccount account, Action<string> attempt, CancellationToken cancel)
    {
        string? refusal = null;
        string? refused = null;
        for (var count = 0; count < tries; count++)
        {
            var secret = Obtain(account, cancel, refused);
            if (secret == refused && !IsTyped)
                break;
            try
            {
                attempt(secret);

                // A reconnection in mid-run must not stop to ask.
                tries = IsTyped ? 1 : tries;
                return;
            }
            catch (LoginRefusedException failure)
            {
                (refused, refusal) = (secret, Scrub(failure.Message, secret));
                if (!Quirks.MayMeanWrongSecret(refusal) || Quirks.MeansTooManyConnections(refusal))
                    throw RefusalOf(account, refusal);
                held = tries > 1 ? null : held;
            }
        }

        throw new MailException(
            $"{account}: the server refused the user name or {(IsToken ? "token" : "password")}: {refusal}"
            + (Remedy is null ? "" : $"; {Remedy}"));
    }

    private static MailException RefusalOf(ServerAccount account, string reply) =>
        Quirks.FindBackOff(reply) is { } pause ? new ThrottledException(account, reply, pause)
        : Quirks.MeansTooManyConnections(reply) ? new TooManyConnectionsException(account, reply)
        : new MailException($"{account}: the server refused the login: {Quirks.Explain(reply)}");

    /// <summary>A server may repeat what it was sent, as it was or in base64.</summary>
    private static string Scrub(string reply, string secret) => string.Join(' ', reply
        .Replace(secret is "" ? "\0" : secret, "...")
        .Split(' ')
        .Select(word => word.Length > 11 && System.Buffers.Text.Base64.IsValid(word.Trim('"', '\''))
            && !word.All(char.IsAsciiLetterLower) ? "..." : word));

    public static string FirstLine(ShellCommand command, CancellationToken cancel)
    {
        var line = new List<byte>();
        command.Read(output =>
        {
            while (output.ReadByte() is >= 0 and not '\n' and var next && line.Count < LongestSecret)
                line.Add((byte)next);

            // Not waited for: an agent that the command started may keep the pipe open for good.
            _ = output.CopyToAsync(Stream.Null, CancellationToken.None);
        }, cancel);
        return Encoding.UTF8.GetString([.. line]).TrimStart('\uFEFF').TrimEnd('\r') is [_, ..] secret
            ? secret
            : throw new MailException($"{command}: printed nothing");
    }
}
