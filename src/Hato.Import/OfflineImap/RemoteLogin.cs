using System.Text.RegularExpressions;
using Hato.Configuration.OAuth;
using Hato.Fetch.Endpoints;
using Hato.Import.Drafting;
using Hato.Import.Python;
using Hato.Import.Reading;
using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Import.OfflineImap;

/// <summary>The server and the login of an IMAP or Gmail repository.</summary>
internal sealed partial class RemoteLogin(SourceDraft source, Section repository, Setting? pythonFile, Report report)
{
    public void Translate()
    {
        source.Comments.AddRange(repository.Heading.ClaimComments());
        var (port, usesTls) = (repository["remoteport"], repository["ssl"]?.IsOn != false);
        var host = repository["remotehost"] ?? repository["remotehosteval"] ?? repository["type"]!;
        var name = host.Key.ToLowerInvariant() switch
        {
            "remotehost" => host.Value,
            "type" => "imap.gmail.com",
            _ => ConstantOf(host),
        };
        source.SetServer(
            usesTls ? "imaps" : "imap", host, port?.ToNumber(1, ushort.MaxValue), port, name ?? "host.invalid");
        if (name is null)
            source.Differ(host, "Hato needs the host's name itself; put it in place of host.invalid");

        if (repository["remoteusereval"] is not { } user)
            source.Copy("username", repository["remoteuser"]);
        else if (ConstantOf(user) is { } constant)
            source.Add("username", user, constant is "" ? LocalUser.Name : constant);
        else
            source.Add("username-command", user, ToCommand(user));
        AddSecret(name);

        if (!usesTls && repository["starttls"] is { IsOn: false } plain)
            source.Add("allow-plaintext?", plain, Form.True);
        else if (!usesTls && name is not ("localhost" or "127.0.0.1"))
            report.Note(host.Place, "Hato insists on STARTTLS; if this server has none, add (allow-plaintext? #t)");
        source.Trust(repository["sslcacertfile"]);
        if (repository["cert_fingerprint"] is { } fingerprints)
            source.Pin(fingerprints, fingerprints.Value.Split(','));
    }

    private string? ConstantOf(Setting setting)
    {
        try
        {
            return new Evaluator(report, setting.Place).Evaluate(PythonParser.Parse(setting.Value)) as string;
        }
        catch (UnreadablePythonException)
        {
            return null;
        }
    }

    /// <summary>A command that prints what a Python expression gives, with the user's own functions to hand.</summary>
    private string ToCommand(Setting expression)
    {
        string[] file = pythonFile is null ? [] : [report.FullPath(pythonFile.Value)];
        var script = $"import sys, os, re; {(file is [] ? "" : "exec(open(sys.argv[2]).read()); ")}"
            + "v = eval(sys.argv[1]); print(v.decode() if isinstance(v, bytes) else v)";
        string[] words = ["python3", "-c", script, expression.Value, .. file];
        return string.Join(' ', words.Select(Printable.ShellWord));
    }

    private void AddSecret(string? host)
    {
        var (password, code, file) =
            (repository["remotepass"], repository["remotepasseval"], repository["remotepassfile"]);
        var methods = repository["auth_mechanisms"];
        if (methods?.Value.Trim().ToUpperInvariant() == "GSSAPI")
            source.Differ(methods, "Hato logs in with a password or a token");

        if (repository["oauth2_access_token_eval"] is { } token && ConstantOf(token) is null)
        {
            source.SetPasswordCommand(token, ToCommand(token), givesToken: true);
        }
        else if (repository["oauth2_client_id", "oauth2_client_id_eval"] is { } client)
        {
            AddOAuth(client, host ?? "");
        }
        else if (code is not null && ConstantOf(code) is { } literal)
        {
            source.SetPassword(code, literal);
        }
        else if (code is not null)
        {
            source.SetPasswordCommand(code, ToCommand(code), givesToken: false);
        }
        else if (password is not null)
        {
            source.SetPassword(password, password.Value);
        }
        else if (file is not null)
        {
            source.SetPasswordCommand(
                file, $"cat {Printable.ShellWord(report.FullPath(file.Value))}", givesToken: false);
        }
    }

    private string? TextOf(string key) =>
        repository[key]?.Value ?? (repository[$"{key}_eval"] is { } code ? ConstantOf(code) : null);

    private void AddOAuth(Setting client, string host)
    {
        var provider = host.Contains("gmail") || host.Contains("google") ? "google"
            : host.Contains("office365") || host.Contains("outlook") ? "microsoft"
            : null;
        if (TextOf("oauth2_client_id") is not [_, ..] id || provider is null)
        {
            source.Leave(client, "give the source an oauth entry for this client, and run hato account login");
            return;
        }

        var url = repository["oauth2_request_url"]?.Value is { } given
            && given.StartsWith("https://", StringComparison.Ordinal) ? given : null;
        Form[] tenant = provider == "microsoft" && Tenant().Match(url ?? "") is { Success: true } found
            ? [Form.Call("tenant", found.Value)]
            : [];
        source.Add(
            "oauth", client, [Form.Call("provider", Form.Word(provider)), Form.Call("client-id", id), .. tenant]);
        if (TextOf("oauth2_refresh_token") is [_, ..] token)
        {
            url ??= new OAuthClient(id) { Provider = provider }.WithPreset(Protocol.Imap).TokenUrl!;
            source.SetPassword(
                client, new OAuthGrant(url, id, TextOf("oauth2_client_secret")) { RefreshToken = token }.ToSecret());
        }
        else
        {
            report.Note(client.Place, $"to log in with this client, run: hato account login {source.Name}");
        }
    }

    [GeneratedRegex(@"(?<=\Ahttps://login\.microsoftonline\.com/)[A-Za-z0-9][A-Za-z0-9.-]*")]
    private static partial Regex Tenant();
}
