using System.Net;
using Hato.Mail.Resolving;
using Hato.Mta.Configuration;
using Hato.Mta.Routing;

namespace Hato.Mta.Admission;

/// <summary>What came of a try at logging in.</summary>
/// <param name="User">The name that has the password, if it was right.</param>
/// <param name="IsThrottled">Whether the password was not even looked at.</param>
internal readonly record struct LoginResult(string? User, bool IsThrottled = false);

/// <summary>Checks passwords, for no address and no user that has had too many wrong ones lately.</summary>
internal sealed class Logins(MtaSettings settings, Users users, IPasswords passwords, IThrottles throttles)
{
    private const int LongestName = 320;

    // Guessers can have one processor, and no more.
    private static readonly SemaphoreSlim Hashing = new(1);

    private static readonly Rate Familiar = new(1, TimeSpan.FromDays(30));

    public async Task<LoginResult> LogInAsync(IPAddress? client, string given, string password)
    {
        var names = NamesFor(given[..Math.Min(given.Length, LongestName)].ToLowerInvariant());
        var (host, shortest) = (Networks.HostOf(client), names.MinBy(name => name.Length));

        // Guesses from elsewhere must not keep a user out of the places where they have logged in before.
        var place = $"login {shortest} {host}";
        string[] keys = await throttles.IsReachedAsync(place, Familiar)
            ? [$"wrong from {host}"]
            : [$"wrong from {host}", $"wrong for {shortest}"];
        if (await IsThrottled(keys))
            return new(null, IsThrottled: true);

        await Hashing.WaitAsync();
        try
        {
            // Again, since many guesses may have been waiting here at once.
            if (await IsThrottled(keys))
                return new(null, IsThrottled: true);
            var user = names is [var first, var second] && !await passwords.HasAsync(first) ? second : names[0];
            if (await passwords.VerifyAsync(user, password))
            {
                await throttles.TryCountAsync(place, Familiar);
                return new(user);
            }

            foreach (var key in settings.Receiving.FailedLogins is null ? [] : keys)
                await throttles.TryCountAsync(key, settings.Receiving.FailedLogins!);
            return new(null);
        }
        finally
        {
            Hashing.Release();
        }
    }

    /// <summary>The name as it was given, and then the other way of writing it, if there is one.</summary>
    private string[] NamesFor(string given)
    {
        if (given.Split('@') is not [var local, _])
            return [given, $"{given}@{settings.MailDomain}"];
        var domain = DomainName.Of(given);
        return settings.LocalDomains.Contains(domain) && users.NamedByAddress(local, domain) is null
            ? [given, local]
            : [given];
    }

    private async Task<bool> IsThrottled(string[] keys)
    {
        foreach (var key in keys)
        {
            if (settings.Receiving.FailedLogins is { } rate && await throttles.IsReachedAsync(key, rate))
                return true;
        }

        return false;
    }
}
