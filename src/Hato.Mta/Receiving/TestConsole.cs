using System.Net;
using System.Text;
using Hato.Configuration;
using Hato.Mta.Configuration;
using Hato.Scheme;

namespace Hato.Mta.Receiving;

/// <summary>One dialogue on the operator's own input, as a client on loopback would have it, and with EVAL.</summary>
internal sealed class TestConsole(ServerContext context)
{
    private SchemeEngine Engine => field ??= Start();

    /// <summary>A dialogue's bytes, as they are unless an editor has marked them as text in some encoding.</summary>
    public static byte[] ReadScript(string path) =>
        SavedText.ReadBytes(path) is var bytes && bytes is [0xEF, 0xBB, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..]
            ? Encoding.UTF8.GetBytes(SavedText.Decode(bytes, path))
            : bytes;

    public Task RunAsync(Stream input, Stream output)
    {
        var channel = new SmtpChannel(input, output, TimeSpan.FromDays(1));
        var client = new Client(Service.Smtp, IPAddress.Loopback);
        return new SmtpSession(
            channel, client, () => context.Reception)
        { IsOnConsole = true, Evaluate = Evaluate, Log = context.Log }
            .RunAsync(CancellationToken.None);
    }

    private SchemeEngine Start()
    {
        // Standard output is the dialogue's.
        var engine = new SchemeEngine(
            new SchemeOptions { Capabilities = Capabilities.All, Input = TextReader.Null, Output = Console.Error });
        engine.Eval($"(define log-level {context.Log.Level})");
        return engine;
    }

    private SmtpAnswer Evaluate(string code)
    {
        try
        {
            var value = Engine.Eval(code);
            context.Log.Level = (int)Math.Clamp(
                Engine.Eval("log-level").AsInteger ?? context.Log.Level, 0, int.MaxValue);
            return new(250, null, value == Value.Unspecified ? "OK" : $"{value}");
        }
        catch (SchemeException error)
        {
            return new(501, "5.5.4", error.Reason);
        }
        catch (SchemeExitException)
        {
            return new(221, "2.0.0", "Bye");
        }
    }
}
