namespace Hato.Configuration.Secrets;

/// <summary>A secret kept by the user's own command, which is given get, store or erase, and a name.</summary>
internal sealed class CommandSecret(string name, string directory, string command) : ProgramSecret(name, directory)
{
    public override string Kind => "command";

    protected override string Program => "secret-command";

    protected override string Script => $"{command} \"$@\"";

    protected override string Terminator => "\n";

    public override string ToString() => "your secret-command";
}
