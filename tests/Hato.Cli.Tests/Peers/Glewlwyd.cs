using System.Diagnostics;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace Hato.Cli.Tests.Peers;

/// <summary>
/// Debian's glewlwyd on loopback: a real authorization server. It demands PKCE, takes each refresh token once, and ends
/// the whole chain of them when one is used again.
/// </summary>
public sealed class Glewlwyd : IDisposable
{
    public const string Password = "correct horse";
    public const string ClientSecret = "the client's + secret";

    private readonly Scratch directory = new();
    private readonly Process server;
    private readonly HttpClient admin;

    public Glewlwyd()
    {
        var programs = $"{Shell.Repository}/out/glewlwyd";
        Shell.Need($"{programs}/usr/bin/glewlwyd", "glewlwyd (make out/glewlwyd)");
        Shell.Need("sqlite3", "sqlite3");
        var port = FreePort.Take();
        Url = $"http://127.0.0.1:{port}";
        server = Process.Start(
            Shell.Command($"{Shell.Repository}/scripts/glewlwyd-lab", programs, directory.Root, $"{port}"));
        while (Record.Exception(() => new TcpClient("127.0.0.1", port).Dispose()) is not null)
            Assert.False(server.WaitForExit(20), "glewlwyd did not start");

        admin = LogIn("admin", "password");
        Post(admin, "scope/", """{"name":"mail","display_name":"Mail","description":"Mail","password_required":true}""");
        Post(admin, "mod/plugin/", $$$"""
            {"module":"oidc","name":"oidc","display_name":"OAuth 2","parameters":{
             "iss":"{{{Url}}}","jwt-type":"sha","jwt-key-size":"256","key":"a key for the tests, and for nothing else",
             "access-token-duration":3600,"refresh-token-duration":86400,"code-duration":600,
             "refresh-token-one-use":"always","allow-non-oidc":true,"subject-type":"public","email-claim":"mandatory",
             "auth-type-code-enabled":true,"auth-type-refresh-enabled":true,"auth-type-device-enabled":true,
             "device-authorization-interval":1,"pkce-allowed":true,"pkce-required":true}}
            """);
    }

    public string Url { get; }

    /// <summary>Has Dovecot ask this server about each token.</summary>
    public string DovecotSettings => $$"""
        passdb {
          driver = oauth2
          mechanisms = xoauth2 oauthbearer
          args = {{directory.Write("oauth2.conf", $"introspection_mode = auth\nintrospection_url = {Url}/api/oidc/userinfo\n")}}
        }
        """;

    /// <summary>Registers a user and a client for them, and gives the options that name that client.</summary>
    public string[] Register(string user, bool hasSecret = false)
    {
        var redirect = $"http://127.0.0.1:{FreePort.Take()}/back";
        Post(admin, "user/", $$"""{"username":"{{user}}","email":"{{user}}","password":"{{Password}}","scope":["mail","g_profile"]}""");
        Post(admin, "client/", $$"""
            {"client_id":"for-{{user}}","name":"Hato","confidential":{{(hasSecret ? "true" : "false")}},
             {{(hasSecret ? $"\"client_secret\":\"{ClientSecret}\",\"token_endpoint_auth_method\":[\"client_secret_basic\"]," : "")}}
             "redirect_uri":["{{redirect}}"],"authorization_type":["code","refresh_token","device_authorization"]}
            """);
        return
        [
            $"--client-id=for-{user}", $"--authorize-url={Url}/api/oidc/auth", $"--token-url={Url}/api/oidc/token",
            $"--device-url={Url}/api/oidc/device_authorization", $"--redirect-url={redirect}", "--scope=mail",
        ];
    }

    /// <summary>How many refresh tokens a user has been given, and how many of them still work.</summary>
    public (int Issued, int Working) CountTokens(string user)
    {
        using var http = LogIn(user, Password);
        var tokens = TokensOf(http);
        return (tokens.Count, tokens.Count(token => (bool)token["enabled"]));
    }

    /// <summary>As a user does on their profile page.</summary>
    public void Revoke(string user)
    {
        using var http = LogIn(user, Password);
        foreach (var token in TokensOf(http).Where(token => (bool)token["enabled"]))
        {
            http.Send(new(HttpMethod.Delete, $"oidc/token/{Uri.EscapeDataString((string)token["token_hash"])}"))
                .EnsureSuccessStatusCode();
        }
    }

    public void Dispose()
    {
        admin?.Dispose();
        server.Kill(entireProcessTree: true);
        server.WaitForExit();
        server.Dispose();
        directory.Dispose();
    }

    private static JsonArray TokensOf(HttpClient http) =>
        JsonNode.Parse(http.Send(new(HttpMethod.Get, "oidc/token")).Content.ReadAsStream()).AsArray();

    private void Post(HttpClient http, string path, string json)
    {
        var answer = http.Send(
            new(HttpMethod.Post, path) { Content = new StringContent(json, Encoding.UTF8, "application/json") });
        Assert.True(answer.IsSuccessStatusCode, $"{path}: {answer.StatusCode}\n{directory.Read("glewlwyd.log")}");
    }

    private HttpClient LogIn(string user, string password)
    {
        var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new($"{Url}/api/") };
        Post(http, "auth/", $$"""{"username":"{{user}}","password":"{{password}}"}""");
        return http;
    }
}
