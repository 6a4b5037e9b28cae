using System.Net;
using Hato.Mail.Authentication;
using Hato.Mta.Configuration;

namespace Hato.Mta.Receiving;

/// <summary>Who is at the other end of a dialogue, as far as is known.</summary>
/// <param name="Service">What they connected to.</param>
/// <param name="Address">Null for a process of this machine.</param>
internal sealed record Client(Service Service, IPAddress? Address)
{
    /// <summary>Which of this server's addresses they connected to.</summary>
    public IPAddress? Reached { get; init; }

    /// <summary>The name that they gave, once they have.</summary>
    public string? Helo { get; set; }

    public bool IsExtended { get; set; }

    public bool UsesTls { get; set; }

    /// <summary>Whom they have logged in as.</summary>
    public string? User { get; set; }

    /// <summary>The domain of its present sender, if SPF has been asked and lets it send for that.</summary>
    public string? PermittedDomain { get; set; }

    public List<Finding> Listings { get; } = [];

    public bool IsSubmitting => Service is Service.Submission or Service.Submissions;

    public bool MayRelay(MtaSettings settings) => User is not null || settings.Receiving.MayRelay(Address);

    /// <summary>Whether it has come by the SMTP port with nothing to vouch for it.</summary>
    public bool IsStranger(MtaSettings settings) => Service == Service.Smtp && !MayRelay(settings);

    public override string ToString() => $"{Address?.ToString() ?? "local"}";
}
