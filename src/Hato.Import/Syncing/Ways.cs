namespace Hato.Import.Syncing;

/// <summary>The ways in which a kind of change travels. To pull is to change the near side.</summary>
[Flags]
internal enum Ways
{
    None = 0,
    Pull = 1,
    Push = 2,
    Both = Pull | Push,
}
