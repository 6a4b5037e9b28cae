using System.Security.Cryptography.X509Certificates;
using Hato.Configuration.Secrets;
using Hato.Mail;
using Hato.Mail.Network;

namespace Hato.Configuration.OAuth;

/// <summary>
/// Gives access tokens from a stored grant. A server may take each refresh token only once, so one process at a time
/// refreshes, from what the last one stored, and stores the answer before anything uses it.
/// </summary>
internal sealed class AccessTokens
{
    /// <summary>How long a grant that was refused is not sent again. A new login ends that at once.</summary>
    private static readonly TimeSpan RefusalLifetime = TimeSpan.FromHours(1);

    private readonly StoredSecret place;
    private readonly X509Certificate2Collection? authorities;
    private readonly string remedy;
    private OAuthGrant? known;
    private (OAuthGrant Old, OAuthGrant New)? unsaved;
    private (OAuthGrant Grant, DateTime Until, MailException Why)? refusal;

    private AccessTokens(StoredSecret place, X509Certificate2Collection? authorities, string remedy) =>
        (this.place, this.authorities, this.remedy) = (place, authorities, remedy);

    /// <param name="place">Where the grant is.</param>
    /// <param name="authorities">To trust besides the system's.</param>
    /// <param name="remedy">How the user logs in again.</param>
    public static Credential CredentialFor(
        StoredSecret place, X509Certificate2Collection? authorities, string remedy) =>
        Credential.Renewable(new AccessTokens(place, authorities, remedy).Obtain, isToken: true, remedy);

    private static string? TokenOf(OAuthGrant? grant, string? refused) =>
        grant?.AccessToken != refused && grant?.RenewAt > DateTimeOffset.UtcNow ? grant.AccessToken : null;

    private string Obtain(string? refused, CancellationToken cancel)
    {
        if (unsaved is null && TokenOf(known, refused) is { } token)
            return token;

        using var held = place.Lock(cancel);
        var grant = OAuthGrant.Read(place, cancel) ?? throw new MailException($"{place} has no login for it; {remedy}");
        if (unsaved is var (old, newer) && old.RefreshToken == grant.RefreshToken)
            grant = Save(old, newer);
        unsaved = null;
        known = TokenOf(grant, refused) is null ? Save(grant, Refresh(grant)) : grant;
        return known.AccessToken!;
    }

    private OAuthGrant Refresh(OAuthGrant grant)
    {
        if (grant.RefreshToken is null)
            throw new MailException($"its login has expired; {remedy}");
        if (refusal is var (same, until, why) && same == grant && until > DateTime.UtcNow)
            throw why;

        // A disk that is full or read-only had better be found while the stored token still works.
        if (place is FileSecret)
            place.Write(grant.ToSecret(), CancellationToken.None);
        try
        {
            return new AuthorizationServer(grant, authorities).Refresh();
        }
        catch (GrantRefusedException failure)
        {
            var explained = new MailException($"its login has expired or been revoked ({failure.Message}); {remedy}");
            refusal = (grant, DateTime.UtcNow + RefusalLifetime, explained);
            throw explained;
        }
    }

    /// <summary>If the store fails, a daemon tries it again before its next login.</summary>
    private OAuthGrant Save(OAuthGrant old, OAuthGrant newer)
    {
        unsaved = (old, newer);
        place.Write(newer.ToSecret(place.Capacity), CancellationToken.None);
        unsaved = null;
        return newer;
    }
}
