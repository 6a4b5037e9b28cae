using Hato.Configuration.OAuth;
using Hato.Fetch.Endpoints;
using Hato.Mail;

namespace Hato.Fetch.Authorizing;

/// <summary>One login by a code that the user types on another device (RFC 8628).</summary>
internal sealed class DeviceFlow
{
    // The interval when none is given, and what slow_down adds to it (3.5).
    private const int StepSeconds = 5;
    private const int LongestSeconds = 1800;
    private const int MostFailuresInARow = 3;

    private readonly AuthorizationServer server;
    private readonly string deviceCode;
    private readonly DateTime expires;
    private int seconds;

    public DeviceFlow(OAuthClient client, AuthorizationServer server)
    {
        this.server = server;
        var answer = server.StartDeviceFlow(client.DeviceUrl!, client.Scope);
        (deviceCode, UserCode, Address) = (Text("device_code"), Text("user_code"), Text("verification_uri"));
        seconds = Seconds("interval") ?? StepSeconds;
        expires = DateTime.UtcNow.AddSeconds(Seconds("expires_in") ?? LongestSeconds);

        string Text(string name) => AuthorizationServer.FieldOf(answer, name)
            ?? throw new MailException($"{client.DeviceUrl}: its answer has no {name}");

        int? Seconds(string name) => int.TryParse(AuthorizationServer.FieldOf(answer, name), out var told)
            ? Math.Clamp(told, 1, LongestSeconds)
            : null;
    }

    public string Address { get; }

    public string UserCode { get; }

    public OAuthGrant Await()
    {
        for (var failures = 0; DateTime.UtcNow < expires;)
        {
            Thread.Sleep(TimeSpan.FromSeconds(seconds));
            try
            {
                return server.RedeemDeviceCode(deviceCode);
            }
            catch (GrantRefusedException wait) when (wait.Code is "authorization_pending" or "slow_down")
            {
                (seconds, failures) = (seconds + (wait.Code == "slow_down" ? StepSeconds : 0), 0);
            }
            catch (MailException failure) when (failure is not GrantRefusedException && ++failures < MostFailuresInARow)
            {
                // A network that falters need not cost the user the code.
            }
        }

        throw new MailException("the code expired before it was entered");
    }
}
