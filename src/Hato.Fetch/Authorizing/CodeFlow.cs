using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Web;
using Duende.IdentityModel.Client;
using Hato.Configuration.OAuth;
using Hato.Fetch.Endpoints;
using Hato.Mail;

namespace Hato.Fetch.Authorizing;

/// <summary>One login by a redirect to this machine (RFC 8252), with PKCE (RFC 7636) and a state.</summary>
/// <param name="client">With its preset.</param>
/// <param name="server">Redeems the code.</param>
/// <param name="redirect">Where the browser is sent afterwards.</param>
internal sealed class CodeFlow(OAuthClient client, AuthorizationServer server, string redirect)
{
    private const int RandomBytes = 32;

    private readonly string state = Unguessable();
    private readonly string verifier = Unguessable();

    /// <summary>Where a user goes to give consent.</summary>
    public string AddressFor(string? user) => new RequestUrl(client.AuthorizeUrl!).CreateAuthorizeUrl(
        client.ClientId,
        responseType: "code",
        scope: client.Scope,
        redirectUri: redirect,
        state: state,
        loginHint: user,
        codeChallenge: Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(verifier))),
        codeChallengeMethod: "S256",

        // Google gives a refresh token only when it is asked to, and only just after consent.
        extra: client.Provider == "google" ? new() { { "access_type", "offline" }, { "prompt", "consent" } } : null);

    /// <summary>Whether an address that the browser was sent to belongs to this login.</summary>
    public bool IsAnswer(string address) => CryptographicOperations.FixedTimeEquals(
        Encoding.UTF8.GetBytes(Parameter(address, "state") ?? ""), Encoding.UTF8.GetBytes(state));

    public OAuthGrant Finish(string address) =>
        !IsAnswer(address)
            ? throw new MailException("that is not the address that this login ended at: its state differs")
        : Parameter(address, "error") is { } error ? throw new GrantRefusedException(
            new Uri(client.AuthorizeUrl!).Host, error, Parameter(address, "error_description"))
        : server.Redeem(
            Parameter(address, "code") ?? throw new MailException("the address has no code in it"), redirect, verifier);

    private static string Unguessable() => Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(RandomBytes));

    private static string? Parameter(string address, string name) =>
        HttpUtility.ParseQueryString(address.Trim().Split('#')[0].Split('?', 2)[^1])[name];
}
