using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Duende.IdentityModel.Client;
using Hato.Mail;

namespace Hato.Configuration.OAuth;

/// <summary>An authorization server said no, and will say so again.</summary>
/// <param name="host">Its name.</param>
/// <param name="code">Such as invalid_grant (RFC 6749 5.2).</param>
/// <param name="description">Its own words, if any.</param>
internal sealed class GrantRefusedException(string host, string code, string? description)
    : MailException($"{host} refused: {code}{(description is null ? "" : $": {description}")}")
{
    public string Code => code;
}

/// <summary>The requests that one client makes of its authorization server. Each gives a newer grant.</summary>
internal sealed class AuthorizationServer(OAuthGrant grant, X509Certificate2Collection? authorities)
{
    private const int UsualLifetimeSeconds = 3600;
    private const int MostMarginSeconds = 300;
    private const int LongestDescription = 300;

    private SecretStyle style = grant.SecretStyle;

    /// <summary>Cannot be cancelled: once it is sent, its answer may hold the only refresh token that works.</summary>
    public OAuthGrant Refresh() => Receive(Ask(
        grant.TokenUrl,
        () => new RefreshTokenRequest { RefreshToken = grant.RefreshToken! },
        (http, request) => http.RequestRefreshTokenAsync(request)));

    public OAuthGrant Redeem(string code, string redirect, string verifier) => Receive(Ask(
        grant.TokenUrl,
        () => new AuthorizationCodeTokenRequest { Code = code, RedirectUri = redirect, CodeVerifier = verifier },
        (http, request) => http.RequestAuthorizationCodeTokenAsync(request)));

    public DeviceAuthorizationResponse StartDeviceFlow(string url, string? scope) => Ask(
        url,
        () => new DeviceAuthorizationRequest { Scope = scope },
        (http, request) => http.RequestDeviceAuthorizationAsync(request));

    public OAuthGrant RedeemDeviceCode(string code) => Receive(Ask(
        grant.TokenUrl,
        () => new DeviceTokenRequest { DeviceCode = code },
        (http, request) => http.RequestDeviceTokenAsync(request)));

    /// <summary>A field of an answer, whatever JSON or other text that is.</summary>
    public static string? FieldOf(ProtocolResponse answer, string name) =>
        answer.Json is { ValueKind: JsonValueKind.Object } json && json.TryGetProperty(name, out var value)
        && value.ValueKind is JsonValueKind.String or JsonValueKind.Number && $"{value}" is [_, ..] text
            ? text
            : null;

    private OAuthGrant Receive(TokenResponse answer)
    {
        // A token goes into SASL, whose fields control characters divide.
        if (FieldOf(answer, "access_token") is not { } token || token.Any(char.IsControl))
            throw new MailException($"{grant.TokenUrl}: its answer has no access token");

        var seconds = int.TryParse(FieldOf(answer, "expires_in"), out var told) ? told : UsualLifetimeSeconds;
        return grant with
        {
            SecretStyle = style,
            AccessToken = token,
            RefreshToken = FieldOf(answer, "refresh_token") ?? grant.RefreshToken,
            RenewAt = DateTimeOffset.UtcNow.AddSeconds(seconds - Math.Min(seconds / 2, MostMarginSeconds)),
        };
    }

    private TAnswer Ask<TRequest, TAnswer>(
        string address, Func<TRequest> make, Func<HttpClient, TRequest, Task<TAnswer>> send)
        where TRequest : ProtocolRequest
        where TAnswer : ProtocolResponse
    {
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url) || !WebClients.IsPrivate(url))
            throw new MailException($"{address}: not an https: URL");

        using var http = WebClients.For(url, authorities);
        using var request = make();
        (request.Address, request.ClientId, request.ClientSecret) = (address, grant.ClientId, grant.ClientSecret);
        request.ClientCredentialStyle =
            style == SecretStyle.Body ? ClientCredentialStyle.PostBody : ClientCredentialStyle.AuthorizationHeader;
        request.AuthorizationHeaderStyle = style == SecretStyle.UnescapedBasic
            ? BasicAuthenticationHeaderStyle.Rfc2617
            : BasicAuthenticationHeaderStyle.Rfc6749;
        var answer = Await(send(http, request), url);
        var (status, code) = (answer.HttpResponse?.StatusCode, FieldOf(answer, "error"));
        if (answer.Exception is null && status is HttpStatusCode.OK && code is null)
            return answer;

        var isUnknownClient = status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
            || code is "invalid_client" or "unauthorized_client";
        if (!isUnknownClient || grant.ClientSecret is null || style is not (SecretStyle.Body or SecretStyle.Basic))
            throw FailureOf(answer, url);
        style++;
        return Ask(address, make, send);
    }

    /// <summary>Tells a refusal from trouble that may pass. Some servers refuse with a status and no words.</summary>
    private MailException FailureOf(ProtocolResponse answer, Uri url)
    {
        var (status, code) = ((int?)answer.HttpResponse?.StatusCode, Scrub(FieldOf(answer, "error")));
        return (status, code) switch
        {
            (null, _) => new MailException($"{url}: {WebClients.Explain(answer.Exception!)}"),
            (200, null) => new MailException($"{url}: its answer is not JSON"),
            (200 or 400 or 401 or 403, not ("temporarily_unavailable" or "server_error")) => new GrantRefusedException(
                url.Host, code ?? $"HTTP {status}", Scrub(FieldOf(answer, "error_description"))),
            _ => new MailException($"{url}: it answered HTTP {status} {code}".TrimEnd()),
        };
    }

    private static T Await<T>(Task<T> answer, Uri url)
    {
        try
        {
            return answer.GetAwaiter().GetResult();
        }
        catch (Exception failure) when (failure is HttpRequestException or OperationCanceledException)
        {
            throw new MailException($"{url}: {WebClients.Explain(failure)}", failure);
        }
    }

    /// <summary>The start of a server's words, less any secret that it repeats.</summary>
    private string? Scrub(string? words)
    {
        foreach (var secret in new[] { grant.RefreshToken, grant.ClientSecret })
            words = secret is [_, ..] ? words?.Replace(secret, "...") : words;
        return words is null ? null : string.Concat(words.Split('\r', '\n')[0].Take(LongestDescription));
    }
}
