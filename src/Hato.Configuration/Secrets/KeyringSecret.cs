namespace Hato.Configuration.Secrets;

/// <summary>A secret in the desktop's keyring, by way of libsecret's secret-tool.</summary>
internal sealed class KeyringSecret(string name, string directory) : ProgramSecret(name, directory)
{
    /// <summary>secret-tool reads no more than this.</summary>
    public const int MostInput = 8191;

    public override string Kind => "keyring";

    public override int Capacity => MostInput;

    protected override string Program => "secret-tool";

    protected override string[] ToRead => Command("lookup");

    protected override string[] ToWrite => Command("store", $"--label=Hato: {Name}");

    protected override string[] ToErase => Command("clear");

    protected override string Terminator => "";

    public override string ToString() => "the keyring";

    // By env, since .NET would look for the program in the current directory before the PATH.
    private string[] Command(params string[] words) => ["/usr/bin/env", Program, .. words, "service", "hato", "account", Name];
}
