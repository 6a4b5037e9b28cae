using Hato.Mail;
using Hato.Scheme.Primitives;

namespace Hato.Filtering.Language;

/// <summary>Where the filter is running (RFC 5183).</summary>
internal static class EnvironmentPrimitives
{
    [Primitive("environment-item")]
    public static string? Item(FilterRun run, string name) => name switch
    {
        "domain" =>
            AddressPrimitives.DomainPart(run.Original.Envelope.Recipient ?? "") ?? LocalUser.Host.Split('.', 2)[^1],
        "host" => LocalUser.Host,
        "location" => "MDA",
        "name" => "Hato",
        "phase" => "during",
        "remote-ip" => SenderPrimitives.Client(run),
        "version" => typeof(EnvironmentPrimitives).Assembly.GetName().Version?.ToString(3),
        _ => null,
    };
}
