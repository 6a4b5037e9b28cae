using System.Text;
using Hato.Mail;

namespace Hato.Configuration.Secrets;

/// <summary>The places where a user's secrets can be: their own command, the desktop's keyring, and files.</summary>
/// <param name="home">The user's home directory.</param>
/// <param name="command">The config's secret-command.</param>
internal sealed class SecretStore(string home, string? command)
{
    public static readonly string[] Kinds = ["command", "keyring", "file"];

    /// <summary>What any of them can hold, in bytes.</summary>
    public const int LeastCapacity = KeyringSecret.MostInput;

    private const int MostNamesakes = 100;

    private string Directory => Path.Join(home, ".hato", "secrets");

    /// <exception cref="FormatException">There can be no such place.</exception>
    public StoredSecret Find(string kind, string name) => kind switch
    {
        _ when name != StoredSecret.NameLike(name) =>
            throw new FormatException("a secret's name has letters, digits and ._@+- and starts with neither . nor -"),
        "keyring" => new KeyringSecret(name, Directory),
        "file" => new FileSecret(Path.Join(Directory, name)),
        "command" => new CommandSecret(
            name, Directory, command ?? throw new FormatException("the config has no secret-command at its top")),
        _ => throw new FormatException($"a secret is kept in one of {string.Join(", ", Kinds)}, not {kind}"),
    };

    /// <summary>
    /// Stores a new secret, under this name or, if another secret has that, one like it. Unless a kind is given, it
    /// goes to the user's command if they have one, else to the keyring, and else to a file, with a notice.
    /// </summary>
    public StoredSecret Keep(string name, string value, Action<string> notice, string? kind = null)
    {
        if (value is "" || value.AsSpan().ContainsAny("\r\n\0")
            || Encoding.UTF8.GetByteCount(value) > StoredSecret.MostBytes)
        {
            throw new MailException($"a secret is one line, of {StoredSecret.MostBytes >> 10} KB at most");
        }

        if ((kind ?? (command is null ? null : "command")) is { } chosen)
            return KeepIn(chosen, name, value);

        try
        {
            return KeepIn("keyring", name, value);
        }
        catch (MailException failure)
        {
            var kept = KeepIn("file", name, value);
            notice($"no keyring can be used ({failure.Message}), so the secret is in {kept}, which only you can read");
            return kept;
        }
    }

    private StoredSecret KeepIn(string kind, string name, string value)
    {
        name = StoredSecret.NameLike(name.Length > 70 ? name[..70] : name);
        var place = Enumerable.Range(1, MostNamesakes)
            .Select(number => Find(kind, number == 1 ? name : $"{name}-{number}"))
            .FirstOrDefault(each => each.Read(default) is null)
            ?? throw new MailException($"{Find(kind, name)} has a secret under every name like \"{name}\"");
        place.Write(value, default);
        return place;
    }
}
