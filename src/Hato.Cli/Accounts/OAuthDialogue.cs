using System.Diagnostics;
using Hato.Configuration;
using Hato.Configuration.OAuth;
using Hato.Fetch.Authorizing;
using Hato.Fetch.Discovery;
using Hato.Fetch.Endpoints;
using Hato.Mail.Network;

namespace Hato.Cli.Accounts;

/// <summary>Takes the user through giving consent, by whichever flow suits the machine.</summary>
internal sealed class OAuthDialogue
{
    private readonly OAuthClient endpoints;
    private readonly string flow;
    private readonly string? secretFile;

    /// <param name="arguments">They override the config.</param>
    /// <param name="questions">For a client id that is missing.</param>
    /// <param name="account">The mail server, whose provider may have a preset.</param>
    /// <param name="configured">The source's own client, if it has one.</param>
    public OAuthDialogue(
        AccountArguments arguments, Questions questions, ServerAccount account, OAuthClient? configured)
    {
        var provider = MailProvider.OfServer(account);
        var isCustom = configured is not null || arguments.Text("--token-url") is not null;
        Client = OAuthClient.Read((key, parse) => (arguments.Text($"--{key}") ?? configured?[key] ?? key switch
        {
            "provider" when !isCustom => provider?.OAuthPreset,
            "client-id" => AskForClientId(questions, provider),
            _ => null,
        }) is { } text ? parse(text) : null);

        endpoints = Client.WithPreset(account.Protocol);
        secretFile = arguments.Text("--client-secret-file");
        flow = arguments.Choice("--flow")
            ?? (endpoints.AuthorizeUrl is null ? "device" : HasBrowser ? "browser" : "paste");
        if ((flow == "device" ? endpoints.DeviceUrl : endpoints.AuthorizeUrl) is null)
        {
            throw new FormatException(Client.Provider == "google"
                ? "Google has no device flow for mail; --flow paste serves where there is no browser"
                : $"--flow {flow} needs {(flow == "device" ? "--device-url" : "--authorize-url")}");
        }
    }

    /// <summary>As it goes in the config.</summary>
    public OAuthClient Client { get; }

    private static bool HasBrowser => Array.Exists(
        ["BROWSER", "DISPLAY", "WAYLAND_DISPLAY"], name => Environment.GetEnvironmentVariable(name) is [_, ..]);

    /// <param name="account">Whose login it is, and whom to trust.</param>
    /// <param name="earlier">Lends its client secret, if it is for the same client at the same endpoint.</param>
    public OAuthGrant Run(ServerAccount account, OAuthGrant? earlier)
    {
        var isSameClient = (earlier?.TokenUrl, earlier?.ClientId) == (endpoints.TokenUrl, Client.ClientId);
        var secret = secretFile is not null ? SavedText.Read(secretFile).Split('\n')[0].Trim()
            : isSameClient ? earlier!.ClientSecret
            : AskForClientSecret();
        var client = new OAuthGrant(endpoints.TokenUrl!, Client.ClientId, secret is "" ? null : secret);
        var server = new AuthorizationServer(client, account.Tls.Authorities);
        var grant = flow switch
        {
            "device" => ByDevice(server),
            "paste" => ByPasting(server, account.User),
            _ => ByBrowser(server, account.User),
        };
        if (grant.RefreshToken is null)
        {
            Terminal.Warn(
                "hato", "no refresh token came, so this login will soon expire; --scope may need offline_access");
        }

        return grant;
    }

    private static string AskForClientId(Questions questions, MailProvider? provider)
    {
        if (provider is { NeedsOAuth: true })
            Questions.Say($"{provider.PasswordAdvice}. The manual's page on accounts tells how to register a client.");
        return questions.Ask("Your client id", "--client-id", usual: null, text => text);
    }

    /// <summary>Not waited for, since a browser that was not running stays for good.</summary>
    private static void OpenBrowser(string address)
    {
        var command = Environment.GetEnvironmentVariable("BROWSER")?.Split(':')[0] is [_, ..] chosen
            ? chosen
            : "xdg-open";
        var line = command.Contains("%s") ? command.Replace("%s", "\"$1\"") : $"{command} \"$1\"";
        var start = new ProcessStartInfo("/bin/sh", ["-c", $"{line} </dev/null >/dev/null 2>&1 &", "sh", address]);
        start.Environment.Remove("HATO_PASSWORD");
        Process.Start(start)?.Dispose();
    }

    private string? AskForClientSecret() => Client.Provider != "google" ? null
        : Console.IsInputRedirected
            ? throw new FormatException("Google's clients have a secret: give --client-secret-file")
        : Passwords.Prompt("Your client's secret: ").Trim();

    private OAuthGrant ByBrowser(AuthorizationServer server, string? user)
    {
        using var listener = new RedirectListener(endpoints);
        var login = new CodeFlow(endpoints, server, listener.Url);
        Questions.Say("Log in in your browser. If none opens, go to this address, or start again with --flow paste:");
        Questions.Say(login.AddressFor(user));
        OpenBrowser(login.AddressFor(user));
        return login.Finish(listener.Await(login.IsAnswer));
    }

    private OAuthGrant ByPasting(AuthorizationServer server, string? user)
    {
        var redirect = RedirectListener.UrlFor(endpoints);
        var login = new CodeFlow(endpoints, server, redirect);
        Questions.Say("Log in at this address, in a browser on any machine:");
        Questions.Say(login.AddressFor(user));
        Questions.Say($"It ends at a page that cannot be loaded, whose address starts with {redirect}");
        while (true)
        {
            var pasted = Questions.ReadLine("Paste that whole address: ");
            if (login.IsAnswer(pasted) || Console.IsInputRedirected)
                return login.Finish(pasted);
            Questions.Say("  that is not where this login ended, or only a part of it");
        }
    }

    private OAuthGrant ByDevice(AuthorizationServer server)
    {
        var login = new DeviceFlow(endpoints, server);
        Questions.Say($"On any device, go to {login.Address} and enter the code {login.UserCode}");
        return login.Await();
    }
}
