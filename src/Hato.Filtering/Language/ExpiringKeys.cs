using System.Security.Cryptography;
using System.Text;
using Hato.Scheme;
using Hato.Scheme.Primitives;

namespace Hato.Filtering.Language;

/// <summary>Things that are remembered for a while: each as its SHA-256, with the second at which it lapses.</summary>
internal static class ExpiringKeys
{
    private static readonly TimeSpan Usual = TimeSpan.FromDays(7);
    private static readonly TimeSpan Longest = TimeSpan.FromDays(3650);

    /// <summary>Whether an earlier message had this id (RFC 7352). Never true of <c>#f</c> or an empty one.</summary>
    [Primitive("seen-before?")]
    public static bool IsSeen(FilterRun run, Value id, params ReadOnlySpan<Value> options)
    {
        var given = new NamedArguments(options, "handle", "seconds", "last");
        var seconds = Math.Min(given.Count("seconds") ?? Usual.TotalSeconds, Longest.TotalSeconds);
        return id.IsTrue && Argument.Text(id) is [_, ..] text && seconds > 0 && Visit(
            run,
            "duplicate.db",
            $"{given.Text("handle")}\0{text}",
            TimeSpan.FromSeconds(seconds),
            given.Has("last"),
            run.Context.Scope);
    }

    /// <summary>Whether an earlier message left a key that has not lapsed. If not, this one leaves it.</summary>
    public static bool Visit(
        FilterRun run, string database, string key, TimeSpan lifetime, bool renews, DuplicateScope? scope = null)
    {
        var file = run.Context.Databases.Open(database);
        file.LapsedBefore = run.Now.ToUnixTimeSeconds();
        var digest = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));
        var entry = run.ReadEarlier(file, digest);
        var isLive = long.TryParse(Duplicates.TimeIn(entry), out var lapse) && lapse > run.Now.ToUnixTimeSeconds();
        var (isKnown, comment) = scope is null
            ? (isLive, "")
            : Duplicates.Judge(isLive ? entry : null, run.Original, scope, lasts: false);
        if (!isKnown || renews)
            run.Write(file, digest, $"{(run.Now + lifetime).ToUnixTimeSeconds()}{comment}");
        return isKnown;
    }
}
