using System.Text;

namespace Hato.Mail.Network;

/// <summary>The client's side of a login to a POP or SMTP server: a mechanism, and what to say at each turn.</summary>
internal sealed class Sasl
{
    private readonly Queue<string> responses;

    private Sasl(string mechanism, params string[] responses) =>
        (Mechanism, this.responses) = (mechanism, new(responses));

    public string Mechanism { get; }

    /// <summary>The best of what a server offers, or null.</summary>
    public static Sasl? Choose(ServerAccount account, IEnumerable<string> offered, string secret)
    {
        var user = account.User!;
        var escaped = user.Replace("=", "=3D").Replace(",", "=2C");

        // A server refuses a token with a challenge, and says no once that is acknowledged (RFC 7628 3.2.3).
        Sasl[] known = account.Credential!.IsToken
            ?
            [
                new("XOAUTH2", $"user={user}\u0001auth=Bearer {secret}\u0001\u0001", ""),
                new("OAUTHBEARER", $"n,a={escaped},\u0001auth=Bearer {secret}\u0001\u0001", "\u0001"),
            ]
            : [new("PLAIN", $"\0{user}\0{secret}"), new("LOGIN", user, secret)];
        return Array.Find(known, each => offered.Contains(each.Mechanism, StringComparer.OrdinalIgnoreCase));
    }

    public static MailException NoneOffered(ServerAccount account) => new(account.Credential!.IsToken
        ? $"{account}: the server takes no tokens: it offers neither XOAUTH2 nor OAUTHBEARER"
        : $"{account}: the server takes no passwords: it offers neither PLAIN nor LOGIN");

    /// <summary>The next line to send. Once there is no more to say, it is the one that gives up.</summary>
    public string Next() =>
        responses.TryDequeue(out var response) ? Convert.ToBase64String(Encoding.UTF8.GetBytes(response)) : "*";
}
