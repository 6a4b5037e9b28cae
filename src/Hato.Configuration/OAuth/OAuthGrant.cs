using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Hato.Configuration.Secrets;
using Hato.Mail;
using Hato.Mail.Files;

namespace Hato.Configuration.OAuth;

/// <summary>
/// How a client's secret is sent, in the order of trying. Google and Microsoft document the body. Others need take only
/// Basic (RFC 6749 2.3.1), and some do not undo the escaping that it asks for there. The numbers are stored.
/// </summary>
internal enum SecretStyle
{
    Body = 0,
    Basic = 1,
    UnescapedBasic = 2,
}

/// <summary>
/// What a login leaves in the secret store. It has all that a refresh needs, so its tokens go to no endpoint but the
/// one that they came from, and the server can use one without a config.
/// </summary>
internal sealed record OAuthGrant(string TokenUrl, string ClientId, string? ClientSecret)
{
    private const string Magic = "hato-oauth";
    private const int Version = 1;

    /// <summary>The one that worked last, since a server need not say why it refuses a refresh.</summary>
    public SecretStyle SecretStyle { get; init; }

    public string? RefreshToken { get; init; }

    public string? AccessToken { get; init; }

    /// <summary>When the access token is to be replaced, which is a little before it expires.</summary>
    public DateTimeOffset RenewAt { get; init; } = DateTimeOffset.UnixEpoch;

    public static bool IsGrant(string secret) => secret.StartsWith($"{Magic} ", StringComparison.Ordinal);

    /// <summary>Null if nothing is stored there, or something else is.</summary>
    public static OAuthGrant? Read(StoredSecret place, CancellationToken cancel)
    {
        if (place.Read(cancel) is not { } text || !StoredFormat.IsMarked(text, Magic, Version, $"{place}"))
            return null;
        try
        {
            var fields = JsonNode.Parse(text[$"{Magic} {Version}".Length..]);
            return (Text("token_url"), Text("client_id")) is ({ } url, { } id)
                ? new OAuthGrant(url, id, Text("client_secret"))
                {
                    SecretStyle = (SecretStyle)((int?)fields!["secret_style"] ?? 0),
                    RefreshToken = Text("refresh_token"),
                    AccessToken = Text("access_token"),
                    RenewAt = DateTimeOffset.FromUnixTimeSeconds((long?)fields["renew_at"] ?? 0),
                }
                : null;

            string? Text(string key) => (string?)fields?[key];
        }
        catch (Exception failure)
            when (failure is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            return null;
        }
    }

    /// <summary>
    /// One line, for a store that takes so many bytes. An access token is only a cache, and gives way.
    /// </summary>
    public string ToSecret(int capacity = StoredSecret.MostBytes)
    {
        var fields = new JsonObject
        {
            ["token_url"] = TokenUrl,
            ["client_id"] = ClientId,
            ["client_secret"] = ClientSecret,
            ["secret_style"] = (int)SecretStyle,
            ["refresh_token"] = RefreshToken,
            ["access_token"] = AccessToken,
            ["renew_at"] = RenewAt.ToUnixTimeSeconds(),
        };
        var text = $"{Magic} {Version} {fields.ToJsonString()}";
        return Encoding.UTF8.GetByteCount(text) <= capacity ? text
            : AccessToken is not null ? (this with { AccessToken = null }).ToSecret(capacity)
            : throw new MailException($"the refresh token is longer than the {capacity} bytes that can be stored");
    }

    // A record would print its tokens.
    public override string ToString() => nameof(OAuthGrant);
}
