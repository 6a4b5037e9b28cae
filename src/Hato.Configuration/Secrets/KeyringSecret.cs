namespace Hato.Configuration.Secrets;

/// <summary>A secret in the desktop's keyring, by way of libsecret's secret-tool.</summary>
internal sealed class KeyringSecret(string name, string directory) : ProgramSecret(name, directory)
{
    /// <summary>secret-tool reads no more than this.</summary>
    public const int MostInput = 8191;

    public override string Kind => "keyring";

    public override int Capacity => MostInput;

    protected override string Program => "secret-tool";

    protected override string Script => """
        command -v secret-tool >/dev/null || { echo "it is not installed" >&2; exit 127; }
        case $1 in
        get) exec secret-tool lookup service hato account "$2" ;;
        store) exec secret-tool store "--label=Hato: $2" service hato account "$2" ;;
        erase) exec secret-tool clear service hato account "$2" ;;
        esac
        """;

    protected override string Terminator => "";

    public override string ToString() => "the keyring";
}
