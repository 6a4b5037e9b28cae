using System.Text.RegularExpressions;
using Hato.Configuration;
using Hato.Configuration.Editing;
using Hato.Configuration.OAuth;
using Hato.Mail.Network;

namespace Hato.Fetch.Endpoints;

/// <summary>
/// A source's <c>oauth</c> entry: the client that the user registered, and its authorization server. What is left null
/// comes from the provider's preset.
/// </summary>
internal sealed partial record OAuthClient(string ClientId)
{
    public static readonly string[] Keys =
        ["provider", "client-id", "tenant", "authorize-url", "token-url", "device-url", "redirect-url", "scope"];

    public static readonly string[] Providers = ["google", "microsoft"];

    public string? Provider { get; init; }

    public string? Tenant { get; init; }

    public string? AuthorizeUrl { get; init; }

    public string? TokenUrl { get; init; }

    public string? DeviceUrl { get; init; }

    /// <summary>For a server that wants the very address that was registered. Otherwise any free port serves.</summary>
    public string? RedirectUrl { get; init; }

    public string? Scope { get; init; }

    /// <summary>What follows <c>oauth</c> in a source, a key to a line.</summary>
    public string Entries => string.Join("\n       ", Keys.Where(key => this[key] is not null)
        .Select(key => $"({key} {(key == "provider" ? Provider : ConfigText.Quote(this[key]!))})"));

    public string? this[string key] => key switch
    {
        "provider" => Provider,
        "client-id" => ClientId,
        "tenant" => Tenant,
        "authorize-url" => AuthorizeUrl,
        "token-url" => TokenUrl,
        "device-url" => DeviceUrl,
        "redirect-url" => RedirectUrl,
        "scope" => Scope,
        _ => throw new ArgumentOutOfRangeException(nameof(key)),
    };

    /// <summary>Reads one from the config or the command line, which has an option for each key.</summary>
    /// <param name="find">Gives a key's value, as a parser that throws <see cref="FormatException"/> makes it.</param>
    /// <exception cref="FormatException">Something is missing.</exception>
    public static OAuthClient Read(Func<string, Func<string, string>, string?> find)
    {
        var id = find("client-id", text => text);
        var client = new OAuthClient(id ?? throw new FormatException("OAuth 2 needs the client-id that you registered"))
        {
            Provider = find("provider", ParseProvider),
            Tenant = find("tenant", ParseTenant),
            AuthorizeUrl = find("authorize-url", ParseUrl),
            TokenUrl = find("token-url", ParseUrl),
            DeviceUrl = find("device-url", ParseUrl),
            RedirectUrl = find("redirect-url", ParseRedirect),
            Scope = find("scope", text => text),
        };
        return client switch
        {
            { Provider: null, TokenUrl: null } or { Provider: null, AuthorizeUrl: null, DeviceUrl: null } =>
                throw new FormatException(
                    "OAuth 2 needs a provider, or a token-url and an authorize-url or device-url"),
            { Provider: not "microsoft", Tenant: not null } => throw new FormatException("only microsoft has tenants"),
            _ => client,
        };
    }

    /// <summary>With the provider's endpoints, and its scope for a protocol, where none is given.</summary>
    public OAuthClient WithPreset(Protocol protocol)
    {
        var microsoft = $"https://login.microsoftonline.com/{Tenant ?? "common"}/oauth2/v2.0";
        var access = protocol switch
        {
            Protocol.Imap => "https://outlook.office.com/IMAP.AccessAsUser.All ",
            Protocol.Pop3 => "https://outlook.office.com/POP.AccessAsUser.All ",
            _ => "",
        };
        return Provider switch
        {
            "google" => this with
            {
                AuthorizeUrl = AuthorizeUrl ?? "https://accounts.google.com/o/oauth2/v2/auth",
                TokenUrl = TokenUrl ?? "https://oauth2.googleapis.com/token",
                Scope = Scope ?? "https://mail.google.com/",
            },
            "microsoft" => this with
            {
                AuthorizeUrl = AuthorizeUrl ?? $"{microsoft}/authorize",
                TokenUrl = TokenUrl ?? $"{microsoft}/token",
                DeviceUrl = DeviceUrl ?? $"{microsoft}/devicecode",

                // Sending too, so that the same token serves msmtp.
                Scope = Scope ?? $"offline_access {access}https://outlook.office.com/SMTP.Send",
            },
            _ => this,
        };
    }

    private static string ParseProvider(string text) => Providers.Contains(text)
        ? text
        : throw new FormatException(
            $"there is no OAuth 2 provider \"{text}\"; {Spelling.Suggest(text, Providers, "there are")}");

    private static string ParseTenant(string text) => TenantName().IsMatch(text)
        ? text
        : throw new FormatException("a tenant is common, consumers, organizations, a domain or an id");

    private static string ParseUrl(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && WebClients.IsPrivate(url)
            ? text
            : throw new FormatException("an OAuth 2 endpoint is an https: URL, or an http: one on this machine");

    private static string ParseRedirect(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && WebClients.IsLocal(url)
            ? text
            : throw new FormatException("a redirect-url is on this machine, as in http://127.0.0.1:8765/");

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9.-]*\z")]
    private static partial Regex TenantName();
}
