using System.Security.Cryptography;
using System.Text;
using Hato.Configuration;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Mta.Configuration;

namespace Hato.Mta.Admission;

/// <summary>
/// Those who may log in: after a line with the format's version, <c>USER:pbkdf2-sha256:ROUNDS:SALT:HASH</c>.
/// </summary>
internal sealed class PasswordFile(string path, Action<string> complain) : IPasswords
{
    private const string Magic = "# hato-passwords";
    private const int Version = 1;
    private const string Method = "pbkdf2-sha256";
    private const int Rounds = 600_000;

    private readonly Reloading<Dictionary<string, Hash>> users = new([path], () => Read(path), complain);

    /// <summary>Sets a password, or with none takes the user out.</summary>
    public static void Set(string path, string user, string? password, Account? owner)
    {
        if (user == "" || user.Any(each => each is ':' or '#' || char.IsWhiteSpace(each) || Printable.IsUnsafe(each)))
            throw new FormatException("a user's name cannot hold a colon, # or a blank");
        var all = Read(path);
        if (password is not null)
            all[user.ToLowerInvariant()] = Hash.Of(password, Rounds, RandomNumberGenerator.GetBytes(16));
        else if (!all.Remove(user.ToLowerInvariant()))
            throw new MailException($"{path}: it has no user {user}");

        Directory.CreateDirectory(FileSystem.ParentOf(path));
        var lines = all.Select(each =>
            $"{each.Key}:{Method}:{each.Value.Rounds}:"
            + $"{Convert.ToBase64String(each.Value.Salt)}:{Convert.ToBase64String(each.Value.Bytes)}\n");
        FileSystem.Replace(
            path,
            file => file.Write(Encoding.UTF8.GetBytes($"{Magic} {Version}\n{string.Concat(lines)}")),
            owner is null ? null : (owner.Id, owner.Group));
    }

    public ValueTask<bool> HasAsync(string user) => new(users.Value.ContainsKey(user));

    public Task<bool> VerifyAsync(string user, string password) => Blocking.Run(() =>
    {
        var known = users.Value.GetValueOrDefault(user) ?? new Hash(Rounds, [], []);
        return CryptographicOperations.FixedTimeEquals(Hash.Of(password, known.Rounds, known.Salt).Bytes, known.Bytes);
    });

    private static Dictionary<string, Hash> Read(string path)
    {
        var users = new Dictionary<string, Hash>();
        if (FileSystem.Status(path) is null)
            return users;
        var lines = SavedText.Read(path).Split('\n');
        if (!StoredFormat.IsMarked(lines[0], Magic, Version, path))
            throw new MailException($"{path}: not made by hato mta --set-password");
        foreach (var (index, line) in lines.Index().Where(each => each.Item is [not '#', ..]))
        {
            users[line.Split(':')[0]] = line.Split(':') is [_, Method, var count, var salt, var hash]
                && int.TryParse(count, out var rounds) && rounds > 0
                && System.Buffers.Text.Base64.IsValid(salt) && System.Buffers.Text.Base64.IsValid(hash)
                    ? new Hash(rounds, Convert.FromBase64String(salt), Convert.FromBase64String(hash))
                    : throw new MailException($"{path}:{index + 1}: not a user and a hashed password");
        }

        return users;
    }

    private sealed record Hash(int Rounds, byte[] Salt, byte[] Bytes)
    {
        public static Hash Of(string password, int rounds, byte[] salt) =>
            new(rounds, salt,
                Rfc2898DeriveBytes.Pbkdf2(password, salt, rounds, HashAlgorithmName.SHA256, SHA256.HashSizeInBytes));
    }
}
